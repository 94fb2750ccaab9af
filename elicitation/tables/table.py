"""A table as a header and rows of text, found among the cells of a sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from elicitation.tables.cells import fold, tidy
from hra_core import InputError


class TableError(InputError):
    """Everything that is wrong with a table, one sentence each."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """Rows are as wide as the header. `notices` says what was assumed or skipped in reading."""

    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notices: tuple[str, ...] = ()


def find_table(grid: Iterable[Sequence[str]], notices: Sequence[str] = ()) -> Table:
    """Drop blank rows and columns, and any title above the header."""
    numbered = (Row(number, tuple(map(tidy, cells))) for number, cells in enumerate(grid, start=1))
    rows = [row for row in numbered if any(row.cells)]
    if not rows:
        raise TableError(_("The file is empty."))
    widest = max(map(_filled, rows))
    start = next(index for index, row in enumerate(rows) if not _is_title(row, widest))
    skipped = [
        _("Row %(row)d (“%(text)s”) was taken as a title and skipped.")
        % {"row": row.number, "text": next(filter(None, row.cells))}
        for row in rows[:start]
    ]
    used = sorted({column for row in rows[start:] for column, cell in enumerate(row.cells) if cell})
    header, *body = (
        Row(row.number, tuple(row.cells[column] if column < len(row.cells) else "" for column in used))
        for row in rows[start:]
    )
    # Files that were joined together repeat their header.
    body = [row for row in body if row.cells != header.cells]
    if not body:
        raise TableError(_("The table has a header but no rows under it."))
    return Table(header.cells, tuple(body), (*notices, *skipped))


def repeated(labels: Iterable[str]) -> list[str]:
    """The labels that occur more than once, whatever their letter case."""
    seen: set[str] = set()
    twice: dict[str, str] = {}
    for label in filter(None, labels):
        if fold(label) in seen:
            twice.setdefault(fold(label), label)
        seen.add(fold(label))
    return list(twice.values())


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_title(row: Row, widest: int) -> bool:
    if widest == 2:
        return _filled(row) == 1 and bool(row.cells[0])
    return _filled(row) <= 2 and _filled(row) < widest - 1
