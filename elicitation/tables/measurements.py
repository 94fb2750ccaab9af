"""A row for each subject and date: values of a linear model's factors, or of the five criteria."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.rules import limits, progress
from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.cells import BLANKS, is_blank, read_number, read_quantity
from elicitation.tables.choices import LEFT_OUT, USED
from elicitation.tables.dates import order_of, read_date
from elicitation.tables.people import People
from elicitation.tables.problems import Ambiguity, TableError
from elicitation.tables.separators import settle_separators
from elicitation.tables.table import Row, Table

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
    # Whether a value can be in the thousands.
    is_open_ended: bool = True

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
) -> list[Measurement]:
    """`check` yields a column's key and a cause for what is wrong with a whole row."""
    table.require_columns()
    places = {
        column.key: table.claim(_role(column), [fold(column.heading), fold(column.name)])
        for column in columns
    }
    people, team, when = (
        People(table, "Subject"),
        table.claim("Team", words.TEAM),
        table.claim("Date", words.DATE),
    )
    missing = [_("Subject")] * (not people.columns) + [_("Date")] * (dated and when is None)
    missing += [column.heading for column in columns if column.is_required and places[column.key] is None]
    if missing:
        raise table.lacking(missing, ["Subject", *["Date"] * dated, *(column.heading for column in columns)])
    named, valued = people.columns[0], [at for at in places.values() if at is not None]
    table.leave_the_rest()
    table.skip_totals(named)
    table.skip(
        {row.number: _("no values") for row in table.rows if all(is_blank(row.cells[at]) for at in valued)}
    )
    settle_separators(table, [at for c in columns if c.is_open_ended and (at := places[c.key]) is not None])
    first = table.choices.first or order_of(row.cells[when] for row in table.rows if when is not None)
    found: list[Measurement] = []
    problems: list[str] = []
    seen: dict[tuple[str, date | None], int] = {}

    def cell(row: Row, at: int | None, read: Callable[[str], Any], text: str = "") -> Any:
        try:
            return read(text or ("" if at is None else row.cells[at]))
        except ValueError as cause:
            problems.append(table.at(row, at or 0, cause, row.cells[named]))
            return None

    for row in progress.counted(_("Reading the values"), table.rows):
        before = len(problems)
        entry = Measurement(
            cell(row, named, _read_name, people.of(row).name),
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
    return found


def with_whole_percents(rows: Sequence[Measurement], columns: Sequence[Column], answer: str) -> None:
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


def _role(column: Column) -> str:
    """A factor may be called Team, or Date."""
    is_taken = column.heading in ("Subject", "Team", "Date", "First name", "Last name", USED, LEFT_OUT)
    return _("%s, the factor") % column.heading if is_taken else column.heading


def _read_name(cell: str) -> str:
    if not 0 < len(cell) <= limits.NAME_LENGTH:
        raise ValueError(_("give a name of up to %d characters") % limits.NAME_LENGTH)
    return cell


def _read_day(cell: str, first: str) -> date:
    if problem := date_problem(day := read_date(cell, first)):
        raise ValueError(problem)
    return day
