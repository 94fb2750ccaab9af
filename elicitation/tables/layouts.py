"""Finding experts' answers in a table, whichever of the usual layouts it has.

a list             Expert, Factor, Mark
side by side       Factor, Ann, Bo
by respondent      Timestamp, Email address, How much? [Noise], How much? [Light]
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables.table import Row, Table, TableError, is_aside

NAME = ("expert", "respondent", "rater", "judge", "participant", "name", "your name", "full name")
ADDRESS = ("email address", "email", "e-mail", "e-mail address", "username")
ADDED_BY_FORMS = re.compile(
    r"time ?stamp|(response |respondent |submission )?id|(start|end) date|submitted( at)?"
    r"|(start|completion|last modified|submission) (time|date)|date (submitted|started|last action)"
    r"|last page|start language|ip address|seed|(total )?(score|points)"
)
BRACKETED = re.compile(r"(.*?) ?\[(.+)\]")
ALSO_CALLED = {
    "Factor": ("item", "criterion"),
    "Event": ("psf", "factor"),
    "State": ("level",),
    "Subject": ("worker", "operator", "employee"),
    "Question": ("item",),
    **{f"{n}%": (f"{n} %", f"q{n}", f"p{n}", f"{n / 100:g}") for n in (5, 50, 95)},
}
# A label that is needed only where the others do not tell questions apart.
OPTIONAL = "Group"


@dataclass(frozen=True)
class Given:
    """One expert's answer to one question. `expert` is blank if the table does not say whose it is."""

    row: Row
    columns: Sequence[int]
    expert: str
    labels: tuple[str, ...]
    comment: str | None = None

    @property
    def cells(self) -> list[str]:
        return [self.row.text(at) for at in self.columns]

    def problem(self, table: Table, cause: object) -> str:
        names = [
            name for name in (self.expert, *self.labels) if name not in ("", table.header[self.columns[0]])
        ]
        return table.at(self.row, self.columns[0], cause, ", ".join(names))


@dataclass
class Layout:
    """`labels` name the columns that tell a question, and `answers` those that a list has its answers in."""

    table: Table
    labels: Sequence[str]
    answers: Sequence[str]
    notices: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        table = self.table
        table.require_distinct_columns()
        self.label_at = [self._column(name) for name in self.labels]
        self.answer_at = [at for name in self.answers if (at := self._column(name)) is not None]
        self.people = [at for names in (NAME, ADDRESS) if (at := table.column(*names)) is not None]
        self.missing = [
            n for n, name in enumerate(self.labels) if self.label_at[n] is None and name != OPTIONAL
        ]
        self.is_list = len(self.answer_at) == len(self.answers) and not self.missing
        self.is_from_form = any(
            fold(label) in ADDRESS or ADDED_BY_FORMS.fullmatch(fold(label)) for label in table.header
        ) or (bool(self.people) and any(map(BRACKETED.fullmatch, table.header)))
        self.notices += table.notices

    def read(self) -> Iterator[Given]:
        table, comment_at = self.table, self.table.column("comment", "comments")
        if not self.is_list and (len(self.answers) > 1 or len(self.missing) > 2):
            raise TableError(
                _("The header should read: %s.") % ", ".join(["Expert", *self.labels, *self.answers])
            )
        others = [] if self.is_list else self._other_columns()
        expert, labels = "", [""] * len(self.labels)
        for row in table.rows:
            own = ["" if at is None else row.cells[at] for at in self.label_at]
            if is_aside(next(filter(None, row.cells))) and (not self.is_list or not own[-1]):
                self.notices.append(_("Row %d holds totals or remarks, and was skipped.") % row.number)
                continue
            # A merged or blank cell repeats the one above it, except in the last label.
            labels = [*(new or old for new, old in zip(own[:-1], labels, strict=False)), own[-1]]
            expert = self._expert(row, expert)
            if self.is_list:
                yield Given(
                    row,
                    self.answer_at,
                    expert,
                    tuple(labels),
                    None if comment_at is None else row.text(comment_at),
                )
            for at in others:
                if self.missing:
                    yield Given(row, [at], expert, self._completed(labels, table.header[at]))
                else:
                    yield Given(row, [at], table.header[at], tuple(labels))

    def _column(self, name: str) -> int | None:
        return self.table.column(fold(name), *ALSO_CALLED.get(name, ()))

    def _expert(self, row: Row, above: str) -> str:
        named = [cell for at in self.people if fold(cell := row.cells[at]) not in ("", "anonymous")]
        if named or not self.is_from_form:
            return named[0] if named else above
        return _("Respondent %d") % (row.number - self.table.rows[0].number + 1)

    def _other_columns(self) -> list[int]:
        header = self.table.header
        left = [at for at in range(len(header)) if at not in (*self.label_at, *self.people)]
        if unnamed := [at + 1 for at in left if not header[at]]:
            raise TableError(_("Column %d holds something but has no name in the header.") % unnamed[0])
        kept = [
            at for at in left if not is_aside(header[at]) and not ADDED_BY_FORMS.fullmatch(fold(header[at]))
        ]
        if self.missing:
            kept = [at for at in kept if BRACKETED.fullmatch(header[at])] or (
                kept if len(self.missing) == 1 else []
            )
        if not kept:
            raise TableError(
                _("The header should read: %s.") % ", ".join(["Expert", *self.labels, *self.answers])
            )
        if skipped := [header[at] for at in left if at not in kept]:
            self.notices.append(
                _("These columns hold no answers, and were skipped: %s.") % ", ".join(skipped)
            )
        return kept

    def _completed(self, labels: Sequence[str], heading: str) -> tuple[str, ...]:
        parts = match.groups() if (match := BRACKETED.fullmatch(heading)) else (heading,)
        filled = dict(zip(self.missing, parts[-len(self.missing) :], strict=True))
        return tuple(filled.get(at, label) for at, label in enumerate(labels))
