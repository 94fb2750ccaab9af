"""Finding experts' answers in a table, whichever of the usual layouts it has.

a list             Expert, Factor, Mark
side by side       Factor, Ann, Bo
by respondent      Timestamp, Email address, How much? [Noise], How much? [Light]
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.cells import is_blank, is_figure
from elicitation.tables.choices import LEFT_OUT
from elicitation.tables.grids import BRACKETED, grid_items
from elicitation.tables.people import People, Person
from elicitation.tables.problems import Problem, TableError
from elicitation.tables.screening import Expected, Screen, is_added_by_a_form, is_text
from elicitation.tables.table import Row, Table

ALSO_CALLED = {
    "Factor": words.FACTOR,
    "Event": words.words("psf, factor"),
    "State": words.words("level"),
    "Subject": words.words("worker, operator, employee"),
    "Question": words.words("item, variable, frage, pregunta, pergunta, domanda, vraag"),
}
# A label that is needed only where the others do not tell questions apart.
OPTIONAL = "Group"
TRIAL_RUNS = {"preview", "Survey Preview", "Survey Test"}
Labels = tuple[str, ...]


class Given(NamedTuple):
    """One expert's answer to one question. `expert` has no name if the table does not say whose it is."""

    row: Row
    columns: Sequence[int]
    expert: Person
    labels: Labels
    cells: Labels
    comment: str | None = None

    def problem(self, table: Table, cause: object, remedy: str = "") -> Problem:
        heading = table.header[self.columns[0]]
        names = [name for name in (self.expert.name, *self.labels) if name not in ("", heading)]
        return table.at(self.row, self.columns[0], cause, ", ".join(names), remedy)


def is_from_a_form(table: Table) -> bool:
    """Whether each row is one response to a survey tool's form."""
    added = [at for at in range(len(table.header)) if is_added_by_a_form(table, at)]
    if any(words.plain(table.header[at]) not in ("id", "score", "points") for at in added):
        return True
    if any(fold(heading) in words.ADDRESS for heading in table.header):
        return True
    # A column of IDs may as well number the factors, which the next column then names.
    return bool(added) and all(
        fold(table.header[at]) in words.NAME | words.EXPERT or not is_text(table.values(at))
        for at in range(len(table.header))[1:2]
    )


class Layout:
    """`labels` name the columns that tell a question, and `answers` those that a list has its answers in."""

    def __init__(
        self,
        table: Table,
        labels: Sequence[str],
        answers: Sequence[str],
        expected: Expected,
    ) -> None:
        table.require_columns()
        self.table, self.labels, self.answers, self.expected = table, labels, answers, expected
        self.is_form = is_from_a_form(table)
        self.label_at = [table.claim(name, ALSO_CALLED.get(name, ())) for name in labels]
        self.missing = [n for n, name in enumerate(labels) if self.label_at[n] is None and name != OPTIONAL]
        self.people = People(table)
        self.answer_at = [] if self.missing else self._answer_columns()
        self.is_list = len(self.answer_at) == len(answers)
        if not self.is_list and (len(answers) > 1 or len(self.missing) > 2):
            raise self._lacking()
        self.comment_at = table.claim("Comment", ["comments"]) if self.is_list else None
        self._skip_rows()
        self.screen = Screen(table, expected, are_experts=not self.missing, is_form=self.is_form)
        self.headings = {} if self.is_list else self._headings()
        table.leave_the_rest()

    def read(self) -> Iterator[Given]:
        table, labels = self.table, [""] * len(self.labels)
        is_whole = bool(self.missing) and all(at is None for at in self.label_at)
        people = self.people.by_row(
            is_form=self.is_form and (self.is_list or bool(self.missing)), once_each=is_whole
        )
        columns = [(at, [at], Person(parts[0]), self._placed(parts)) for at, parts in self.headings.items()]
        for row in table.rows:
            own = ["" if at is None else row.cells[at] for at in self.label_at]
            # A merged or blank cell repeats the one above it, except in the last label.
            labels = [*(new or old for new, old in zip(own[:-1], labels, strict=False)), own[-1]]
            expert, known = people[row.number], tuple(labels)
            if self.is_list:
                comment = None if self.comment_at is None else row.text(self.comment_at)
                yield Given(row, self.answer_at, expert, known, tuple(map(row.text, self.answer_at)), comment)
            for at, place, named, headed in columns:
                if not self.missing:
                    yield Given(row, place, named, known, (row.text(at),))
                else:
                    whole = (
                        headed
                        if is_whole
                        else tuple(new or old for new, old in zip(headed, known, strict=True))
                    )
                    yield Given(row, place, expert, whole, (row.text(at),))

    def _lacking(self) -> TableError:
        lacking = [self.labels[n] for n in self.missing] or self.answers
        return self.table.lacking(lacking, ["Expert", *self.labels, *self.answers])

    def _answer_columns(self) -> list[int]:
        table = self.table
        found = [at for name in self.answers if (at := table.claim(name)) is not None]
        if found or len(self.answers) > 1 or not self.people.columns:
            return found
        is_once_each = len(set(table.values(self.label_at[-1] or 0))) == len(table.rows) > 1
        if is_once_each and all(map(is_figure, table.values(self.people.columns[0]))):
            # These are the marks of an expert who is called Judge, or just Expert.
            table.roles = {at: role for at, role in table.roles.items() if at not in self.people.columns}
            return []
        # With columns of experts and of questions it is a list, whatever its answers are headed.
        if (at := table.claim(self.answers[0], words.ANSWER)) is not None:
            return [at]
        fitting = [
            at
            for at in table.free()
            if not is_added_by_a_form(table, at)
            and not words.NUMBERING.fullmatch(fold(table.header[at]))
            and any(self.expected.fits(row.cells[at]) for row in table.rows[:50])
        ]
        if len(fitting) == 1:
            table.give(fitting[0], self.answers[0], _("it holds answers"))
            return fitting
        if not is_once_each:
            raise self._lacking()
        for at in self.people.columns:
            table.give(at, LEFT_OUT, _("text, not answers"))
        return []

    def _skip_rows(self) -> None:
        table, label = self.table, self.label_at[-1]
        if self.is_list:
            assert label is not None
            table.skip(
                {
                    r.number: _("totals or remarks")
                    for r in table.rows
                    if not r.cells[label] and words.is_aside(r.label)
                }
            )
        else:
            named = [at for at in (label, *self.people.columns) if at is not None]
            table.kept_rows |= {
                r.number for r in table.rows if named and fold(r.cells[named[0]]) in self.expected.known
            }
            table.skip_totals(named[0] if named else 0)
        if table.codes:
            table.skip({r.number: _("a trial run") for r in table.rows if TRIAL_RUNS.intersection(r.cells)})
        if not table.rows:
            raise TableError(_("The table holds totals or remarks, but no answers."))

    def _headings(self) -> dict[int, Sequence[str]]:
        """For each column of answers, its expert's name, or the labels that its heading gives."""
        table, screen = self.table, self.screen
        screen.by_heading()
        if len(self.missing) == 1:
            self._find_grids()
        screen.by_text()
        if self.expected.scale:
            screen.by_numbering()
            screen.by_statistics()
            screen.rows_by_statistics(
                next((at for at in (self.label_at[-1], self.people.name) if at is not None), None)
            )
            if not screen.are_ranks():
                screen.by_scale()
        elif not self.missing:
            screen.by_numbering()
        headings = {at: self._parts(screen.items.get(at) or table.header[at]) for at in screen.columns}
        for at in [at for at, parts in headings.items() if not parts]:
            screen.leave(at, _("names no question"))
        if not screen.columns:
            raise self._lacking()
        table.require_named(screen.kept())
        if self.is_form and self.missing:
            self._skip_empty_responses()
        return {at: parts for at, parts in headings.items() if parts}

    def _find_grids(self) -> None:
        table, screen = self.table, self.screen
        unknown = [at for at in screen.columns if fold(table.header[at]) not in self.expected.known]
        items = grid_items(table, unknown, is_form=self.is_form)
        screen.columns = [at for at in screen.columns if at in table.candidates()]
        # A grid may also ask for names or remarks.
        screen.items = {
            at: item
            for at, item in items.items()
            if not words.is_aside(item)
            and (
                any(map(self.expected.fits, table.values(at)))
                or fold(item) in self.expected.known
                or all(map(is_blank, table.values(at)))
            )
        }
        if screen.items and self.missing:
            screen.beside_grids()

    def _parts(self, heading: str) -> Sequence[str] | None:
        if len(self.missing) < 2:
            return [heading]
        return found.groups() if (found := BRACKETED.fullmatch(heading)) else None

    def _placed(self, parts: Sequence[str]) -> Labels:
        filled = dict(zip(self.missing, parts, strict=False))
        return tuple(filled.get(at, "") for at in range(len(self.labels)))

    def _skip_empty_responses(self) -> None:
        table, columns = self.table, self.screen.columns
        table.skip(
            {row.number: _("no answers") for row in table.rows if not any(row.cells[at] for at in columns)}
        )
        sparse = [at for at in columns if len(cells := set(table.values(at))) <= 2 and "" in cells]
        if len(sparse) > 0.9 * len(columns) > 8 and len(table.rows) > 2 and self.expected.scale:
            raise TableError(
                _("The export has a column for each possible answer. Export it again with condensed columns.")
            )
