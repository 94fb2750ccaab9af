"""How far a result moves with another panel: as JSON, and in sentences."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _

from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, any_of
from assessments.runs.analysis import Json
from hra_core.arrays import Floats, listed
from hra_core.robustness import Trial

# Below this many experts, resampling them says little about the experts who were not asked.
FIRM_PANEL = 10
MOST_NUMBERS_KEPT = 100_000


def firmness(
    trial: Trial, snapshot: Json, keys: Sequence[str], verdicts: Sequence[bool | None] | None = None
) -> Json:
    """A trial as JSON, for figures of which the largest leads. Its first figures are those of `keys`."""
    actual, count = trial.actual[: len(keys)], len(keys)
    leader = int(np.nanargmax(actual)) if not np.isnan(actual).all() else None

    def seen(figures: Floats) -> Json:
        moves = np.abs(figures[:count] - actual)
        if leader is None or np.isnan(moves).all():
            return {"leader": None, "is_tied": False, "moved": None, "by": None}
        # A leader who is only caught up with stays first.
        stays = figures[leader] >= np.nanmax(figures[:count]) - 1e-9
        first = leader if stays else int(np.nanargmax(figures[:count]))
        return {
            "leader": keys[first],
            "is_tied": _is_tied(figures[:count]),
            "moved": keys[int(np.nanargmax(moves))],
            "by": round(float(np.nanmax(moves)), 12),
        }

    return {
        "leader": None if leader is None else keys[leader],
        "is_tied": leader is not None and _is_tied(actual),
        "intervals": intervals(trial, keys),
        "equal": seen(trial.equal) if is_weighted(snapshot) else None,
        "without": [
            {"expert": expert, **seen(figures), "verdict": verdicts[at] if verdicts else None}
            for at, (expert, figures) in enumerate(zip(snapshot["experts"], trial.without, strict=False))
        ],
    }


def _is_tied(figures: Floats) -> bool:
    return int((figures >= np.nanmax(figures) - 1e-9).sum()) > 1


def intervals(trial: Trial, keys: Sequence[str], start: int = 0) -> Json:
    ends = listed(np.column_stack([trial.low, trial.high])[start:])
    return {key: None if low is None else [low, high] for key, (low, high) in zip(keys, ends, strict=False)}


def kept_draws(trial: Trial) -> Json:
    """The resampled weights, which give an interval to each score that a model is later applied to."""
    return {"interval_draws": listed(trial.draws[: MOST_NUMBERS_KEPT // len(trial.actual)].round(6))}


def is_weighted(snapshot: Json) -> bool:
    return len(set(snapshot["voices"])) > 1


def leader_sentences(
    found: Json, names: Mapping[str, str], experts: ExpertNames, first: str = ""
) -> Iterator[str]:
    """`first` words what leading means."""
    if not found["without"] or not found["leader"]:
        return
    if vital := [entry["expert"] for entry in found["without"] if entry["leader"] is None]:
        yield _("There is no result at all if %s is left out.") % any_of(vital, experts)
        return
    values = {"leader": names[found["leader"]], "first": first or _("first")}
    if found["is_tied"]:
        breakers = [entry["expert"] for entry in found["without"] if not entry["is_tied"]]
        yield (
            _("The tie for first place breaks if %s is left out.") % any_of(breakers, experts)
            if breakers
            else _("First place stays tied whichever expert is left out.")
        )
    elif swings := [entry["expert"] for entry in found["without"] if entry["leader"] != found["leader"]]:
        yield _("%(leader)s stays %(first)s unless %(who)s is left out.") % (
            values | {"who": any_of(swings, experts)}
        )
    else:
        yield _("%(leader)s stays %(first)s whichever expert is left out.") % values
    ties = [e["expert"] for e in found["without"] if e["is_tied"] and e["leader"] == found["leader"]]
    if ties and not found["is_tied"]:
        yield _("It shares that place if %s is left out.") % any_of(ties, experts)


def verdict_sentences(found: Json, actual: bool, experts: ExpertNames, about: str) -> Iterator[str]:
    if swings := [entry["expert"] for entry in found["without"] if entry["verdict"] != actual]:
        yield _("The verdict on %(about)s changes if %(who)s is left out.") % {
            "about": about,
            "who": any_of(swings, experts),
        }
    elif found["without"] and all(entry["leader"] for entry in found["without"]):
        yield _("The verdict on %s does not hang on any one expert.") % about


def equal_weights_sentences(found: Json, names: Mapping[str, str]) -> Iterator[str]:
    if (equal := found["equal"]) and equal["leader"]:
        values = {"moved": names[equal["moved"]], "by": figure(equal["by"]), "leader": names[equal["leader"]]}
        if not equal["by"]:
            yield _("Equal expert weights give the same result.")
        elif equal["leader"] == found["leader"]:
            yield (
                _(
                    "With equal expert weights the leader is the same, and the largest "
                    "difference is %(by)s, for %(moved)s."
                )
                % values
            )
        else:
            yield (
                _(
                    "With equal expert weights %(leader)s comes first, and the largest "
                    "difference is %(by)s, for %(moved)s."
                )
                % values
            )


def firmness_context(
    found: Json, names: Mapping[str, str], experts: ExpertNames, shown: Sequence[str]
) -> Json:
    """`shown` are the experts on this page of the result."""
    without = [
        {
            **entry,
            "expert": experts[entry["expert"]],
            "leader": names.get(entry["leader"]),
            "moved": names.get(entry["moved"]),
        }
        for entry in found["without"]
        if experts and entry["expert"] in shown
    ]
    return {"without": without}
