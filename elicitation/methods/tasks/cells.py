"""What a cell of a worksheet means. Each function raises ValueError with the cause."""

import re
from collections.abc import Sequence
from functools import lru_cache

from django.utils.translation import gettext as _

from elicitation.methods.tasks.slots import ABSENT, Range
from elicitation.methods.tasks.wording import CONDITIONS, TASK_TYPES
from elicitation.rules.labels import fold
from elicitation.tables.cells import is_blank, read_quantity
from hra_core.spar_h import MULTIPLIERS, PARTS, SparHTable

ENDS = ("Low", "Best", "High")
NO_CONDITIONS = "no conditions"
# The longer names that printed worksheets use, once `_bare`.
CUSTOMARY = {
    "Available time": {
        "Inadequate": "inadequate time",
        "Barely enough": "barely (adequate|enough)( time)?|time available (is )?(the )?time required",
        "Nominal": "nominal time",
        "Extra": "extra time|time available (is )?5 ?x (the )?time required",
        "Expansive": "expansive time|time available (is )?50 ?x (the )?time required",
    },
    "Stress": {"Extreme": "extreme stress", "High": "high stress"},
    "Complexity": {
        "High": "highly complex",
        "Moderate": "moderately complex",
        "Obvious diagnosis": "obvious",
    },
    "Procedures": {
        "None": "not available|no procedures?",
        "Poor": "available but poor",
        "Symptom oriented": "diagnostic symptom oriented",
    },
    "Ergonomics": {"Missing or misleading": "missing misleading|missing|misleading"},
    "Fitness for duty": {"Degraded": "degraded fitness"},
}
LEVELS = {
    part: {factor: list(SparHTable().levels(factor, at)) for factor in MULTIPLIERS}
    for at, part in enumerate(PARTS)
}


class OutOfOrder(ValueError):  # noqa: N818
    pass


def read_probability(cell: str) -> float:
    if (value := read_quantity(cell, largest=1)) is None:
        raise ValueError(_("give a lowest, a best and a highest value"))
    if not 1e-30 <= value <= 1:
        raise ValueError(_("“%s” is not a probability above 0 and at most 1") % cell)
    return value


def read_range(cells: Sequence[str]) -> Range:
    low, best, high = values = [read_probability(cell) for cell in cells]
    if not low <= best <= high:
        raise OutOfOrder(
            _("the lowest value is above the best")
            if low > best
            else _("the best value is above the highest")
        )
    return Range(values, [cell[:40] for cell in cells])


def read_part(cell: str) -> str:
    for part, others in zip(PARTS, ("diagnosis|diagnose|diag|d", "action|execution|act|a"), strict=True):
        if re.fullmatch(others, _bare(cell)):
            return part
    raise ValueError(_("“%s” is not Diagnosis or Action") % cell)


@lru_cache(maxsize=1024)
def read_level(part: str, factor: str, cell: str) -> str | None:
    """None for "I can't judge this". No procedures at all is a level, called None."""
    levels, said = LEVELS[part][factor], _bare(cell)
    for level in [*levels, ABSENT]:
        if said == level.lower() or re.fullmatch(CUSTOMARY.get(factor, {}).get(level, "(?!)"), said):
            return level
    if cell and is_blank(cell) and said != "none":
        return None
    values = {"cell": cell, "factor": factor, "part": part.lower(), "levels": ", ".join(levels)}
    problem = (
        _("“%(cell)s” is not a level of %(factor)s for %(part)s; write one of: %(levels)s")
        if cell
        else _("the cell is empty; write one of: %(levels)s")
    )
    raise ValueError(problem % values)


def read_type(cell: str) -> str:
    letter = re.fullmatch(r"(?:gtt|type|task type)? ?\(?([a-z])(?:\)?| ?[-–—:.)].*)", fold(cell))
    for key, name in TASK_TYPES.items():
        if (letter and letter[1] == key.lower()) or fold(cell) == fold(str(name)):
            return key
    raise ValueError(
        _("“%(cell)s” is not a task type; write one of: %(types)s")
        % {"cell": cell, "types": ", ".join(TASK_TYPES)}
    )


def read_condition(cell: str) -> int:
    number = re.fullmatch(
        r"(?:epc|condition|no)?\.? ?(\d\d?)(?:[.,]0+|(?: ?[-–—:.)] ?| )[^\W\d].*)?", fold(cell)
    )
    if number and int(number[1]) in CONDITIONS:
        return int(number[1])
    for key, term in CONDITIONS.items():
        if fold(cell) == fold(str(term.name)):
            return key
    raise ValueError(
        _("“%(cell)s” is not a condition; give its number, from 1 to %(last)d")
        % {"cell": cell, "last": len(CONDITIONS)}
    )


def read_proportion(cell: str) -> float:
    if (value := read_quantity(cell, largest=1)) is None or not 0 <= value <= 1:
        raise ValueError(_("“%s” is not a proportion from 0 to 1") % cell)
    return value


def read_conditions(cell: str) -> list[list[float]]:
    """All of one answer's, as in “15: 0.4; 9: 1”."""
    pairs = [part.partition(":")[::2] for part in cell.split(";") * (fold(cell) != NO_CONDITIONS)]
    found = {read_condition(number.strip()): read_proportion(share.strip()) for number, share in pairs}
    if len(found) < len(pairs):
        raise ValueError(_("a condition is given twice"))
    return [[number, share] for number, share in sorted(found.items()) if share]


def _bare(cell: str) -> str:
    return " ".join(re.sub(r"\(.*\)|[\W_]", " ", fold(cell)).split())
