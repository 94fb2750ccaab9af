"""A solved mission in figures and in sentences. Lists follow the order of phases, stages and PSFs."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from assessments.presenting.figures import one_in, probability, reliability
from assessments.presenting.findings import largest
from assessments.runs.structures import Interval
from elicitation.structures import Frozen, fields_of
from hra_core import Mission
from hra_core.intervals import drawable
from hra_core.mission_doubt import MissionDoubt, crosses_spar_h_step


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


def mission_figures(doubt: MissionDoubt) -> MissionFigures:
    return MissionFigures(
        **fields_of(_solved(doubt, independent=False)),
        independent=_solved(doubt, independent=True),
        draws=doubt.draws if doubt.drawn else None,
        failure_if_best=list(map(float, doubt.network.failure_if_best())),
    )


def gains(mission: Mission, failure: float, failure_if_best: Sequence[float]) -> list[Gain]:
    """The largest first."""
    rows = [
        Gain(psf.name, psf.best.name, after, failure - after, 1 - after / failure if failure else 0.0)
        for psf, after in zip(mission.factors, failure_if_best, strict=True)
    ]
    return sorted(rows, key=lambda row: -round(row.share, 12))


def verdict(mission: Mission, result: MissionFigures, rivals: Sequence[str] = ()) -> str:
    """`rivals` are the PSFs that the panel cannot tell apart as gaining most."""
    failure, alone = result.mission_failure[-1], result.independent.mission_failure[-1]
    sentence = _("The mission's reliability is %s") % reliability(failure)
    if interval := result.interval:
        ends = {"low": reliability(interval[-1][1]), "high": reliability(interval[-1][0])}
        sentence += _(" (95%% interval %(low)s to %(high)s)") % ends
    if reliability(alone) != reliability(failure):
        sentence += _(", or %s without dependence between its phases") % reliability(alone)
    values = {"odds": one_in(failure), "p": probability(failure)}
    sentences = [f"{sentence}.", _("The chance that it fails is %(p)s: %(odds)s.") % values]
    ranked = gains(mission, failure, result.failure_if_best)
    if len(rivals) > 1:
        sentences.append(too_close(rivals))
    elif best := largest([(gain.psf, gain.share) for gain in ranked if gain.share > 1e-9]):
        sentences.append(_("Fixing %s would help most.") % _(" or ").join(best))
    return " ".join(sentences)


def too_close(rivals: Sequence[str]) -> str:
    return _("Fixing %s would help most, but the panel cannot tell which comes first.") % _(" or ").join(
        rivals
    )


def step_warnings(*missions: Mission) -> list[str]:
    """For a mission, or for the two sides of a what-if."""
    warning = _(
        "SPAR-H's own rule has a step here: a third adverse PSF lowers a stage's chance of error, so a worse "
        "condition can look better and a fix can look harmful. Damping always has no such step."
    )
    return [warning] * any(map(crosses_spar_h_step, missions))


def growth(prior: float, posterior: float) -> float | None:
    """The posterior's rise as a share of the prior."""
    return posterior / prior - 1 if prior else None


def _solved(doubt: MissionDoubt, *, independent: bool) -> Solved:
    solved, intervals = doubt.network.solve(independent=independent), doubt.intervals(independent=independent)
    return Solved(
        solved.stage_failure.tolist(),
        solved.stage_reliability.tolist(),
        solved.mission_failure.tolist(),
        solved.mission_reliability.tolist(),
        intervals.tolist() if intervals is not None and any(drawable(intervals)) else None,
    )
