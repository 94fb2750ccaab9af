"""The columns of a table of operators' values on the five criteria."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables.cells import BLANKS, read_quantity
from elicitation.tables.measurements import TRUTHS, Column
from hra_core.index import RANGES


def criteria_columns() -> list[Column]:
    columns = [
        Column(key, key.replace("_", " ").capitalize(), partial(_read_criterion, key=key), hint=_hint(key))
        for key in RANGES
    ]
    columns.insert(
        3,
        Column(
            "late_only_at_times",
            "Late only at times",
            _read_truth,
            is_required=False,
            hint=_("Yes or no. Optional."),
        ),
    )
    return columns


def check_times(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if values["optimal_time"] > values["time_limit"]:
        yield "optimal_time", _("the optimal time must not be longer than the time limit")


def _hint(key: str) -> str:
    if "time" in key:
        return _("In one unit, such as seconds.")
    return _("A number from %(least)g to %(most)g.") % {"least": RANGES[key][0], "most": RANGES[key][1]}


def _read_criterion(cell: str, key: str) -> float:
    least, most = RANGES[key]
    value = read_quantity(fold(cell).removeprefix("level ") if key == "environment" else cell, largest=most)
    if value is None:
        raise ValueError(_("give a value"))
    if not least <= value <= most or (key == "environment" and value != int(value)):
        raise ValueError(
            _("%(value)s is off the scale of %(least)g to %(most)g")
            % {"value": cell, "least": least, "most": most}
        )
    return value


def _read_truth(cell: str) -> bool:
    if fold(cell) not in (*TRUTHS[True], *TRUTHS[False], *BLANKS):
        raise ValueError(_("write yes or no, not “%s”") % cell)
    return fold(cell) in TRUTHS[True]
