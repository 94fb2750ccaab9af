"""Cooke's classical model as JSON and in sentences: by label for a file, and by stable id for a run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from assessments.presenting.figures import percent, probability
from assessments.presenting.findings import Finding, listing
from elicitation.methods.calibration.reader import FEWEST_KNOWN
from elicitation.structures import by
from hra_core import score_experts

# A calibration score is a p-value, and below this the ranges miss the truth too often.
POOR = 0.05


def calibration_result(
    experts: Sequence[str],
    questions: Sequence[str],
    quantiles: Any,
    truths: Sequence[float | None],
    logarithmic: Sequence[bool],
) -> dict[str, Any]:
    result = score_experts(quantiles, truths, logarithmic=logarithmic)
    pools = {"performance": result.performance, "equal": result.equal}
    return {
        "experts": by(experts, map(asdict, result.experts)),
        "weights": by(experts, result.performance.weights),
        "pooled": {
            name: {**asdict(pool.score), "quantiles": by(questions, pool.quantiles)}
            for name, pool in pools.items()
        },
        "true_values": by(questions, truths),
        "cutoff": result.cutoff,
        "known_questions": result.questions,
    }


def calibration_finding(result: Mapping[str, Any], names: Mapping[str, str] | None) -> Finding:
    weights, pooled = result["weights"], result["pooled"]
    best, equal = (
        probability(pooled[n]["calibration"] * pooled[n]["information"]) for n in ("performance", "equal")
    )
    sentence = _(
        "%(count)d of %(total)d experts earn a weight. Combined by these weights, their estimates score "
        "%(best)s, "
        "against %(equal)s with equal weights. A higher score means ranges that are honest and narrow."
    ) % {
        "count": sum(map(bool, weights.values())),
        "total": len(weights),
        "best": best,
        "equal": equal,
    }
    if names is not None:
        top = max(sorted(weights), key=weights.get)
        sentence += " " + _("%(name)s has the most (%(share)s).") % {
            "name": names[top],
            "share": percent(weights[top]),
        }
    return Finding(sentence, list(_warnings(result, names)))


def _warnings(result: Mapping[str, Any], names: Mapping[str, str] | None) -> Iterator[str]:
    if (count := result["known_questions"]) < FEWEST_KNOWN:
        yield _(
            "Known values behind the scores: as few as %(count)d. Below %(fewest)d, they are largely luck."
        ) % {"count": count, "fewest": FEWEST_KNOWN}
    if result["pooled"]["performance"]["calibration"] < POOR:
        yield _(
            "Even the best pool is poorly calibrated: its ranges miss the truth more often than they claim."
        )
    if names and (
        unscored := [names[e] for e, score in result["experts"].items() if score["calibration"] is None]
    ):
        yield _("No score, for want of an answer to any known question: %s.") % listing(unscored)
