"""Pairwise judgments: one matrix, or a list with the columns Expert, First, Second and Ratio."""

import itertools
import math
import re
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold, repeated
from elicitation.tables.cells import NUMBER, read_quantity
from elicitation.tables.table import Row, Table, TableError, is_aside
from hra_core.ahp import MOST_ITEMS
from hra_core.arrays import Floats

# What a spreadsheet makes of 1/3: a date cell, its serial number, 3-Jan, 01-Mar, 01. Mrz or 1/3/2026.
DATE = re.compile(
    r"\d{4}-\d\d-\d\d([ T][\d:]+)?|[3-5]\d{4}|\d\d?[-./ ]+[^\W\d]{3,}\.?([-./ ]\d{2,4})?"
    r"|[^\W\d]{3,}[-./ ]+\d\d?|\d\d?[-./]\d\d?[-./]\d{2,4}"
)
LOWEST, HIGHEST = 0.1, 9


class MirrorConflict(TableError):  # noqa: N818
    """Problems that reading only the upper triangle avoids. The last line says so."""


@dataclass(frozen=True)
class PairsTable:
    """`ratios` has a matrix for each expert, with its upper triangle filled."""

    items: list[str]
    experts: list[str]
    ratios: Floats
    notices: list[str]


@dataclass(frozen=True)
class _Cell:
    row: Row
    column: int
    label: str
    ratio: float

    @property
    def text(self) -> str:
        return self.row.cells[self.column]


class _Reader:
    def __init__(self, table: Table, upper_triangle: bool) -> None:
        self.table, self.upper_triangle = table, upper_triangle
        self.items, self.experts = Labels(), Labels()
        self.cells: dict[tuple[int, int, int], _Cell] = {}
        self.problems: list[str] = []
        self.notices = list(table.notices)

    def read_matrix(self) -> None:
        # The names are in the column that has none itself, wherever it stands.
        if self.table.header.count("") == 1:
            self.table = self.table.with_first(self.table.header.index(""))
        table = self.table
        columns = [index for index, label in enumerate(table.header) if index and not is_aside(label)]
        rows = [row for row in table.rows if not is_aside(row.cells[0])]
        across = {fold(table.header[index]): self.items(table.header[index]) for index in columns}
        down = [fold(row.cells[0]) for row in rows]
        for row in rows:
            if not row.cells[0] or fold(row.cells[0]) not in across:
                self.problems.append(
                    _("Row %(row)d (“%(name)s”) has no column of that name.")
                    % {"row": row.number, "name": row.cells[0]}
                )
        for name in self.items.names:
            if not name or fold(name) not in down:
                self.problems.append(_("Column “%s” has no row of that name.") % name)
        self.problems += [
            _("Two rows are named “%s”.") % name for name in repeated(row.cells[0] for row in rows)
        ]
        if self.problems:
            hint = _(
                "Give a square matrix with the same names on both sides, or the columns "
                "First, Second and Ratio."
            )
            raise TableError(hint, *self.problems)
        self.experts(_("Expert"))
        for row, column in itertools.product(rows, columns):
            a, b = across[fold(row.cells[0])], across[fold(table.header[column])]
            if b > a or not self.upper_triangle:
                self._take(row, column, row.cells[0], (0, a, b))

    def read_list(self, first: int, second: int, ratio: int) -> None:
        who, expert = self.table.column("expert", "respondent", "rater", "judge"), _("Expert")
        for row in self.table.rows:
            if is_aside(row.cells[0]):
                continue
            expert = (who is not None and row.cells[who]) or expert
            if missing := [column for column in (first, second) if not row.cells[column]]:
                self.problems.append(self.table.at(row, missing[0], _("name the item"), expert))
                continue
            place = (self.experts(expert), self.items(row.cells[first]), self.items(row.cells[second]))
            self._take(row, ratio, f"{expert}: {row.cells[first]}, {row.cells[second]}", place)

    def result(self) -> PairsTable:
        n, m = len(self.items.names), len(self.experts.names)
        if not self.problems and (not 2 <= n <= MOST_ITEMS or m > limits.EXPERTS):
            raise TableError(
                _(
                    "The table has %(n)d items and %(m)d experts. Give 2 to %(most)d items, and "
                    "at most %(panel)d experts."
                )
                % {"n": n, "m": m, "most": MOST_ITEMS, "panel": limits.EXPERTS}
            )
        pairs = sorted({(expert, min(a, b), max(a, b)) for expert, a, b in self.cells})
        settled = [self._settle(self.cells.get((e, a, b)), self.cells.get((e, b, a))) for e, a, b in pairs]
        if self.problems:
            raise TableError(*self.problems)
        ratios = np.full((m, n, n), np.nan)
        for pair, ratio in zip(pairs, settled, strict=True):
            ratios[pair] = ratio
        return PairsTable(self.items.names, self.experts.names, ratios, self.notices)

    def _take(self, row: Row, column: int, label: str, place: tuple[int, int, int]) -> None:
        text = row.cells[column]
        try:
            ratio = math.nan if DATE.fullmatch(text) else read_quantity(text, largest=HIGHEST)
            if ratio is None:
                return
            if ratio < LOWEST or ratio > HIGHEST:
                raise ValueError(_("%s is off the scale of 1/9 to 9") % text)
            if place[1] == place[2] and ratio != 1:
                raise ValueError(_("an item compared with itself must be 1, not %s") % text)
            if (earlier := self.cells.get(place)) and earlier.ratio != ratio:
                raise ValueError(_("row %d gives this pair another ratio") % earlier.row.number)
        except ValueError as cause:
            self.problems.append(self.table.at(row, column, cause, label))
        else:
            if place[1] != place[2]:
                self.cells[place] = _Cell(row, column, label, ratio)

    def _settle(self, upper: _Cell | None, lower: _Cell | None) -> float:
        """A pair's ratio from its two mirror cells, of which either may be missing or a date."""
        given = [cell for cell in (upper, lower) if cell and not math.isnan(cell.ratio)]
        for date in (cell for cell in (upper, lower) if cell and cell not in given):
            if given and given[0].ratio >= 1:
                note = _(
                    "“%(date)s” is a fraction that became a date, and was read as "
                    "1/%(mirror)s from its mirror cell"
                )
                self._note(self.notices, date, note % {"date": date.text, "mirror": given[0].text})
            else:
                cause = _(
                    "“%s” looks like a fraction that became a date. Format the cell as text and type it again"
                )
                self._note(self.problems, date, cause % date.text)
        if not given:
            return math.nan
        larger, *others = sorted(given, key=lambda cell: -cell.ratio)
        if upper and lower and others and not _are_reciprocal(larger, others[0]):
            cause = _("%(lower)s conflicts with its mirror cell, %(upper)s in row %(row)d (%(label)s)")
            values = {"lower": lower.text, "upper": upper.text, "row": upper.row.number, "label": upper.label}
            self._note(self.problems, lower, cause % values)
        if not others and larger.ratio < 0.11:
            self._note(self.problems, larger, _("%s is off the scale of 1/9 to 9") % larger.text)
        return larger.ratio if larger is upper else 1 / larger.ratio

    def _note(self, notes: list[str], cell: _Cell, cause: str) -> None:
        notes.append(self.table.at(cell.row, cell.column, cause, cell.label))


def read_pairs(table: Table, *, upper_triangle: bool = False) -> PairsTable:
    """With `upper_triangle`, a matrix's diagonal and lower triangle are not read at all."""
    table.require_distinct_columns()
    reader = _Reader(table, upper_triangle)
    first, second, ratio = (table.column(name) for name in ("first", "second", "ratio"))
    if first is not None and second is not None and ratio is not None:
        reader.read_list(first, second, ratio)
        return reader.result()
    reader.read_matrix()
    try:
        return reader.result()
    except TableError as error:
        if upper_triangle or not reader.problems:
            raise
        advice = _("Correct these cells, or use --upper-triangle to read only those above the diagonal.")
        is_mendable = _reads_upper_triangle(table)
        raise (MirrorConflict(*error.problems, advice) if is_mendable else error) from None


def _reads_upper_triangle(table: Table) -> bool:
    try:
        return bool(read_pairs(table, upper_triangle=True))
    except TableError:
        return False


def _are_reciprocal(larger: _Cell, smaller: _Cell) -> bool:
    """Whether the smaller is 1 over the larger, rounded or cut off at the digits that it shows."""
    exact = 1 / larger.ratio
    if math.isclose(smaller.ratio, exact, rel_tol=1e-6):
        return True
    if not NUMBER.fullmatch(smaller.text):
        # The larger may be the rounded one, as 1.33 is for 3/4.
        return abs(larger.ratio - 1 / smaller.ratio) < 0.01
    # 0.2 and 0.5 are steps of the scale themselves, not rough forms of their neighbours.
    unit = 10.0 ** -max(
        len(f"{smaller.ratio:.12f}".rstrip("0").partition(".")[2]), 2 if smaller.ratio in (0.2, 0.5) else 1
    )
    return -unit / 2 - 1e-12 <= exact - smaller.ratio < unit
