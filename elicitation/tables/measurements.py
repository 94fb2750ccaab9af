"""A row for each subject and date: values of a linear model's factors, or of the five criteria."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.tables.cells import BLANKS, read_number, read_quantity
from elicitation.tables.dates import order_of, read_date
from elicitation.tables.table import Ambiguity, Row, Table, TableError, is_aside

SUBJECT = ("subject", "name", "name or code", "code", "operator", "worker", "employee", "person")
TRUTHS = {
    True: ("yes", "y", "true", "1", "x", "ja", "wahr"),
    False: ("no", "n", "false", "0", "nein", "falsch"),
}
EARLIEST = date(1950, 1, 1)


@dataclass(frozen=True)
class Column:
    """`read` turns a cell into its value, or raises ValueError with the cause."""

    key: str
    name: str
    read: Callable[[str], Any]
    unit: str = ""
    is_required: bool = True
    hint: str = ""

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class Measurement:
    subject: str
    team: str
    date: date | None
    values: dict[str, Any]


def date_problem(day: date) -> str:
    # It may be tomorrow already where the analyst is.
    is_possible = EARLIEST <= day <= timezone.now().date() + timedelta(days=1)
    return "" if is_possible else _("the date must lie between 1950 and today")


def read_measurements(
    table: Table,
    columns: Sequence[Column],
    check: Callable[[dict[str, Any]], Iterator[tuple[str, str]]],
    *,
    dated: bool = True,
    first: str | None = None,
) -> tuple[list[Measurement], list[str]]:
    """The rows, and notices. `check` yields a column's key and a cause for what is wrong with a whole row."""
    table.require_distinct_columns()
    places = {column.key: table.column(fold(column.heading), fold(column.name)) for column in columns}
    named, team, when = (
        table.column(*names, besides=places.values())
        for names in (SUBJECT, ("team", "crew"), ("date", "day"))
    )
    missing = [_("Subject")] * (named is None) + [_("Date")] * (dated and when is None)
    missing += [column.heading for column in columns if column.is_required and places[column.key] is None]
    if missing or named is None:
        raise TableError(_("The header lacks: %s.") % ", ".join(missing))
    unused = [
        label for at, label in enumerate(table.header) if at not in (named, team, when, *places.values())
    ]
    notices = [*table.notices, *(_("The column “%s” is not used.") % label for label in unused)]
    rows = [row for row in table.rows if not is_aside(row.cells[named])]
    first = first or order_of(row.cells[when] for row in rows if when is not None)
    found: list[Measurement] = []
    problems: list[str] = []
    seen: dict[tuple[str, date | None], int] = {}

    def cell(row: Row, at: int | None, read: Callable[[str], Any]) -> Any:
        try:
            return read("" if at is None else row.cells[at])
        except ValueError as cause:
            problems.append(table.at(row, at or 0, cause, row.cells[named]))
            return None

    for row in rows:
        if all(fold(row.cells[at]) in BLANKS for at in places.values() if at is not None):
            notices.append(_("Row %d has no values, and was skipped.") % row.number)
            continue
        before = len(problems)
        entry = Measurement(
            cell(row, named, _read_name),
            "" if team is None or fold(row.cells[team]) in BLANKS else cell(row, team, _read_name),
            None if when is None else cell(row, when, partial(_read_day, first=first)),
            {column.key: cell(row, places[column.key], column.read) for column in columns},
        )
        if len(problems) == before:
            problems += [
                table.at(row, places[key] or 0, cause, entry.subject) for key, cause in check(entry.values)
            ]
            if (earlier := seen.setdefault((fold(entry.subject), entry.date), row.number)) != row.number:
                problems.append(
                    table.at(row, named, _("row %d has the same subject and date") % earlier, entry.subject)
                )
        found.append(entry)
    if problems or not found:
        raise TableError(*problems or [_("No row holds any values.")])
    return found, notices


def with_whole_percents(rows: Sequence[Measurement], columns: Sequence[Column], answer: str | None) -> None:
    """A workbook stores a cell that shows 85% as 0.85, and does not tell it from one that shows 0.85."""
    for column in columns:
        values = [value for row in rows if column.unit == "%" and (value := row.values[column.key])]
        if values and all(abs(value) <= 1 for value in values):
            if answer not in ("share", "number"):
                question = _("“%(name)s” has values such as %(value)g. What is meant?") % {
                    "name": column.name,
                    "value": values[0],
                }
                raise Ambiguity(
                    question, "percent", {"share": f"{100 * values[0]:g}%", "number": f"{values[0]:g}%"}
                )
            for row in rows if answer == "share" else ():
                row.values[column.key] = row.values[column.key] and round(100 * row.values[column.key], 12)


def read_measure(cell: str, unit: str, is_share: bool) -> float | None:
    """The unit may follow the number, so 85% is 85 where the unit is the percent.

    Otherwise a fraction or percentage is read only for a share, since 18/20 might mean 18 points.
    """
    bare = cell[: -len(unit)].strip() if unit and cell.casefold().endswith(unit.casefold()) else cell
    if (value := (read_quantity if is_share else read_number)(bare)) is not None and abs(
        value
    ) > limits.MEASURE:
        raise ValueError(_("%s is too large") % cell)
    return value


def _read_name(cell: str) -> str:
    if not 0 < len(cell) <= limits.NAME_LENGTH:
        raise ValueError(_("give a name of up to %d characters") % limits.NAME_LENGTH)
    return cell


def _read_day(cell: str, first: str) -> date:
    if problem := date_problem(day := read_date(cell, first)):
        raise ValueError(problem)
    return day
