"""The columns of a table of operators' values on the five criteria."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables.cells import BLANKS, is_figure, read_quantity
from elicitation.tables.measurements import TRUTHS, Column
from elicitation.tables.problems import some
from hra_core.index import RANGES


def criteria_columns(workplaces: Mapping[str, str] | None = None) -> list[Column]:
    """`workplaces` has, by name, the keys of those that can stand for a rating."""
    columns = [
        Column(
            key,
            key.replace("_", " ").capitalize(),
            partial(_read_criterion, key=key),
            hint=_hint(key),
            is_open_ended="time" in key,
        )
        for key in RANGES
    ]
    if workplaces:
        hint = _("%(number)s Or one of: %(names)s.") % {
            "number": columns[-1].hint,
            "names": some(list(workplaces)),
        }
        columns[-1] = replace(columns[-1], read=partial(_read_workplace, workplaces=workplaces), hint=hint)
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


def _read_workplace(cell: str, workplaces: Mapping[str, str]) -> float | str:
    if key := next((key for name, key in workplaces.items() if fold(name) == fold(cell)), None):
        return key
    if cell and not is_figure(cell):
        raise ValueError(
            _("“%(cell)s” is neither a rating nor one of: %(names)s")
            % {"cell": cell, "names": some(list(workplaces))}
        )
    return _read_criterion(cell, "workplace")


def _read_truth(cell: str) -> bool:
    if fold(cell) not in (*TRUTHS[True], *TRUTHS[False], *BLANKS):
        raise ValueError(_("write yes or no, not “%s”") % cell)
    return fold(cell) in TRUTHS[True]
