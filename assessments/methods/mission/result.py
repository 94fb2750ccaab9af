"""A solved mission in figures and in sentences. Lists follow the order of phases, stages and PSFs."""

from collections.abc import Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _

from assessments.presenting.figures import one_in, probability, reliability
from assessments.runs.structures import Interval
from elicitation.structures import Frozen, fields_of
from hra_core import Mission
from hra_core.arrays import Floats
from hra_core.network import Network
from hra_core.triangles import draw_probabilities

DRAWS = 10_000
# A voted prior's pooled triangles, the place of its PSF, and those of the phases that use it.
Voted = tuple[Floats, int, list[int]]


class Solved(Frozen):
    """By phase, and then by stage. `interval` is on the probability that the mission so far has failed."""

    stage_failure: Sequence[Sequence[float]]
    stage_reliability: Sequence[Sequence[float]]
    mission_failure: Sequence[float]
    mission_reliability: Sequence[float]
    interval: Sequence[Interval] | None


class MissionFigures(Solved):
    independent: Solved
    draws: int | None
    failure_if_best: Sequence[float]


class Gain(Frozen):
    """With a PSF held at its best level: the probability of failure, and how much less that is."""

    psf: str
    level: str
    failure: float
    gain: float
    share: float


def mission_figures(mission: Mission, voted: Sequence[Voted] = (), seed: int = 0) -> MissionFigures:
    network = Network(mission)
    drawn = _draws(network, voted, np.random.default_rng(seed))
    return MissionFigures(
        **fields_of(_solved(network, drawn, independent=False)),
        independent=_solved(network, drawn, independent=True),
        draws=len(next(iter(drawn.values()))) if drawn else None,
        failure_if_best=list(map(float, network.failure_if_best())),
    )


def gains(mission: Mission, failure: float, failure_if_best: Sequence[float]) -> list[Gain]:
    """The largest first."""
    rows = [
        Gain(psf.name, psf.best.name, after, failure - after, 1 - after / failure if failure else 0.0)
        for psf, after in zip(mission.factors, failure_if_best, strict=True)
    ]
    return sorted(rows, key=lambda row: -round(row.share, 12))


def verdict(mission: Mission, result: MissionFigures) -> str:
    failure = result.mission_failure[-1]
    values = {"reliability": reliability(failure), "odds": one_in(failure), "p": probability(failure)}
    if interval := result.interval:
        sentence = _("The mission's reliability is %(reliability)s (95%% interval %(low)s to %(high)s).")
        values |= {"low": reliability(interval[-1][1]), "high": reliability(interval[-1][0])}
    else:
        sentence = _("The mission's reliability is %(reliability)s.")
    sentence += " " + _("The chance that it fails is %(p)s: %(odds)s.")
    ranked = gains(mission, failure, result.failure_if_best)
    if ranked and ranked[0].share > 1e-9:
        sentence += " " + _("Fixing %(psf)s would gain the most.")
        values["psf"] = ranked[0].psf
    return sentence % values


def growth(prior: float, posterior: float) -> float | None:
    """The posterior's rise as a share of the prior."""
    return posterior / prior - 1 if prior else None


def _draws(
    network: Network, voted: Sequence[Voted], rng: np.random.Generator
) -> dict[tuple[int, int], Floats]:
    """A prior that several phases use is one uncertain quantity, so they share its draws."""
    count = network.affordable_draws(DRAWS, [(at, psf) for _triangles, psf, phases in voted for at in phases])
    drawn: dict[tuple[int, int], Floats] = {}
    for triangles, psf, phases in voted:
        drawn |= dict.fromkeys(((at, psf) for at in phases), draw_probabilities(triangles, count, rng))
    return drawn


def _solved(network: Network, drawn: Mapping[tuple[int, int], Floats], *, independent: bool) -> Solved:
    solved, interval = network.solve(independent=independent), None
    if drawn:
        failures = network.solve(drawn, independent=independent).mission_failure
        interval = np.quantile(failures, [0.025, 0.975], axis=0).T.tolist()
    return Solved(
        solved.stage_failure.tolist(),
        solved.stage_reliability.tolist(),
        solved.mission_failure.tolist(),
        solved.mission_reliability.tolist(),
        interval,
    )
