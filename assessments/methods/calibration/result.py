"""Cooke's classical model in figures and in sentences: by label for a file, and by stable id for a run."""

from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from assessments.presenting.figures import percent, probability
from assessments.presenting.findings import Finding, listing
from elicitation.methods.calibration.reader import FEWEST_KNOWN, USUAL_PERCENTS
from elicitation.structures import Frozen, Number, by
from hra_core import score_experts
from hra_core.arrays import WithBlanks
from hra_core.calibration import Pool, Score

# A calibration score is a p-value, and below this the ranges miss the truth too often.
POOR = 0.05


class PoolFigures(Frozen):
    """`left_out` scores it on questions that had no part in its weights."""

    calibration: float | None
    information: float | None
    hits: Sequence[int]
    quantiles: Mapping[str, Sequence[float | None]]
    left_out: Score | None = None


class Pools(Frozen):
    performance: PoolFigures
    equal: PoolFigures
    uncut: PoolFigures | None = None


class CalibrationResult(Frozen):
    experts: Mapping[str, Score]
    weights: Mapping[str, float | None]
    pooled: Pools
    true_values: Mapping[str, Number | None]
    cutoff: float
    known_questions: int
    uncut_weights: Mapping[str, float | None] = {}
    percents: Sequence[Number] = USUAL_PERCENTS


def calibration_result(
    experts: Sequence[str],
    questions: Sequence[str],
    quantiles: WithBlanks,
    truths: Sequence[float | None],
    logarithmic: Sequence[bool],
    percents: Sequence[float],
) -> CalibrationResult:
    result = score_experts(quantiles, truths, logarithmic=logarithmic, levels=[n / 100 for n in percents])

    def figures(pool: Pool) -> PoolFigures:
        score = pool.score
        return PoolFigures(
            score.calibration, score.information, score.hits, by(questions, pool.quantiles), pool.left_out
        )

    assert result.uncut
    return CalibrationResult(
        experts=by(experts, result.experts),
        weights=by(experts, result.performance.weights),
        pooled=Pools(figures(result.performance), figures(result.equal), figures(result.uncut)),
        uncut_weights=by(experts, result.uncut.weights),
        true_values=by(questions, truths),
        cutoff=result.cutoff,
        known_questions=result.questions,
        percents=percents,
    )


def worth(score: Score | PoolFigures) -> float:
    return (score.calibration or 0) * (score.information or 0)


def calibration_finding(result: CalibrationResult, names: Mapping[str, str] | None) -> Finding:
    weights, pooled = result.weights, result.pooled
    best, equal = (probability(worth(pool.left_out or pool)) for pool in (pooled.performance, pooled.equal))
    sentence = _(
        "%(count)d of %(total)d experts earn a weight. Combined by these weights, their estimates score "
        "%(best)s%(where)s, against %(equal)s with equal weights. A higher score means ranges that are "
        "honest and narrow."
    ) % {
        "count": sum(map(bool, weights.values())),
        "total": len(weights),
        "best": best,
        "where": _(" on left-out questions") if pooled.performance.left_out else "",
        "equal": equal,
    }
    if names is not None:
        top = max(sorted(weights), key=lambda expert: weights[expert] or 0)
        sentence += " " + _("%(name)s has the most (%(share)s).") % {
            "name": names[top],
            "share": percent(weights[top]),
        }
    return Finding(sentence, list(_warnings(result, names)))


def _warnings(result: CalibrationResult, names: Mapping[str, str] | None) -> Iterator[str]:
    if (count := result.known_questions) < FEWEST_KNOWN:
        yield _(
            "Known values behind the scores: as few as %(count)d. Below %(fewest)d, they are largely luck."
        ) % {"count": count, "fewest": FEWEST_KNOWN}
    if sum(map(bool, result.weights.values())) == 1 < len(result.weights):
        yield _(
            "One expert has all the weight. The best cut-off often does that by luck, even among equally "
            "good "
            "experts. The weights with no cut-off are the safer choice."
        )
    if (result.pooled.performance.calibration or 0) < POOR:
        yield _(
            "Even the best pool is poorly calibrated: its ranges miss the truth more often than they claim."
        )
    if names and (unscored := [names[e] for e, score in result.experts.items() if score.calibration is None]):
        yield _("No score, for want of an answer to any known question: %s.") % listing(unscored)
