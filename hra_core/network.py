"""A mission's Bayesian network, solved exactly in time that is linear in its phases.

A failure carries through the later stages of its phase, so a phase ends in one of stages + 1 states: the
stage at which it first failed, or none. Summing out the PSFs leaves a small matrix of transitions from
each phase's state to the next one's. Failures are always summed, never taken from 1, so that small ones
keep their digits.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats
from hra_core.mission import ALPHA, Mission, Psf

CELLS_PER_BATCH = 2_000_000


@dataclass(frozen=True)
class Reliability:
    """Probabilities of failure and success: by phase and stage, and of the mission up to each phase.

    Where priors were drawn, every array has the draws as its first axis.
    """

    stage_failure: Floats
    stage_reliability: Floats
    mission_failure: Floats
    mission_reliability: Floats


class Network:
    """Holds the tables that depend on multipliers alone, so that any priors can be tried quickly."""

    def __init__(self, mission: Mission) -> None:
        self.mission, self.states = mission, len(mission.stages) + 1
        self.shape = tuple(len(psf.levels) for psf in mission.factors)
        self.priors = [[np.array(phase.prior(psf)) for psf in mission.factors] for phase in mission.phases]
        self.dependence = ["zero", *(phase.dependence for phase in mission.phases[1:])]
        self._tables: dict[str, Floats] = {}

    def table(self, dependence: str) -> Floats:
        """P(this phase's state | the PSFs' levels, the state before): combinations × states × states."""
        if dependence not in self._tables:
            stages = np.arange(self.states - 1)
            failed_before = np.arange(self.states)[:, None] <= stages
            own = np.stack(
                [own_outcome(self.mission, stage, self.mission.factors) for stage in stages.tolist()], axis=-1
            )
            fails, succeeds = given_the_phase_before(own[:, :, None, :], dependence, failed_before)
            table = np.ones((own.shape[1], self.states, self.states))
            table[..., 1:] = np.cumprod(succeeds, axis=-1)
            table[..., :-1] *= fails
            self._tables[dependence] = table
        return self._tables[dependence]

    def transition(self, dependence: str, priors: Sequence[Floats]) -> Floats:
        """Sum out the PSFs. A prior with a row for each draw gives a matrix for each draw."""
        table = self.table(dependence).reshape(*self.shape, -1)
        for axis in reversed(range(len(priors))):
            if priors[axis].ndim == 1:
                table = np.tensordot(table, priors[axis], (axis, 0))
        drawn = [prior.T for prior in priors if prior.ndim == 2]
        if not drawn:
            return table.reshape(self.states, self.states)
        table = table.reshape(-1, self.states**2)
        batch, parts = max(1, CELLS_PER_BATCH // len(table)), []
        for start in range(0, drawn[0].shape[1], batch):
            columns = [np.ascontiguousarray(prior[:, start : start + batch]) for prior in drawn]
            joint = reduce(lambda left, right: (left[:, None] * right).reshape(-1, right.shape[1]), columns)
            parts.append(joint.T @ table)
        return np.concatenate(parts).reshape(-1, self.states, self.states)

    def solve(
        self, replaced: Mapping[tuple[int, int], Floats] | None = None, *, independent: bool = False
    ) -> Reliability:
        """`replaced[phase, psf]` is another prior, or draws of one, which phases may share."""
        replaced = replaced or {}
        draws = next((prior.shape[:1] for prior in replaced.values() if prior.ndim == 2), ())
        state = np.zeros((*draws, self.states))
        state[..., -1] = 1
        ends = np.empty((len(self.priors), *draws, self.states))
        lost, kept = np.empty((2, len(self.priors), *draws))
        previous, matrix = None, np.empty(0)
        for at, own in enumerate(self.priors):
            dependence = "zero" if independent else self.dependence[at]
            priors = [replaced.get((at, psf), prior) for psf, prior in enumerate(own)]
            likeness = (dependence, [prior.tobytes() if prior.ndim == 1 else id(prior) for prior in priors])
            if likeness != previous:
                previous, matrix = likeness, self.transition(dependence, priors)
            ends[at] = state = np.einsum("...j,...jk->...k", state, matrix)
            lost[at], kept[at] = matrix[..., -1, :-1] @ np.ones(self.states - 1), matrix[..., -1, -1]
        survived = np.cumprod(kept, axis=0)
        lost[1:] *= survived[:-1]
        has_failed = np.triu(np.ones((self.states, self.states - 1)))
        return Reliability(
            stage_failure=np.moveaxis(np.minimum(ends @ has_failed, 1), 0, -2),
            stage_reliability=np.moveaxis(np.minimum(ends @ (1 - has_failed), 1), 0, -2),
            mission_failure=np.minimum(np.cumsum(lost, axis=0), 1).T,
            mission_reliability=np.minimum(survived, 1).T,
        )

    def failure_if_best(self, replaced: Mapping[tuple[int, int], Floats] | None = None) -> list[Floats]:
        """For each PSF, the mission's probability of failure with it at its best level in every phase."""
        failures = []
        for place, psf in enumerate(self.mission.factors):
            best = np.array([float(level == psf.best) for level in psf.levels])
            held = {(at, place): best for at in range(len(self.priors))}
            failures.append(self.solve({**(replaced or {}), **held}).mission_failure[..., -1])
        return failures

    def affordable_draws(self, wanted: int, drawn: Sequence[tuple[int, int]]) -> int:
        """As many draws of these phases' PSFs as take some seconds, but at least 200."""
        sizes: dict[int, int] = {}
        for at, psf in drawn:
            sizes[at] = sizes.get(at, 1) * self.shape[psf]
        return min(wanted, max(200, int(5e10 / (1 + sum(sizes.values()) * (self.states**2 + 20)))))


def solve_mission(mission: Mission) -> Reliability:
    """The reliability of every stage in every phase, and of the mission up to each phase."""
    return Network(mission).solve()


def own_outcome(mission: Mission, stage: int, factors: Sequence[Psf]) -> Floats:
    """A stage's own probabilities of failing and succeeding, for each combination of these PSFs' levels.

    With C the product of the multipliers that act on it, it fails with NHEP·C / (NHEP·(C − 1) + 1).
    """
    product, above_one = np.ones(1), np.zeros(1)
    for psf in factors:
        acts = psf.acts_on(mission.stages[stage])
        multipliers = np.array([level.multiplier if acts else 1 for level in psf.levels], dtype=np.float64)
        product, above_one = (
            np.outer(product, multipliers).ravel(),
            np.add.outer(above_one, multipliers > 1).ravel(),
        )
    hep = mission.nominal_hep[stage]
    adjusted = np.stack([hep * product, np.full_like(product, 1 - hep)]) / (hep * product + (1 - hep))
    plain = np.minimum(1, hep * product)
    return np.where(
        (above_one >= 3) | (mission.adjustment == "always"), adjusted, np.stack([plain, 1 - plain])
    )


def given_the_phase_before(own: Floats, dependence: str, failed_before: ArrayLike) -> tuple[Floats, Floats]:
    """Failure after failure has (1 + αh)/(α + 1), and failure after success αh/(α + 1)."""
    before = np.asarray(failed_before, dtype=np.float64)
    if (alpha := ALPHA[dependence]) is None:
        return own[0] + 0 * before, own[1] + 0 * before
    return (before + alpha * own[0]) / (alpha + 1), (1 - before + alpha * own[1]) / (alpha + 1)
