"""Reasoning back from what happened in a mission to its PSFs, by a forward and a backward pass."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from hra_core.arrays import Floats
from hra_core.errors import InputError
from hra_core.mission import Mission, place_of
from hra_core.network import Network


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """`failed[phase, stage]` says whether a stage failed, and `levels[phase, psf]` names a level seen.

    A phase fails when its last stage does. `mission_failed` says whether any phase did.
    """

    failed: Mapping[tuple[str, str], bool] = field(default_factory=dict)
    levels: Mapping[tuple[str, str], str] = field(default_factory=dict)
    mission_failed: bool | None = None


@dataclass(frozen=True)
class Diagnosis:
    """Given the evidence: `posterior[phase][psf][level]`, and `stage_failure[phase][stage]`.

    `probability` is how likely the evidence was beforehand.
    """

    probability: float
    posterior: list[list[list[float]]]
    stage_failure: list[list[float]]


def diagnose(mission: Mission, evidence: Evidence) -> Diagnosis:
    """Raises InputError for evidence that the mission makes impossible."""
    network = Network(mission)
    allowed, priors = _apply(network, evidence)
    steps = [network.transition(network.dependence[at], own) * allowed[at] for at, own in enumerate(priors)]
    # Beside its state, each phase carries whether any phase up to it has failed.
    carries = np.zeros((2, network.states, 2))
    carries[1, :, 1] = carries[0, :-1, 1] = carries[0, -1, 0] = 1
    forward = [np.zeros((network.states, 2))]
    forward[0][-1, 0], probability = 1, 1.0
    for step in steps:
        reached = np.einsum("jf,jk,fkg->kg", forward[-1], step, carries)
        probability *= reached.sum()
        forward.append(_normalised(reached))
    backward = np.ones((network.states, 2))
    if evidence.mission_failed is not None:
        backward[:, int(not evidence.mission_failed)] = 0
    probability *= (forward[-1] * backward).sum()

    posterior, stage_failure = [], []
    for at in reversed(range(len(steps))):
        stage_failure.append(np.cumsum(_normalised((forward[at + 1] * backward).sum(axis=1)))[:-1].tolist())
        onward = np.einsum("fkg,kg->fk", carries, backward)
        likelihood = np.tensordot(
            network.table(network.dependence[at]), forward[at] @ onward * allowed[at], 2
        )
        joint = _normalised(
            likelihood.reshape(network.shape) * reduce(np.multiply.outer, priors[at], np.ones(()))
        )
        axes = set(range(joint.ndim))
        posterior.append([joint.sum(axis=tuple(axes - {psf})).tolist() for psf in sorted(axes)])
        backward = _normalised(steps[at] @ onward.T)
    return Diagnosis(float(probability), posterior[::-1], stage_failure[::-1])


def _apply(network: Network, evidence: Evidence) -> tuple[Floats, list[list[Floats]]]:
    """Each phase's states that the evidence allows, and its priors with the other levels struck out."""
    mission = network.mission
    allowed, priors = np.ones((len(mission.phases), network.states)), [list(own) for own in network.priors]
    for (phase, stage), failed in evidence.failed.items():
        has_failed = np.arange(network.states) <= place_of(stage, mission.stages, "stage")
        allowed[mission.phase_at(phase)] *= has_failed == failed
    for (phase, psf), level in evidence.levels.items():
        at, factor, seen = mission.locate(phase, psf, level)
        priors[at][factor] = priors[at][factor] * (np.arange(network.shape[factor]) == seen)
    return allowed, priors


def _normalised(weights: Floats) -> Floats:
    if not (total := weights.sum()) > 0:
        raise InputError("In this model, these things cannot all have happened.")
    return np.asarray(weights / total, dtype=np.float64)
