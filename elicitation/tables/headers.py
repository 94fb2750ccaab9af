"""Finding the header among a sheet's rows: under any title, and perhaps on several rows."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold, tidy
from elicitation.rules.limits import Sizes
from elicitation.tables.cells import is_blank, is_figure
from elicitation.tables.choices import LEFT_OUT, Choices
from elicitation.tables.problems import TableError, some
from elicitation.tables.sizes import require_size
from elicitation.tables.table import HEADER, Role, Row, Table
from elicitation.tables.words import plain

NO_ANSWER = re.compile(r"[-−](9{3,}([.,]\d+)?|9[.,]99\d*[eE]\+?0*2)")
ONLY_A_BOX = ("", "response", "open-ended response")
ROWS_SAMPLED, MOST_HEADER_ROWS = 20, 3


def find_table(
    cells: Iterable[Sequence[str]], choices: Choices, sizes: Sizes, notices: Sequence[str] = ()
) -> Table:
    """Drop blank rows and columns, find the header, and apply the roles that the analyst has chosen."""
    tidied = _Tidied(choices)
    grid, places = _trimmed(list(tidied.rows(cells)), sizes)
    table = Table(("",) * len(places), grid, grid, places, choices, notices=[*notices])
    if tidied.codes:
        table.notices.append(
            _("Read as a code for “no answer”: %s.") % some(sorted(tidied.codes))
            + " "
            + choices.advice(
                _("To keep them as numbers, give “none” as the code for no answer."),
                _("To keep them as numbers, give --blank none."),
            )
        )
    if choices.header_row != 0:
        _take_header(table)
    _apply_choices(table)
    return table


def without_header(table: Table) -> None:
    """For a list whose first row turns out to be one of its entries."""
    table.header, table.codes, table.rows, table.row_roles = ("",) * len(table.header), (), table.grid, {}
    _apply_choices(table)


class _Tidied(dict[str, str]):
    """Each distinct cell is tidied, and held in memory, once."""

    def __init__(self, choices: Choices) -> None:
        self.code, self.codes = fold(choices.blank), set[str]()

    def __missing__(self, cell: str) -> str:
        text = tidy(cell)
        if (
            self.code != "none"
            and text
            and (NO_ANSWER.fullmatch(text) or (self.code and fold(text) == self.code))
        ):
            self.codes.add(text)
            text = "n/a"
        self[cell] = text
        return text

    def rows(self, cells: Iterable[Sequence[str]]) -> Iterator[Row]:
        for number, raw in enumerate(cells, start=1):
            if any(raw) and any(tidied := tuple(map(self.__getitem__, raw))):
                is_same = tidied == tuple(raw)
                if not is_same and self.codes:
                    raw = [new if new == "n/a" else old for old, new in zip(raw, tidied, strict=True)]
                yield Row(number, tidied, () if is_same else raw)


def _trimmed(rows: list[Row], sizes: Sizes) -> tuple[list[Row], list[int]]:
    if not rows:
        raise TableError(_("The file is empty."))
    widest, filled = max(len(row.cells) for row in rows), set[int]()
    for row in rows:
        filled.update(itertools.compress(range(widest), row.cells))
        if len(filled) == widest:
            break
    used = sorted(filled)
    require_size(len(rows), len(used) * len(rows), sizes)

    def only(cells: Sequence[str]) -> tuple[str, ...]:
        return tuple(cells[at] if at < len(cells) else "" for at in used) if cells else ()

    return [
        row if len(row.cells) == widest == len(used) else Row(row.number, only(row.cells), only(row.raw))
        for row in rows
    ], [at + 1 for at in used]


def _take_header(table: Table) -> None:
    grid, wanted = table.grid, table.choices.header_row
    widest = max(map(_filled, grid[:1000]))
    start = next(
        (
            at
            for at, row in enumerate(grid)
            if (row.number >= wanted if wanted else not _is_title(row, widest))
        ),
        None,
    )
    if start is None:
        raise TableError(_("There is no row %d to take as the header.") % (wanted or 0))
    table.row_roles = {row.number: Role(LEFT_OUT, _("above the header")) for row in grid[:start]}
    table.header, end = grid[start].cells, start + 1
    table.row_roles[grid[start].number] = Role(HEADER, _("it names the columns"))
    while end < min(len(grid), start + MOST_HEADER_ROWS) and _continues_header(table, end):
        table.row_roles[grid[end].number] = _join(table, grid[end].cells)
        end += 1
    # Files that were joined together repeat their header.
    headers = {row.cells for row in grid[start:end]}
    table.rows = [row for row in grid[end:] if row.cells not in headers]
    # A column that only a title stands in holds nothing.
    for at, heading in enumerate(table.header):
        if start and not heading and not any(row.cells[at] for row in table.rows):
            table.give(at, LEFT_OUT, _("empty"))


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _is_title(row: Row, widest: int) -> bool:
    if widest == 2:
        return _filled(row) == 1 and bool(row.cells[0])
    return _filled(row) <= 2 and _filled(row) < widest - 1


def _continues_header(table: Table, at: int) -> bool:
    """A row of words, where the rows below have figures or the header has merged cells."""
    row, below = table.grid[at], table.grid[at + 1 : at + 1 + ROWS_SAMPLED]
    if table.choices.rows.get(row.number) or not below:
        return False
    if all(cell.startswith("{") for cell in row.cells if cell) and "ImportId" in row.label:
        return True
    said = [n for n, cell in enumerate(row.cells) if not is_blank(cell)]
    if not said or any(is_figure(row.cells[n]) for n in said):
        return False

    def has_figures(n: int) -> bool:
        return is_figure(below[-1].cells[n])

    echoes = sum(plain(row.cells[n]) == plain(table.header[n]) for n in said)
    if row.cells[0]:
        return row.cells != table.header and (
            echoes > 1 or (has_figures(0) and sum(map(has_figures, said)) > 1)
        )
    return bool(below[0].cells[0] or below[-1].cells[0]) and (
        has_figures(0) or all(map(has_figures, said)) or any(not table.header[n] for n in said)
    )


def _join(table: Table, cells: Sequence[str]) -> Role:
    first = table.header
    if cells[0].startswith("{"):
        return Role(LEFT_OUT, _("the survey tool's own codes"))
    if all(first) and all(cells):
        table.codes, table.header = first, tuple(cells)
        return Role(HEADER, _("it words the questions"))
    joined, question = [], ""
    for at, (above, item) in enumerate(zip(first, cells, strict=True)):
        question = above or question
        is_merged = not above or first[at + 1 : at + 2] in (("",), (above,)) or first[at - 1 : at] == (above,)
        if fold(item) in ONLY_A_BOX or not is_merged:
            joined.append(above)
        else:
            joined.append(f"{question} [{item}]" if question else item)
    table.header = tuple(joined)
    return (
        Role(LEFT_OUT, _("words under the header"))
        if table.header == first
        else Role(HEADER, _("it names the items"))
    )


def _apply_choices(table: Table) -> None:
    choices, rows = table.choices, dict(table.choices.rows)
    table.chosen = {at: choices.columns[n] for at, n in enumerate(table.places) if n in choices.columns}
    for name, role in choices.named.items():
        columns = [
            at for at in range(len(table.header)) if fold(name) in (*table.names(at), fold(table.title(at)))
        ]
        labelled = (
            [] if columns else [row.number for row in table.grid if fold(name) in map(fold, row.cells[:3])]
        )
        if not columns and not labelled:
            raise TableError(_("No column or row is named “%s”.") % name)
        table.chosen |= dict.fromkeys(columns, role)
        rows |= dict.fromkeys(labelled, role)
    for at, role in table.chosen.items():
        table.give(at, role, _("you said so"))
    table.kept_rows = {number for number, role in rows.items() if role != LEFT_OUT}
    table.skip({number: _("you said so") for number, role in rows.items() if role == LEFT_OUT})
