"""Finding pairwise matrices among a sheet's rows: with or without row names, one or many."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold, repeated
from elicitation.tables import words
from elicitation.tables.cells import is_blank, is_figure, read_quantity
from elicitation.tables.choices import LEFT_OUT, USED
from elicitation.tables.layouts import Given
from elicitation.tables.people import Person
from elicitation.tables.problems import TableError, some
from elicitation.tables.screening import is_running
from elicitation.tables.table import HEADER, Role, Row, Table

# What a spreadsheet makes of 1/3: a date cell, its serial number, 3-Jan, 01-Mar, 01. Mrz or 1/3/2026.
DATE = re.compile(
    r"\d{4}-\d\d-\d\d([ T][\d:]+)?|[3-5]\d{4}|\d\d?[-./ ]+[^\W\d]{3,}\.?([-./ ]\d{2,4})?"
    r"|[^\W\d]{3,}[-./ ]+\d\d?|\d\d?[-./]\d\d?[-./]\d{2,4}"
)
# AHP-OS writes this after the name of a group of items.
NODE = re.compile(r"\d+x\d+ decision matrix")
POOLED = words.pattern(
    r"consolidated|aggregat|combined|pooled|group (result|matrix)|geometric mean|normali[sz]ed"
)
MOST_ROWS = 100_000
# Gives the names of a group's items, for a matrix that has none.
Namer = Callable[[str, int], Sequence[str]]


@dataclass
class _Part:
    """A run of rows with figures, and what stands above it."""

    names: Row | None
    title: str = ""
    expert: str = ""
    group: str = ""
    rows: list[Row] = field(default_factory=list)


@dataclass
class _Matrix:
    """`rows` and `columns` are in the order of `items`."""

    part: _Part
    items: Sequence[str]
    rows: Sequence[Row]
    columns: Sequence[int]
    label: int | None = None
    expert: str = ""
    group: str = ""

    def ratios(self) -> list[float]:
        return [_number(row.cells[at]) for row in self.rows for at in self.columns]


def numbered_items(group: str, count: int) -> Sequence[str]:
    return [_("Item %d") % number for number in range(1, count + 1)]


def given_in_matrices(table: Table, namer: Namer = numbered_items) -> list[Given]:
    """Every cell of every matrix, labelled by group, row and column."""
    if len(table.grid) > MOST_ROWS:
        raise TableError(_hint())
    table.roles = {at: role for at, role in table.roles.items() if at in table.chosen}
    matrices = _only_answers(
        [m for part in _parts(table) for m in _labelled(table, part) or _bare(part, namer)], table
    )
    if not matrices:
        raise TableError(_hint())
    _name_groups_and_experts(matrices, table)
    _account(table, matrices)
    return [
        Given(row, [at], Person(matrix.expert), (matrix.group, first, second), (row.cells[at],))
        for matrix in matrices
        for a, (first, row) in enumerate(zip(matrix.items, matrix.rows, strict=True))
        for b, (second, at) in enumerate(zip(matrix.items, matrix.columns, strict=True))
        if b > a or not table.choices.triangle
    ]


def _hint() -> str:
    return _(
        "Give a square matrix with the same names on both sides, or the columns First, Second and Ratio."
    )


def _number(cell: str) -> float:
    try:
        return read_quantity(cell, largest=9) or math.nan
    except ValueError:
        return math.nan


def _parts(table: Table) -> Iterator[_Part]:
    part = _Part(None)
    skipped = {n for n, role in table.row_roles.items() if role.reason == _("you said so")}
    for row in table.grid:
        if row.number in skipped or row.number < (table.choices.header_row or 0):
            continue
        filled = [cell for cell in row.cells if not is_blank(cell)]
        is_numbered = (
            not part.rows
            and row.cells == table.header
            and is_running(row.cells[1:])
            and not is_figure(row.cells[0])
        )
        is_item = (
            part.names and filled and fold(filled[0]) in map(fold, part.names.cells[1:] or ())
        ) or False
        if len(filled) == 2 and fold(filled[0]).rstrip(":") in words.EXPERT:
            new = _Part(part.names, expert=filled[1])
        elif len(filled) == 3 and NODE.fullmatch(filled[2]):
            is_named = bool(part.names and part.names.cells[0] == "Alternatives")
            new = _Part(part.names if is_named else None, expert=part.expert, group=filled[1])
        elif (
            (any(map(is_figure, filled)) and not is_numbered)
            or not filled
            or (is_item and not _are_names(filled))
        ):
            part.rows.append(row)
            continue
        elif len(filled) == 1:
            new = _Part(part.names, title=filled[0], expert=part.expert)
        else:
            new = _Part(row, "" if part.rows else part.title, part.expert, "" if part.rows else part.group)
        yield part
        part = new
    yield part


def _are_names(filled: Sequence[str]) -> bool:
    return (len(filled) > 1 and not any(map(DATE.fullmatch, filled[1:]))) or len(filled) > 2


def _labelled(table: Table, part: _Part) -> list[_Matrix]:
    """The matrices whose rows are named like their columns. With a column of experts there may be several."""
    if not part.names or not part.rows:
        return []
    names, free = part.names.cells, table.candidates()
    folded = list(map(fold, names))
    counts = {
        at: sum(_is_among(row.cells[at], folded, at) for row in part.rows) for at in free[:3] + free[-1:]
    }
    if not counts.get(label := max(counts, key=counts.__getitem__, default=0)):
        return []
    who = table.having("Expert")
    if who is None:
        who = next(
            (
                at
                for at in free
                if (at < label and not any(is_figure(r.cells[at]) for r in part.rows))
                or (fold(names[at]) in words.EXPERT and at != label)
            ),
            None,
        )
    by_expert: dict[str, list[Row]] = {}
    expert = ""
    for row in part.rows:
        expert = (who is not None and row.cells[who]) or expert
        by_expert.setdefault(expert, []).append(row)
    if len({fold(row.cells[label]) for row in part.rows}) == len(part.rows):
        by_expert = {expert if len(by_expert) == 1 else "": part.rows}
    columns = [at for at in free if at not in (label, who)]
    matrices = [_square(table, part, rows, label, columns) for rows in by_expert.values()]
    for matrix, expert in zip(matrices, by_expert, strict=True):
        matrix.expert = expert
    if who is not None and any(by_expert):
        table.give(who, "Expert", _("it names the experts"))
    return matrices


def _is_among(cell: str, names: Sequence[str], besides: int) -> bool:
    return bool(cell) and fold(cell) in (*names[:besides], *names[besides + 1 :])


def _square(table: Table, part: _Part, rows: Sequence[Row], label: int, columns: Sequence[int]) -> _Matrix:
    """A row or column with no namesake is left out if it was worked out, and refused if it was judged."""
    assert part.names
    names, problems = part.names.cells, []
    across = {fold(names[at]): at for at in reversed(columns) if names[at]}
    down: dict[str, Row] = {}
    for row in rows:
        name = fold(row.cells[label])
        if name in across and name not in down and not words.is_aside(name):
            down[name] = row
        elif name in down:
            problems.append(_("Two rows are named “%s”.") % row.cells[label])
        elif _is_judged([row.cells[at] for at in columns], name):
            values = {"row": row.number, "name": row.cells[label]}
            problems.append(_("Row %(row)d (“%(name)s”) has no column of that name.") % values)
    used = sorted(across[name] for name in down)
    for at in columns:
        cells = [row.cells[at] for row in down.values()]
        if at not in used and (
            _is_judged(["1", *cells], fold(names[at]))
            or (names[at] and not any(cells) and not _is_summary(fold(names[at])))
        ):
            problems.append(_("Column “%s” has no row of that name.") % (names[at] or table.title(at)))
    if problems:
        raise TableError(_hint(), *problems[:20])
    return _Matrix(part, [names[at] for at in used], [down[fold(names[at])] for at in used], used, label)


def _is_summary(name: str) -> bool:
    return words.is_aside(name) or bool(words.STATISTIC.fullmatch(name) or words.NUMBERING.fullmatch(name))


def _is_judged(cells: Sequence[str], name: str) -> bool:
    """Whether these are steps of the scale, which weights and totals hardly ever all are."""
    numbers = [_number(cell) for cell in cells if not is_blank(cell)]
    are_steps = all(
        0.1 < n < 9.1 and abs((step := max(n, 1 / n)) - round(step)) < 0.01 * step for n in numbers
    )
    is_whole = abs(sum(numbers) - 1) < 0.01 and len(numbers) > 1
    return 1 in numbers and are_steps and not is_whole and not _is_summary(name)


def _bare(part: _Part, namer: Namer) -> list[_Matrix]:
    """A matrix without row names is known by the ones on its diagonal."""
    for start, first in enumerate(part.rows[:3]):
        left = next((at for at, cell in enumerate(first.cells) if cell), 0)
        size = 0
        for row in part.rows[start : start + len(first.cells) - left]:
            if _number(row.cells[left + size]) != 1:
                break
            size += 1
        names = [cell for cell in part.names.cells if cell] if part.names else []
        names = names[1:] if names[:1] == ["Alternatives"] else names
        own = [name for name in names if not _is_summary(fold(name))]
        is_whole = (
            size == len(own)
            or (len(names) == size + 1)
            or (not names and size == sum(map(bool, first.cells)))
        )
        if size > 1 and is_whole:
            items = names[:size] or namer(part.group, size)
            return [_Matrix(part, items, part.rows[start : start + size], range(left, left + size))]
    return []


def _only_answers(matrices: list[_Matrix], table: Table) -> list[_Matrix]:
    """A sheet often ends with the normalised matrix, or with the panel's own."""
    kept: list[_Matrix] = []
    for matrix in matrices:
        alike, ratios = [m.ratios() for m in kept[-50:] if m.items == matrix.items], matrix.ratios()
        corner = matrix.part.names.cells[matrix.label or 0] if matrix.part.names else ""
        is_named = any(
            POOLED.search(fold(n)) or words.is_aside(n)
            for n in (matrix.part.title, corner, matrix.expert, matrix.part.expert)
        )
        is_scaled = all(n < 1 for n in ratios)
        is_mean = (
            len(alike) > 1
            and ratios not in alike
            and not _is_judged([str(n) for n in ratios], "")
            and all(
                math.isclose(own, math.prod(others) ** (1 / len(alike)), abs_tol=0.011)
                for own, *others in zip(ratios, *alike, strict=True)
            )
        )
        is_kept = matrix.rows and matrix.rows[0].number in table.kept_rows
        if is_kept or not (alike and (is_named or is_scaled or is_mean)):
            kept.append(matrix)
    return [matrix for matrix in kept if matrix.items]


def _name_groups_and_experts(matrices: Sequence[_Matrix], table: Table) -> None:
    """Matrices of the same items are different experts'. Those of other items are another group's."""
    groups: list[list[_Matrix]] = []
    for matrix in matrices:
        items = set(map(fold, matrix.items))
        same = (
            g for g in groups if g[0].part.group == matrix.part.group and items & set(map(fold, g[0].items))
        )
        if own := next(same, None):
            own.append(matrix)
        else:
            groups.append([matrix])
    for group in groups:
        corners = [m.part.names.cells[m.label] if m.part.names and m.label is not None else "" for m in group]
        numbered = [_("Expert %d") % number for number in range(1, len(group) + 1)]
        candidates = [
            [m.expert or m.part.expert for m in group],
            corners,
            [m.part.title for m in group],
            numbered,
        ]
        names = (
            candidates[0] if len(group) == 1 else next(n for n in candidates if all(n) and not repeated(n))
        )
        for matrix, name in zip(group, names, strict=True):
            matrix.expert = name
            matrix.group = group[0].part.group or (some(group[0].items, 3) if len(groups) > 1 else "")
    if len(experts := list(dict.fromkeys(matrix.expert for matrix in matrices))) > 1:
        table.notices.append(_("Each matrix was read as one expert's: %s.") % some(experts))


def _account(table: Table, matrices: Sequence[_Matrix]) -> None:
    first, used = matrices[0], {row.number for matrix in matrices for row in matrix.rows}
    headers = {matrix.part.names.number for matrix in matrices if matrix.part.names}
    named = dict(zip(first.columns, first.items, strict=True))
    own = (
        first.part.names.cells if first.part.names and first.label is not None else ("",) * len(table.header)
    )
    table.header = tuple(named.get(at, name) for at, name in enumerate(own))
    table.row_roles = {
        row.number: Role(HEADER, _("it names the columns"))
        if row.number in headers
        else Role(LEFT_OUT, _("not part of a matrix of answers"))
        for row in table.grid
        if row.number not in used
    }
    table.offer("Expert", "Item")
    for matrix in matrices:
        if matrix.label is not None:
            table.give(matrix.label, "Item", _("it names the rows"))
        for at in matrix.columns:
            table.give(at, USED, _("it holds answers"))
    for at in table.free():
        table.give(at, LEFT_OUT, _("not part of a matrix of answers"))
