"""Pairwise judgments as ratios, from a table of any layout."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from elicitation.methods.fuzzy.matrices import DATE, given_in_matrices
from elicitation.methods.fuzzy.pairs_layouts import given_in_lists
from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold
from elicitation.tables.cells import NUMBER, read_quantity
from elicitation.tables.layouts import Given
from elicitation.tables.problems import Ambiguity, Problem, TableError
from elicitation.tables.table import Table
from hra_core.ahp import MOST_ITEMS
from hra_core.arrays import Floats

LOWEST, HIGHEST = 0.1, 9


@dataclass(frozen=True)
class PairsTable:
    """`ratios` has a matrix for each expert, with its upper triangle filled."""

    items: list[str]
    experts: list[str]
    ratios: Floats


class Judgment(NamedTuple):
    """`ratio` is NaN for a cell that a spreadsheet has turned into a date."""

    given: Given
    ratio: float

    @property
    def text(self) -> str:
        return self.given.cells[0]


def read_pairs(table: Table) -> PairsTable:
    table.require_columns()
    listed = given_in_lists(table)
    givens = _one_group(table, given_in_matrices(table) if listed is None else listed)
    judgments = settled(table, givens, are_matrices=listed is None)
    items, experts = Labels(), Labels()
    for given in givens:
        experts(given.expert.name or _("Expert"))
        for name in given.labels[1:]:
            items(name)
    n, m = len(items.names), len(experts.names)
    if not 2 <= n <= MOST_ITEMS or m > limits.EXPERTS:
        raise TableError(
            _(
                "The table has %(n)d items and %(m)d experts. Give 2 to %(most)d items, and at most "
                "%(panel)d experts."
            )
            % {"n": n, "m": m, "most": MOST_ITEMS, "panel": limits.EXPERTS}
        )
    ratios = np.full((m, n, n), np.nan)
    for given, ratio in judgments:
        a, b = map(items, given.labels[1:])
        ratios[experts(given.expert.name or _("Expert")), min(a, b), max(a, b)] = (
            ratio if a < b else 1 / ratio
        )
    return PairsTable(items.names, experts.names, ratios)


def settled(table: Table, givens: Sequence[Given], *, are_matrices: bool) -> list[Judgment]:
    """One for each pair that was judged, from its cell or from its two mirror cells."""
    reader = _Reader(table, are_matrices)
    for given in givens:
        reader.take(given)
    judgments = [found for cells in reader.pairs.values() if (found := reader.settle(*cells.values()))]
    if reader.problems and are_matrices and reader.is_upper_half_sound(givens):
        raise Ambiguity(
            "\n".join(TableError(*reader.problems).problems),
            "triangle",
            {"upper": _("Read only the cells above the diagonal")},
            _("Correct these cells, or use --upper-triangle to read only those above the diagonal."),
        )
    if reader.problems:
        raise TableError(*reader.problems)
    return judgments


def _one_group(table: Table, givens: Sequence[Given]) -> Sequence[Given]:
    groups = dict(enumerate(dict.fromkeys(given.labels[0] for given in givens), start=1))
    if len(groups) < 2:
        return givens
    wanted = fold(table.choices.group)
    if not (chosen := [name for n, name in groups.items() if wanted in (str(n), fold(name))]):
        raise Ambiguity(
            _("The table compares several groups of items, and one is analysed at a time."),
            "group",
            {f"{n} ({name})": name for n, name in groups.items()},
        )
    return [given for given in givens if given.labels[0] == chosen[0]]


class _Reader:
    def __init__(self, table: Table, are_matrices: bool) -> None:
        self.table, self.are_matrices = table, are_matrices
        self.pairs: dict[tuple[str, ...], dict[str, Judgment]] = {}
        self.problems: list[Problem] = []

    def take(self, given: Given) -> None:
        text, (group, first, second) = given.cells[0], map(fold, given.labels)
        try:
            if not (first and second):
                raise ValueError(_("name both items"))
            ratio = math.nan if DATE.fullmatch(text) else read_quantity(text, largest=HIGHEST)
            if ratio is None:
                return
            if ratio < LOWEST or ratio > HIGHEST:
                raise ValueError(_("%s is off the scale of 1/9 to 9") % text)
            if first == second and ratio != 1:
                raise ValueError(_("an item compared with itself must be 1, not %s") % text)
            if first != second:
                cells = self.pairs.setdefault((fold(given.expert.name), group, *sorted((first, second))), {})
                earlier = cells.setdefault(first, own := Judgment(given, ratio))
                if earlier is not own and earlier.ratio != ratio:
                    raise ValueError(_("row %d gives this pair another ratio") % earlier.given.row.number)
        except ValueError as cause:
            remedy = _("Where the second item matters 3 times more, write 1/3.") * text.startswith("-")
            self.problems.append(self._at(given, cause, remedy))

    def settle(self, upper: Judgment, lower: Judgment | None = None) -> Judgment | None:
        """Either of two mirror cells may be a date."""
        cells = [upper, *[lower] * bool(lower)]
        given = [cell for cell in cells if cell and not math.isnan(cell.ratio)]
        for date in (cell for cell in cells if cell and math.isnan(cell.ratio)):
            if given and given[0].ratio >= 1:
                note = _(
                    "“%(date)s” is a fraction that became a date, and was read as 1/%(mirror)s from its "
                    "mirror cell"
                )
                self.table.notices.append(
                    self._at(date.given, note % {"date": date.text, "mirror": given[0].text})
                )
            else:
                cause = _(
                    "“%s” looks like a fraction that became a date. Format the cell as text and type it again"
                )
                self.problems.append(self._at(date.given, cause % date.text))
        if not given:
            return None
        larger, *others = sorted(given, key=lambda cell: -cell.ratio)
        if lower and others and not _are_reciprocal(larger, others[0]):
            cause = _("%(lower)s conflicts with its mirror cell, %(upper)s in row %(row)d (%(label)s)")
            values = {
                "lower": lower.text,
                "upper": upper.text,
                "row": upper.given.row.number,
                "label": self._label(upper.given),
            }
            self.problems.append(self._at(lower.given, cause % values))
        if not others and larger.ratio < 0.11:
            self.problems.append(self._at(larger.given, _("%s is off the scale of 1/9 to 9") % larger.text))
        return larger

    def is_upper_half_sound(self, givens: Sequence[Given]) -> bool:
        upper, seen = _Reader(self.table, True), set()
        for given in givens:
            group, first, second = given.labels
            if first != second and (given.expert, group, second, first) not in seen:
                seen.add((given.expert, *given.labels))
                upper.take(given)
        for cells in upper.pairs.values():
            upper.settle(*cells.values())
        return not upper.problems

    def _label(self, given: Given) -> str:
        first, second = given.labels[1:]
        if self.are_matrices and not given.expert.name:
            return first
        return f"{given.expert.name or _('Expert')}: {first}, {second}"

    def _at(self, given: Given, cause: object, remedy: str = "") -> Problem:
        return self.table.at(given.row, given.columns[0], cause, self._label(given), remedy)


def _are_reciprocal(larger: Judgment, smaller: Judgment) -> bool:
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
