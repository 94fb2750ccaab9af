"""A table as a header and rows of text, found among the cells of a sheet."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import INVISIBLE, fold, repeated, tidy
from hra_core import InputError

ASIDE = re.compile(r"((grand )?totals?|sum|mean|average|median|remarks?|comments?|notes?|description):?")


class TableError(InputError):
    """Everything that is wrong with a table, one sentence each."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class Ambiguity(TableError):  # noqa: N818
    """A table that can be read in several ways. A page asks `question`; a command names its `option`."""

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        advice = _("Say which with --%(option)s: %(choices)s.") % {
            "option": option,
            "choices": ", ".join(choices),
        }
        super().__init__(f"{question} {advice}")
        self.question, self.option, self.choices = question, option, choices


@dataclass(frozen=True)
class Row:
    """`cells` are tidied onto one line, and `raw` are as they were written."""

    number: int
    cells: tuple[str, ...]
    raw: Sequence[str] = ()

    def text(self, column: int) -> str:
        """A cell with its line breaks."""
        return INVISIBLE.sub("", "\n".join((self.raw or self.cells)[column].splitlines())).strip()

    def only(self, columns: Sequence[int]) -> "Row":
        cells, raw = (
            [part[at] if at < len(part) else "" for at in columns]
            for part in (self.cells, self.raw or self.cells)
        )
        return Row(self.number, tuple(cells), raw)


@dataclass(frozen=True)
class Table:
    """Rows are as wide as the header. `notices` says what was assumed or skipped in reading."""

    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notices: tuple[str, ...] = ()

    def column(self, *names: str, besides: Collection[int | None] = ()) -> int | None:
        """The column with one of these lower-case names, whatever its case, underscores or final colon."""
        for index, label in enumerate(self.header):
            if index not in besides and {fold(label), fold(label.replace("_", " ")).removesuffix(":")} & set(
                names
            ):
                return index
        return None

    def at(self, row: Row, column: int, cause: object, label: str = "") -> str:
        """A problem, placed by its row and column."""
        place = {
            "row": row.number,
            "label": label or next(filter(None, row.cells)),
            "column": self.header[column],
            "cause": cause,
        }
        return _("Row %(row)d (%(label)s), column “%(column)s”: %(cause)s.") % place

    def with_first(self, column: int) -> "Table":
        order = [column, *(at for at in range(len(self.header)) if at != column)]
        return Table(
            tuple(self.header[at] for at in order), tuple(row.only(order) for row in self.rows), self.notices
        )

    def require_distinct_columns(self) -> None:
        if len(self.header) < 2:
            raise TableError(
                _("The table has one column. Separate its cells with commas, semicolons or tabs.")
            )
        if twice := repeated(self.header):
            raise TableError(
                *(_("Two columns are named “%s”. Give each its own name.") % name for name in twice)
            )


def require_cells(count: int) -> None:
    if count > limits.CELLS:
        raise TableError(_("The table has more than %s cells.") % f"{limits.CELLS:,}")


def is_aside(label: str) -> bool:
    """Whether a row or column of this name holds totals or remarks, which would pass for data."""
    return bool(ASIDE.fullmatch(fold(label)))


def find_table(grid: Iterable[Sequence[str]], notices: Sequence[str] = ()) -> Table:
    """Drop blank rows and columns, and any title above the header."""
    numbered = (Row(number, tuple(map(tidy, cells)), cells) for number, cells in enumerate(grid, start=1))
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
    require_cells(len(used) * len(rows))
    header, *body = (row.only(used) for row in rows[start:])
    # Files that were joined together repeat their header.
    body = [row for row in body if row.cells != header.cells]
    if not body:
        raise TableError(_("The table has a header but no rows under it."))
    return Table(header.cells, tuple(body), (*notices, *skipped))


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_title(row: Row, widest: int) -> bool:
    if widest == 2:
        return _filled(row) == 1 and bool(row.cells[0])
    return _filled(row) <= 2 and _filled(row) < widest - 1
