"""What uploading a list of experts, subjects or factors shares. A list uploaded again updates the study."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, Self

from django import forms
from django.urls import reverse
from django.utils.translation import gettext as _

from elicitation.models import Study
from elicitation.rules import progress
from elicitation.rules.labels import fold
from elicitation.tables.cells import BLANKS, is_figure
from elicitation.tables.choices import LEFT_OUT
from elicitation.tables.headers import without_header
from elicitation.tables.people import EMAIL
from elicitation.tables.problems import TableError, first_few
from elicitation.tables.screening import is_running, is_text
from elicitation.tables.table import Row, Table
from elicitation.tables.writing import Rows
from elicitation.uploads.base import Importer, Plan

Entry = dict[str, Any]
MOST_CHANGES_NAMED = 20


class Changes(NamedTuple):
    """How many entries are new, a sentence for each that is updated, and the function that does both."""

    added: int
    updated: Sequence[str]
    save: Callable[[], object]


class Field(NamedTuple):
    """A column's heading, and the others that it may have."""

    heading: str
    others: Collection[str] = ()


class ListImporter(Importer):
    """`fields` are named as in `form`. Where no heading tells, `second` is what the second column holds."""

    form: type[forms.Form]
    fields: Mapping[str, Field]
    second: str
    route: str
    most: int

    def __init__(self, study: Study) -> None:
        self.study, self.back = study, reverse(self.route, args=[study.pk])
        self.header = [field.heading for field in self.fields.values()]

    @classmethod
    def again(cls, study: Study, key: str) -> Self:
        return cls(study)

    def blank(self, choices: Mapping[str, str]) -> Rows:
        return [self.header]

    def plan(self, table: Table) -> Plan:
        entries = self._entries(table)
        added, updated, save = self.changes(entries)
        table.notices += first_few(updated, MOST_CHANGES_NAMED)
        if (idle := len(table.rows) - added - len(updated)) > 0:
            table.notices.append(
                _("Rows that add nothing, because they repeat an earlier row or what is listed already: %d.")
                % idle
            )
        counts = {"rows": len(table.rows), "subject": self.subject, "added": added, "updated": len(updated)}
        summary = _("Rows read: %(rows)d. New %(subject)s: %(added)d. Updated: %(updated)d.") % counts
        rows = ([entry.get(field) for field in self.fields] for entry in entries)
        return Plan(summary, [self.header, *rows], lambda _by: save())

    @abstractmethod
    def changes(self, entries: Sequence[Entry]) -> Changes:
        """An entry lacks the fields that the table has no column for."""

    def names(self, table: Table) -> Callable[[Row], str] | None:
        """Claims the column or columns that name an entry."""
        at = table.claim(*self.fields["name"])
        return None if at is None else lambda row: row.cells[at]

    def headings(self) -> set[str]:
        return {name for field in self.fields.values() for name in (fold(field.heading), *field.others)}

    def guess_roles(self, table: Table) -> None:
        """For a list whose headings, if it has any, are not known."""
        texts = [at for at in table.free() if any(table.values(at)) and not is_running(table.values(at))]
        texts = (
            [at for at in texts if not any(map(EMAIL.fullmatch, table.values(at)))]
            if self.second == "Last name"
            else texts
        )
        if (
            texts
            and table.having(role := self.fields["name"].heading) is None
            and table.having("First name") is None
        ):
            table.give(texts[0], role, _("it comes first"))
            if (
                texts[1:]
                and is_text([cell for cell in table.values(texts[1]) if cell])
                and self.fits_second(table, *texts[:2])
            ):
                table.give(texts[1], self.second, _("it comes second"))

    def fits_second(self, table: Table, first: int, second: int) -> bool:
        return table.having(self.second) is None

    def _entries(self, table: Table) -> list[Entry]:
        known = self.headings()
        if not any(name in known for at in range(len(table.header)) for name in table.names(at)):
            if table.choices.header_row is None and not _has_a_header(table):
                without_header(table)
                table.notices.append(
                    _("The list has no header that Concord knows, so its first row was read as an entry.")
                )
            self.guess_roles(table)
        table.require_rows()
        name = self.names(table)
        places = {
            field: at
            for field, own in self.fields.items()
            if field != "name" and (at := table.claim(*own)) is not None
        }
        if not name:
            raise table.lacking([self.fields["name"].heading], self.header)
        table.leave_the_rest()
        rows: dict[tuple[str, ...], tuple[Row, dict[str, str]]] = {}
        above = ""
        for row in table.rows:
            cells = {field: row.text(at) for field, at in places.items()}
            for field in cells.keys() & {"team", "group"}:
                cells[field] = above = cells[field] or above
            rows.setdefault((name(row), *cells.values()), (row, cells))
            if len(rows) > 2 * self.most:
                values = {"rows": f"{len(table.rows):,}", "most": f"{self.most:,}", "subject": self.subject}
                raise TableError(
                    _("The list has %(rows)s rows, and a study can have at most %(most)s %(subject)s.")
                    % values
                )
        entries, problems = [], []
        named_at = next(
            (at for at, role in table.roles.items() if role.name != LEFT_OUT and at not in places.values()), 0
        )
        for row, cells in progress.counted(_("Checking the list"), rows.values()):
            given = {field: cell for field, cell in cells.items() if cell.casefold() not in BLANKS}
            if (form := self.form({**given, "name": name(row)})).is_valid():
                entries.append({field: form.cleaned_data[field] for field in ("name", *places)})
            problems += [
                table.at(row, places.get(field, named_at), errors[0]) for field, errors in form.errors.items()
            ]
        if problems:
            raise TableError(*problems)
        return entries


def _has_a_header(table: Table) -> bool:
    """Whether the first row has words above a column of addresses or numbers."""
    return len(table.rows) > 1 and any(
        heading and not fits(heading) and all(fits(cell) for cell in table.values(at)[:20])
        for at, heading in enumerate(table.header)
        for fits in (EMAIL.fullmatch, is_figure)
    )
