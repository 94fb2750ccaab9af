"""A table as a header and rows of text, and the account of what each column and row was taken for."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from elicitation.rules.labels import INVISIBLE, fold, repeated
from elicitation.tables.choices import LEFT_OUT, USED, Choices
from elicitation.tables.problems import Ambiguity, Problem, TableError, clipped, some
from elicitation.tables.words import is_aside, plain

HEADER = "Header"


class Row(NamedTuple):
    """`cells` are tidied onto one line, and `raw` are as they were written, where that differs."""

    number: int
    cells: tuple[str, ...]
    raw: Sequence[str] = ()

    def text(self, column: int) -> str:
        """A cell with its line breaks."""
        if not self.raw:
            return self.cells[column]
        return INVISIBLE.sub("", "\n".join(self.raw[column].splitlines())).strip()

    @property
    def label(self) -> str:
        return next(filter(None, self.cells), "")


class Role(NamedTuple):
    name: str
    reason: str


@dataclass
class Table:
    """Rows are as wide as the header. `grid` has every row that holds anything, and `rows` those of data.

    `places` are the columns' numbers in the sheet, and `codes` their headings in a survey tool's first header
    row. A reader gives the columns their `roles`, and rows that are not data their `row_roles`, by number.
    """

    header: tuple[str, ...]
    rows: Sequence[Row]
    grid: Sequence[Row]
    places: Sequence[int]
    choices: Choices
    codes: Sequence[str] = ()
    sheets: Sequence[str] = ()
    notices: list[str] = field(default_factory=list)
    roles: dict[int, Role] = field(default_factory=dict)
    row_roles: dict[int, Role] = field(default_factory=dict)
    # The roles that a reader has looked for, and so the ones that the analyst can give.
    offered: list[str] = field(default_factory=list)
    chosen: dict[int, str] = field(default_factory=dict)
    kept_rows: set[int] = field(default_factory=set)

    def find(self, names: Collection[str]) -> int | None:
        """The first column without a role that has one of these folded names."""
        return next((at for at in self.free() if any(name in names for name in self.names(at))), None)

    def names(self, at: int) -> Iterator[str]:
        for heading in (self.header[at], *self.codes[at : at + 1]):
            yield from (fold(heading), plain(heading))

    def claim(self, role: str, names: Collection[str] = ()) -> int | None:
        """The column that has this role, or else is headed by it or by one of `names`."""
        self.offer(role)
        if (at := self.having(role)) is None and (at := self.find({fold(role)})) is None:
            at = self.find(names)
        if at is not None and at not in self.roles:
            self.give(at, role, _("its heading says so"))
        return at

    def having(self, role: str) -> int | None:
        return next((at for at, own in self.roles.items() if own.name == role), None)

    def offer(self, *roles: str) -> None:
        self.offered += [role for role in roles if role not in self.offered]

    def give(self, at: int, role: str, reason: str) -> None:
        self.roles[at] = Role(role, reason)

    def free(self) -> list[int]:
        return [at for at in range(len(self.header)) if at not in self.roles]

    def candidates(self) -> list[int]:
        """The columns that may hold answers."""
        self.offer(USED)
        return [at for at in range(len(self.header)) if at not in self.roles or self.roles[at].name == USED]

    def leave_the_rest(self) -> None:
        """Call once every column that is wanted has its role."""
        for at, role in self.chosen.items():
            if role not in (*self.offered, LEFT_OUT):
                values = {"name": self.title(at), "role": role, "roles": ", ".join(self.offered)}
                raise TableError(
                    _("“%(name)s” cannot be “%(role)s”. The roles here are: %(roles)s.") % values
                )
        if twice := repeated(role for role in self.chosen.values() if role not in (USED, LEFT_OUT)):
            raise TableError(_("Only one column can be “%s”.") % twice[0])
        for at in self.free():
            if any(fold(self.header[at]) == fold(self.header[n]) != "" for n in self._used()):
                raise TableError(_("Two columns are named “%s”. Give each its own name.") % self.header[at])
            self.give(at, LEFT_OUT, _("not needed here"))

    def skip(self, reasons: dict[int, str]) -> None:
        """Leave out these rows, by their numbers, except those that the analyst has said to keep."""
        gone = {n: Role(LEFT_OUT, reason) for n, reason in reasons.items() if n not in self.kept_rows}
        if gone:
            self.row_roles |= gone
            self.rows = [row for row in self.rows if row.number not in gone]

    def skip_totals(self, label: int) -> None:
        """Leave out the rows whose label, in this column or else their first cell, says total or remarks."""
        self.skip(
            {
                row.number: _("totals or remarks")
                for row in self.rows
                if is_aside(row.cells[label] or row.label)
            }
        )

    def values(self, at: int) -> list[str]:
        return [row.cells[at] for row in self.rows]

    def title(self, at: int) -> str:
        return self.header[at] or _("column %d") % self.places[at]

    def at(self, row: Row, column: int, cause: object, label: str = "", remedy: str = "") -> Problem:
        """A problem, placed by its row and column."""
        place = {
            "row": row.number,
            "label": clipped(label or row.label),
            "column": clipped(self.title(column)),
        }
        where = _("Row %(row)d (%(label)s), column “%(column)s”") % place
        return Problem.of(where, str(cause)[:500].rstrip("."), row.cells[column], remedy)

    def doubt(self, name: str, suspicion: str, option: str) -> Ambiguity:
        """Asks whether a column or a row holds answers."""
        return Ambiguity(
            _("“%(name)s” may not hold answers: %(suspicion)s.") % {"name": name, "suspicion": suspicion},
            option,
            {LEFT_OUT: _("Leave it out"), USED: _("Read it as answers")},
            _('Say which with --leave-out "%(name)s" or --use "%(name)s".') % {"name": name},
        )

    def notes(self) -> list[str]:
        """All that was assumed or left out, a sentence for each reason."""
        columns: dict[str, list[str]] = {}
        for at, role in sorted(self.roles.items()):
            if role.name == LEFT_OUT:
                columns.setdefault(role.reason, []).append(self.title(at))
        rows: dict[str, list[str]] = {}
        for row in self.grid:
            if (own := self.row_roles.get(row.number)) and own.name == LEFT_OUT:
                rows.setdefault(own.reason, []).append(f"{row.number} ({clipped(row.label)})")
        return [
            *(
                ngettext(
                    "Column left out (%(why)s): %(names)s.",
                    "Columns left out (%(why)s): %(names)s.",
                    len(names),
                )
                % {"why": why, "names": some(names, 60)}
                for why, names in columns.items()
            ),
            *(
                ngettext(
                    "Row left out (%(why)s): %(names)s.", "Rows left out (%(why)s): %(names)s.", len(names)
                )
                % {"why": why, "names": some(names)}
                for why, names in rows.items()
            ),
            *self.notices,
        ]

    def require_rows(self) -> None:
        if not self.rows:
            raise TableError(_("The table has a header but no rows under it."))

    def require_columns(self) -> None:
        self.require_rows()
        if len(self.header) < 2:
            raise TableError(
                _("The table has one column. Separate its cells with commas, semicolons or tabs.")
            )

    def require_named(self, columns: Sequence[int]) -> None:
        if unnamed := [self.places[at] for at in columns if not self.header[at]]:
            raise TableError(_("Column %d holds something but has no name in the header.") % unnamed[0])
        if twice := repeated(self.header[at] for at in columns):
            raise TableError(_("Two columns are named “%s”. Give each its own name.") % some(twice))

    def lacking(self, roles: Iterable[str], header: Iterable[str]) -> TableError:
        values = {"roles": ", ".join(roles), "header": ", ".join(header)}
        return TableError(
            _("The header lacks %(roles)s. It should read: %(header)s.") % values
            + " "
            + self.choices.advice(
                _("Or say below what each column holds."),
                _('Or name its columns with --column "HEADING=ROLE".'),
            )
        )

    def _used(self) -> list[int]:
        return [at for at, role in self.roles.items() if role.name != LEFT_OUT and at not in self.chosen]
