"""The questions that each way asks of one task, and the values that their answers are stored as.

A question's key is its task's key and a slot. A value of None is "I can't judge this".
"""

from collections.abc import Mapping, Sequence

from elicitation.structures import Frozen, Number
from hra_core.heart import HeartWorksheet
from hra_core.spar_h import MULTIPLIERS, PARTS, SparHWorksheet

ESTIMATE, TYPE, APPLYING = "e", "type", "conditions"
# The level of every factor in a part that the task does not have.
ABSENT = "Does not apply"
# Each with its part and factor.
LEVEL_SLOTS = {
    f"{part[0].lower()}{place}": (part, factor) for part in PARTS for place, factor in enumerate(MULTIPLIERS)
}
SLOTS = {"estimates": [ESTIMATE], "spar-h": list(LEVEL_SLOTS), "heart": [TYPE, APPLYING]}


class Range(Frozen):
    """The lowest, best and highest value, as numbers and as they were typed."""

    quantiles: Sequence[Number]
    typed: Sequence[str]


# A range, a level or task type, or pairs of a condition's number and its proportion.
Value = Range | str | Sequence[Sequence[Number]]
Sheet = Mapping[str, Value | None]


def question_key(task: str, slot: str) -> str:
    return f"{task}-{slot}"


def slots_of(part: str) -> list[str]:
    return [slot for slot, (own, _factor) in LEVEL_SLOTS.items() if own == part]


def as_estimate(sheet: Sheet) -> Sequence[float] | None:
    return value.quantiles if isinstance(value := sheet.get(ESTIMATE), Range) else None


def as_spar_h(sheet: Sheet) -> SparHWorksheet | None:
    """One factor that was not judged leaves the task unjudged: a blank is never taken for nominal."""
    parts: dict[str, dict[str, str]] = {part: {} for part in PARTS}
    for slot, (part, factor) in LEVEL_SLOTS.items():
        if not isinstance(level := sheet.get(slot), str):
            return None
        if level != ABSENT:
            parts[part][factor] = level
    sizes = {len(levels) for levels in parts.values()} - {0}
    return (
        SparHWorksheet(*(levels or None for levels in parts.values()))
        if sizes == {len(MULTIPLIERS)}
        else None
    )


def as_heart(sheet: Sheet) -> HeartWorksheet | None:
    kind, applying = sheet.get(TYPE), sheet.get(APPLYING)
    if not isinstance(kind, str) or applying is None or isinstance(applying, Range | str):
        return None
    return HeartWorksheet(kind, {int(number): proportion for number, proportion in applying})
