"""Telling the columns and rows that hold answers from those that only look as if they did."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.cells import MOMENT, is_blank, is_figure, mark_in, read_quantity
from elicitation.tables.choices import LEFT_OUT, USED
from elicitation.tables.derived import derived_lines
from elicitation.tables.table import Table
from hra_core.arrays import Floats

FEWEST_TELLING = 3


@dataclass(frozen=True)
class Expected:
    """What answers look like. Marks have a `scale`. `known` has the folded names that surely head answers."""

    is_answer: Callable[[str], bool] = is_figure
    scale: tuple[float, float] | None = None
    known: Collection[str] = field(default_factory=frozenset)

    def number(self, cell: str) -> float:
        try:
            number = mark_in(cell, *self.scale) if self.scale else read_quantity(cell, largest=0)
        except ValueError:
            return np.nan
        return np.nan if number is None else number

    def fits(self, cell: str) -> bool:
        return not np.isnan(self.number(cell)) if self.scale else self.is_answer(cell)


def is_added_by_a_form(table: Table, at: int) -> bool:
    return (
        table.header[at].startswith("_")
        or is_moment(table, at)
        or any(words.ADDED_BY_FORMS.fullmatch(name) for name in table.names(at))
    )


def is_moment(table: Table, at: int) -> bool:
    cells = [cell for row in table.rows[:20] if (cell := row.cells[at])]
    return any(map(words.WHEN_ANSWERED.fullmatch, table.names(at))) or (
        bool(cells) and all(MOMENT.fullmatch(cell) and ":" in cell for cell in cells)
    )


def is_text(cells: Sequence[str]) -> bool:
    return 2 * sum(not is_blank(cell) and not is_figure(cell) for cell in cells) > len(cells)


def is_running(cells: Sequence[str]) -> bool:
    """1, 2, 3 and so on, or the same from 0. Rows of totals at the end may have no number."""
    numbers = [cell.removesuffix(".") for cell in cells if cell[:1].isdecimal()]
    start = int(numbers[:1] != ["0"])
    return len(numbers) > max(1, len(cells) / 2) and all(
        cell == str(n) for n, cell in enumerate(numbers, start)
    )


def leave_derived(table: Table, columns: Sequence[int], expected: Expected) -> list[int]:
    """For columns of counts or shares, of which only totals and row numbers are in doubt."""
    screen = Screen(table, expected, are_experts=False, is_form=False)
    screen.columns = list(columns)
    screen.by_heading()
    screen.by_text()
    screen.by_numbering()
    screen.by_statistics(asking=False)
    return screen.kept()


@dataclass
class Screen:
    """For a table with a column for each expert, if `are_experts`, or else for each question."""

    table: Table
    expected: Expected
    are_experts: bool
    is_form: bool
    # For each column of a grid question, the name of its item.
    items: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.columns = self.table.candidates()

    def by_heading(self) -> None:
        table = self.table
        added = [at for at in self.columns if is_added_by_a_form(table, at)]
        for at in self._in_doubt():
            names, cells = list(table.names(at)), set(table.values(at)) - {""}
            is_flag = len(cells) == 1 or cells <= {"0", "1", "2"} or self._is_above_scale(at)
            if at in added:
                self.leave(at, _("added by the survey tool"))
            elif words.is_aside(table.header[at]):
                self.leave(at, _("totals or remarks"))
            elif any(map(words.STATUS.fullmatch, names)) and (
                (is_flag and len(table.rows) > 1) or (added and added[0] < at < added[-1] <= at + 4)
            ):
                self.leave(at, _("a status"))
            elif words.NUMBERING.fullmatch(fold(table.header[at])) and (
                len(cells) >= len(table.rows) - 1 or at == self.columns[0] == 0
            ):
                self.leave(at, _("a running number"))

    def beside_grids(self) -> None:
        """Where a grid holds the answers, another question is about something else, or may be."""
        for at in self._in_doubt():
            if self.is_form or not any(map(self.expected.fits, self.table.values(at))):
                self.leave(at, _("not part of the grid question"))
            else:
                self._ask(at, _("it is not part of the grid question"))

    def by_text(self) -> None:
        table, worded = self.table, {}
        for at in self._in_doubt():
            cells = [cell for cell in table.values(at) if not is_blank(cell)]
            fitting = sum(count for cell, count in Counter(cells).items() if self.expected.fits(cell))
            if 3 * fitting < len(cells):
                worded[at] = set(map(fold, cells))
            elif not cells and self.is_form:
                self.leave(at, _("empty"))
        others = [at for at in self.columns if at not in worded]
        uses = Counter(cell for cells in worded.values() for cell in cells)
        # Columns that share their words, and outnumber the rest, are answers in words: those get refused.
        alike = [at for at, cells in worded.items() if any(uses[cell] > 1 for cell in cells)]
        for at in worded if others else ():
            # Votes are words, so other short words after them are more likely a slip than a remark.
            may_be_votes = not self.expected.scale and all(len(cell.split()) <= 2 for cell in worded[at])
            is_among = self.are_experts and others[0] < at and (at < others[-1] or may_be_votes)
            if not is_among and not (at in alike and len(alike) >= len(others)):
                self.leave(at, _("text, not answers"))

    def by_numbering(self) -> None:
        table = self.table
        labels = [at for at, role in table.roles.items() if role.name not in (USED, LEFT_OUT)]
        for at in self._in_doubt():
            cells = table.values(at)
            # A table that was sorted, or that lost some rows, keeps its old numbers.
            counted = (
                sorted(map(int, cells)) if all(cell.isdecimal() and len(cell) < 12 for cell in cells) else []
            )
            if at == 0 and not table.header[at] and labels and len(set(counted)) == len(cells):
                self.leave(at, _("a running number"))
            elif (
                at == self.columns[0]
                and len(cells) > 5
                and counted == [*range(1, len(cells) + 1)]
                and not is_running(cells)
            ):
                if self._is_odd_one_out(at) and not self._has_a_second_ranking(at):
                    self._ask(at, _("it has each number once, like a running number"))
            elif is_running(cells) and len(self.columns) > 1:
                is_outside = not table.header[at] or (at == 0 and bool(labels)) or self._is_above_scale(at, 0)
                if is_outside and not self._is_one_of_a_series(at):
                    self.leave(at, _("a running number"))
                elif len(cells) > FEWEST_TELLING and self._is_odd_one_out(at) and not self.are_ranks():
                    self._ask(at, _("it counts 1, 2, 3 like a running number"))

    def by_statistics(self, *, asking: bool = True) -> None:
        table, columns = self.table, list(self.columns)
        names = [fold(self.items.get(at) or table.header[at]) for at in columns]
        hinted = [bool(words.STATISTIC.fullmatch(name)) for name in names]
        beside = any(words.is_aside(heading) for heading in table.header[1:])
        for place, found in derived_lines(self._numbers(columns), hinted, beside).items():
            if (at := columns[place]) in self._in_doubt() and not self._is_one_of_a_series(at):
                if found.is_sure:
                    self.leave(at, found.what)
                elif asking and not self.are_ranks():
                    self._ask(at, _("it is %s") % found.what)

    def by_scale(self) -> None:
        assert self.expected.scale
        table, (lowest, highest) = self.table, self.expected.scale
        above = [at for at in self.columns if self._is_above_scale(at)]
        for at in self._in_doubt():
            is_background = not self.are_experts and words.BACKGROUND.search(words.plain(table.header[at]))
            is_off = at in above and 2 * len(above) <= len(self.columns) and not self._is_one_of_a_series(at)
            if is_background and self._is_above_scale(at, 0):
                self.leave(at, _("about the expert"))
            elif is_background:
                self._ask(at, _("it seems to ask about the expert"))
            elif is_off and self._has_one_code(at):
                continue
            elif is_off and self.are_experts:
                self._ask(at, _("most of it is off the scale"))
            elif is_off:
                self.leave(at, _("off the scale"))
        for at in self._in_doubt() if not self.are_experts and len(table.rows) > 4 else ():
            uses = Counter(table.values(at))
            is_flag = (
                len(uses) == 2 and set(uses) < {"0", "1", "2"} and max(uses.values()) >= 0.8 * uses.total()
            )
            if is_flag and self._is_odd_one_out(at) and highest > FEWEST_TELLING:
                self._ask(at, _("it is nearly always %s, like a status") % uses.most_common(1)[0][0])
        flat = [at for at in self.columns if len(set(table.values(at))) == 1]
        for at in flat if len(table.rows) >= FEWEST_TELLING and 2 * len(flat) < len(self.columns) else ():
            mark = self._numbers([at])[0, 0]
            is_low = mark <= (lowest + 1 if self.are_experts else (lowest + highest) / 2 - 1)
            if at in self._in_doubt() and is_low and self._is_odd_one_out(at):
                self._ask(at, _("it is %g in every row, like a status") % mark)
            elif at in self._in_doubt() and not np.isnan(mark):
                values = {"name": table.title(at), "mark": mark}
                table.notices.append(
                    _("“%(name)s” is %(mark)g in every row, and was read as answers.") % values
                )

    def rows_by_statistics(self, label: int | None) -> None:
        table, rows = self.table, self.table.rows
        names = [row.label if label is None else row.cells[label] for row in rows]
        hinted = [bool(words.STATISTIC.fullmatch(fold(name))) for name in names]
        series = Counter(map(_without_digits, names))
        beside = any(role.name == LEFT_OUT and n > rows[-1].number for n, role in table.row_roles.items())
        reasons = {}
        for place, found in derived_lines(self._numbers(self.columns).T, hinted, beside).items():
            name, number = names[place], rows[place].number
            if fold(name) in self.expected.known or number in table.kept_rows:
                continue
            if name and series[_without_digits(name)] > 1:
                continue
            if found.is_sure:
                reasons[number] = found.what
            elif not self.is_form and not self.are_ranks():
                raise table.doubt(name or rows[place].label, _("it is %s") % found.what, f"row-{number}")
        for name, row in zip(names, rows, strict=True) if self.are_experts else ():
            is_in_doubt = fold(name) not in self.expected.known and row.number not in {
                *table.kept_rows,
                *reasons,
            }
            if is_in_doubt and words.YEARS.search(words.plain(name)):
                raise table.doubt(name, _("it seems to ask about the expert"), f"row-{row.number}")
        table.skip(reasons)

    def are_ranks(self) -> bool:
        """Whether every expert has used each of 1 to n once."""
        marks = self._numbers(self.columns)
        marks = marks if self.are_experts else marks.T
        marks = marks[~np.isnan(marks).all(axis=1)]
        return len(marks) > 1 and bool((np.sort(marks) == np.arange(1, marks.shape[1] + 1)).all())

    def kept(self) -> list[int]:
        for at in self.columns:
            if at not in self.table.chosen:
                self.table.give(at, USED, _("it holds answers"))
        return self.columns

    def _numbers(self, columns: Sequence[int]) -> Floats:
        """Columns × rows."""
        rows = [self._places[row.number] for row in self.table.rows]
        return self._all_numbers[np.ix_(rows, list(columns))].T

    @cached_property
    def _places(self) -> dict[int, int]:
        return {row.number: place for place, row in enumerate(self.table.grid)}

    @cached_property
    def _all_numbers(self) -> Floats:
        grid = self.table.grid
        numbers = {cell: self.expected.number(cell) for cell in {cell for row in grid for cell in row.cells}}
        return np.array([list(map(numbers.__getitem__, row.cells)) for row in grid], dtype=np.float64)

    @cached_property
    def _series(self) -> Counter[str]:
        return Counter(map(_without_digits, self.table.header))

    def _is_one_of_a_series(self, at: int) -> bool:
        """Such as Expert 3 beside Expert 1 and Expert 2."""
        heading = self.table.header[at]
        return bool(heading) and self._series[_without_digits(heading)] > 1

    def _is_odd_one_out(self, at: int) -> bool:
        return at in (self.columns[0], self.columns[-1]) and not self._is_one_of_a_series(at)

    def _has_a_second_ranking(self, at: int) -> bool:
        own = sorted(self.table.values(at))
        return any(sorted(self.table.values(other)) == own for other in self.columns if other != at)

    def _has_one_code(self, at: int) -> bool:
        """Such as 99 among marks, which is then refused with the remedy."""
        assert self.expected.scale
        numbers = self._numbers([at])[0]
        above = numbers > self.expected.scale[1]
        return len(set(numbers[above])) == 1 and bool((numbers <= self.expected.scale[1]).any())

    def _is_above_scale(self, at: int, share: float = 0.5) -> bool:
        if not self.expected.scale:
            return False
        numbers = self._all_numbers[[self._places[row.number] for row in self.table.rows], at]
        return bool(
            (numbers > self.expected.scale[1]).sum() > max(share * (~np.isnan(numbers)).sum(), 2 * share)
        )

    def _in_doubt(self) -> list[int]:
        header, known = self.table.header, self.expected.known
        return [
            at
            for at in self.columns
            if at not in self.table.chosen and at not in self.items and fold(header[at]) not in known
        ]

    def leave(self, at: int, reason: str) -> None:
        self.table.give(at, LEFT_OUT, reason)
        self.columns.remove(at)

    def _ask(self, at: int, suspicion: str) -> None:
        self.kept()
        self.table.give(at, "", suspicion)
        raise self.table.doubt(self.table.title(at), suspicion, f"column-{self.table.places[at]}")


def _without_digits(name: str) -> str:
    return re.sub(r"\d+|(?<= )[a-z]$", "#", fold(name))
