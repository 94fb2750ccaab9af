"""A table of marks: factors down the side and experts along the top, or the other way round."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold, repeated
from elicitation.tables.cells import NUMBER, read_mark
from elicitation.tables.layouts import Layout
from elicitation.tables.table import Ambiguity, Row, Table, TableError, is_aside

Direction = Literal["rows", "columns"]

EXPERT = re.compile(r"(expert|rater|judge|respondent|assessor|panell?ist|participant)s?(?![a-z])")
FACTOR = re.compile(r"((reliability|risk) )?(factor|item|criterion|criteria|question|psf)s?(?![a-z])")


@dataclass(frozen=True)
class MarksTable:
    """`marks` has a row per factor, whichever way round the file was."""

    factors: list[str]
    experts: list[str]
    marks: list[list[float | None]]
    notices: list[str]


def read_marks(
    table: Table, *, lowest: float, highest: float, experts_in: Direction | None = None
) -> MarksTable:
    layout = Layout(table, ["Factor"], ["Mark"])
    if layout.is_from_form or (layout.is_list and layout.people):
        return _gathered(layout, lowest, highest)
    table = _labels_and_marks(table)
    down, across = [row.cells[0] for row in table.rows], list(table.header[1:])
    problems = list(_label_problems(table))
    marks: list[list[float | None]] = []
    for row in table.rows:
        marks.append([])
        for column, cell in enumerate(row.cells[1:], start=1):
            try:
                marks[-1].append(read_mark(cell, lowest, highest))
            except ValueError as cause:
                problems.append(table.at(row, column, cause))
    if problems:
        raise TableError(*problems)

    if (experts_in or _direction(table.header[0], down, across)) == "rows":
        down, across, marks = across, down, [list(column) for column in zip(*marks, strict=True)]
    return _within_limits(MarksTable(down, across, marks, list(table.notices)))


def _gathered(layout: Layout, lowest: float, highest: float) -> MarksTable:
    factors, experts, problems = Labels(), Labels(), []
    marks: dict[tuple[int, int], float | None] = {}
    for given in layout.read():
        place = factors(given.labels[0]), experts(given.expert)
        try:
            if place in marks or not (given.labels[0] and given.expert):
                raise ValueError(
                    _("this expert has this factor twice") if place in marks else _("give a name")
                )
            marks[place] = read_mark(given.cells[0], lowest, highest)
        except ValueError as cause:
            problems.append(given.problem(layout.table, cause))
    if problems or not marks:
        raise TableError(*problems or [_("The table holds totals or remarks, but no expert's marks.")])
    _within_limits(MarksTable(factors.names, experts.names, [], []))
    rows = [[marks.get((f, e)) for e in range(len(experts.names))] for f in range(len(factors.names))]
    return MarksTable(factors.names, experts.names, rows, layout.notices)


def _within_limits(found: MarksTable) -> MarksTable:
    down, across = found.factors, found.experts
    if len(down) > limits.FACTORS or len(across) > limits.EXPERTS:
        raise TableError(
            _("The table has %(n)d factors and %(m)d experts; the limits are %(max_n)d and %(max_m)d.")
            % {"n": len(down), "m": len(across), "max_n": limits.FACTORS, "max_m": limits.EXPERTS}
        )
    return found


def with_corner(table: Table, factors: Collection[str], experts_in: str | None) -> Table:
    """Name the first column for what it lists, which the study's own factors may tell."""
    layout = Layout(table, ["Factor"], ["Mark"])
    if layout.is_from_form or layout.is_list:
        return table
    table, known = _labels_and_marks(table), set(map(fold, factors))
    down, across = [row.cells[0] for row in table.rows], list(table.header[1:])
    if problems := list(_label_problems(table)):
        raise TableError(*problems)
    are_factors = [bool(known.intersection(map(fold, labels))) for labels in (down, across)]
    if are_factors[0] != are_factors[1]:
        experts_in = "columns" if are_factors[0] else "rows"
    corner = "Expert" if (experts_in or _direction(table.header[0], down, across)) == "rows" else "Factor"
    return Table((corner, *across), table.rows, table.notices)


def _labels_and_marks(table: Table) -> Table:
    """Put the labels first, and drop totals and remarks, which would pass for a factor or an expert."""
    titled = [
        i for i, label in enumerate(table.header) if any(p.fullmatch(fold(label)) for p in (FACTOR, EXPERT))
    ]
    labels = titled[0] if len(titled) == 1 else 0
    others = [index for index in range(len(table.header)) if index != labels]
    kept = [labels, *(index for index in others if not is_aside(table.header[index]))]
    rows = tuple(
        Row(row.number, tuple(row.cells[index] for index in kept))
        for row in table.rows
        if not is_aside(row.cells[labels])
    )
    if not rows or len(kept) < 2:
        raise TableError(_("The table holds totals or remarks, but no expert's marks."))
    skipped = filter(
        is_aside, [*(table.header[i] for i in others), *(row.cells[labels] for row in table.rows)]
    )
    notices = [_("“%s” is neither a factor nor an expert, and was skipped.") % label for label in skipped]
    return Table(tuple(table.header[index] for index in kept), rows, (*table.notices, *notices))


def _label_problems(table: Table) -> Iterator[str]:
    corner, *across = table.header
    if corner and not _kind([corner]) and all(NUMBER.fullmatch(label) for label in across):
        yield _("The first row (%s) holds marks. Add a header row that names the columns.") % corner
        return
    for column, label in enumerate(across, start=1):
        if not label:
            row = next(row for row in table.rows if row.cells[column])
            yield _("Row %(row)d has “%(cell)s” in column %(column)d, which has no name in the header.") % {
                "row": row.number,
                "cell": row.cells[column],
                "column": column + 1,
            }
    for row in table.rows:
        if not row.cells[0]:
            yield _("Row %d has no name in its first cell.") % row.number
    for label in repeated(row.cells[0] for row in table.rows):
        yield _("Two rows are named “%s”. Give each its own name.") % label


def _kind(labels: Sequence[str]) -> str | None:
    for kind, pattern in (("experts", EXPERT), ("factors", FACTOR)):
        if all(pattern.match(fold(label)) for label in labels):
            return kind
    return None


def _direction(corner: str, down: list[str], across: list[str]) -> Direction:
    """Where the experts are, if the labels say so and don't contradict each other."""
    # A corner such as "Factor \ Expert" names the rows first.
    in_rows = {
        _kind([corner]),
        _kind(down),
        {"experts": "factors", "factors": "experts"}.get(_kind(across) or ""),
    }
    if in_rows - {None} == {"experts"}:
        return "rows"
    if in_rows - {None} == {"factors"}:
        return "columns"
    question = _("It is not clear whether the rows (%(rows)d) or the columns (%(columns)d) are the experts.")
    raise Ambiguity(
        question % {"rows": len(down), "columns": len(across)},
        "experts-in",
        {
            "rows": _("The rows: %s…") % ", ".join(down[:3]),
            "columns": _("The columns: %s…") % ", ".join(across[:3]),
        },
    )
