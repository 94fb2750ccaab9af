"""A round's answers as a table, out and in."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.answering.responses import Skip, file_response
from elicitation.models import Answer, Expert, Round, User
from elicitation.questionnaires.base import Question, Questionnaire, kind_of, questions_of
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rounds.lifecycle import close_unopened, questions_now
from elicitation.rounds.rosters import update_roster
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.tables.cells import BLANKS
from elicitation.tables.layouts import OPTIONAL, Given, Layout
from elicitation.tables.table import Table, TableError
from elicitation.tables.writing import Rows
from elicitation.uploads.base import Importer, Understood
from elicitation.uploads.newcomers import by_expert

CANNOT_JUDGE = "n/a"
Labels = tuple[str, ...]
Responses = Mapping[Expert, Sequence[Given]]


class UnknownQuestion(ValueError):  # noqa: N818
    """It is the same slip for every expert, so it is reported once."""


class AnswersImporter(Importer):
    subject = _("answers")

    def __init__(self, round_: Round) -> None:
        self.round, self.study, self.kind = round_, round_.study, kind_of(round_)
        self.back, self.onward = (
            round_.get_absolute_url(),
            self.kind.onward_url(round_) if round_.is_draft else "",
        )
        self.header = ["Expert", *self.kind.label_columns, *self.kind.answer_columns, "Comment"]
        self.experts = self.study.experts.all()
        self.explanation = _(
            "A row for each answer, with the columns %s. A column for each expert works too, and so does a "
            "form tool's export with a row for each. Experts who are not on the panel are added, and the "
            "answers count as submitted."
        ) % ", ".join(self.header[:-1])

    @cached_property
    def asks(self) -> Questionnaire:
        """Not to be read before an upload has opened the round and settled its roster."""
        return questions_of(self.round)

    def blank(self, choices: Mapping[str, str]) -> Rows:
        chosen = [expert for expert in self.experts if str(expert.number) == choices.get("expert")]
        try:
            asks = questions_now(self.round)
        except Refusal:
            return [self.header]
        numbers = [expert.number for expert in chosen or self.experts] or [1]
        asked = {labels: question for number in numbers for labels, question in asks.asked(number)}
        name, empty = chosen[0].name if chosen else "", [""] * (len(asks.answer_columns) + 1)
        rows = ([name, *labels, *empty, f"{q.help} ({asks.hint(q)})".strip()] for labels, q in asked.items())
        return [[*self.header, "Notes"], *rows]

    def current(self) -> Rows:
        stored: dict[int, dict[str, tuple[Any, str]]] = {}
        for number, key, value, comment in (
            submitted_in(self.round)
            .filter(Answer.GIVEN)
            .values_list("response__expert__number", "question", "value", "comment")
        ):
            stored.setdefault(number, {})[key] = value, comment
        rows = [
            self._row(expert, labels, question, *own[question.key])
            for expert in self.experts
            if (own := stored.get(expert.number))
            for labels, question in self.asks.asked(expert.number)
            if question.key in own
        ]
        return [self.header, *rows]

    def save(self, table: Table, choices: Mapping[str, str], by: User) -> Understood:
        round_ = self.round
        table = self.laid_out(table, choices)
        layout = Layout(table, self.kind.label_columns, self.kind.answer_columns)
        found, notices = list(layout.read()), layout.notices
        responses = by_expert(self.study, found, choices, notices)
        round_.refresh_from_db(fields=["state", "definition"])
        self.admit(responses, notices)
        if round_.is_draft:
            notices.append(
                gettext(
                    "This round is a draft. It will be closed with these answers, and nobody is invited. You "
                    "can reopen it."
                )
            )
        close_unopened(round_, by)
        rows, problems, changed = [self.header], [], 0
        unknown: set[Labels] = set()
        for expert, givens in responses.items():
            response = _Response(self, dict(self.asks.asked(expert.number)))
            for given in givens:
                try:
                    response.take(given)
                except UnknownQuestion as cause:
                    if (slip := response.strays(given) or given.labels) not in unknown:
                        unknown.add(slip)
                        problems.append(given.problem(table, cause) + response.suggestion(given))
                except ValueError as cause:
                    problems.append(given.problem(table, str(cause).rstrip(".")))
            rows += [self._row(expert, *entry) for entry in response.entries()]
            if not problems:
                changed += response.save(expert, by, notices)
        if problems:
            raise TableError(*problems)
        counts = {
            "answers": len(rows) - 1,
            "experts": len(responses),
            "questions": len({tuple(row[1 : 1 + len(self.asks.label_columns)]) for row in rows[1:]}),
            "changed": changed,
        }
        summary = _(
            "Experts: %(experts)d. Questions: %(questions)d. Answers: %(answers)d. New or changed: "
            "%(changed)d."
        )
        return Understood(summary % counts, rows, notices)

    def laid_out(self, table: Table, choices: Mapping[str, str]) -> Table:
        """The table in one of the layouts that `Layout` knows."""
        return table

    def admit(self, responses: Responses, notices: list[str]) -> None:
        """Add to the study whatever else these answers need."""
        if not self.round.is_draft:
            update_roster(self.round)

    def other_spellings(self, labels: Labels) -> Iterable[tuple[Labels, Callable[[Any], Any]]]:
        """Other labels that mean the same question, each with what it does to the answer."""
        return ()

    def is_asked_of_others(self, labels: Labels) -> bool:
        """Whether an answer to this is to be left out, not refused, where the expert was not asked it."""
        return False

    def _row(
        self, expert: Expert, labels: Labels, question: Question, value: Any, comment: str | None
    ) -> list[Any]:
        is_blank = value is None or value is Skip.SKIP
        cells = (
            [CANNOT_JUDGE] * len(self.asks.answer_columns)
            if is_blank
            else self.asks.to_cells(question, value)
        )
        return [expert.name, *labels, *cells, comment or ""]


@dataclass
class _Response:
    """One expert's answers in a table. A value of None is an empty cell, which changes no stored answer."""

    importer: AnswersImporter
    asked: Mapping[Labels, Question]
    taken: dict[Labels, tuple[Any, str | None]] = field(default_factory=dict)
    unasked: int = 0

    def __post_init__(self) -> None:
        self.round, self.asks = self.importer.round, self.importer.asks
        self.index: dict[Labels, list[Labels]] = {}
        for labels in self.asked:
            short = (
                "" if name == OPTIONAL else label
                for name, label in zip(self.asks.label_columns, labels, strict=True)
            )
            for spelling in {_folded(labels), _folded(short)}:
                self.index.setdefault(spelling, []).append(labels)

    def take(self, given: Given) -> None:
        """Raises ValueError with the cause."""
        spelt = _folded(given.labels)
        spellings: list[tuple[Labels, Callable[[Any], Any]]] = [
            (spelt, lambda value: value),
            *self.importer.other_spellings(spelt),
        ]
        matches, turned = next(
            ((self.index[labels], turn) for labels, turn in spellings if labels in self.index), ([], None)
        )
        if not turned:
            if any(given.cells) and not self.importer.is_asked_of_others(spelt):
                raise UnknownQuestion(
                    _("this round has no such question; the blank file has its exact names")
                )
            self.unasked += any(given.cells)
            return
        if len(matches) > 1:
            raise ValueError(_("several groups have this name, so add a Group column"))
        if len(given.comment or "") > limits.TEXT_LENGTH:
            raise ValueError(_("shorten the comment to %d characters") % limits.TEXT_LENGTH)
        value = self._value(self.asked[matches[0]], given.cells)
        value = Skip.SKIP if value is None and any(given.cells) else value
        value = value if value in (None, Skip.SKIP) else turned(value)
        if (earlier := self.taken.get(matches[0], (None,))[0]) is not None and value not in (None, earlier):
            raise ValueError(_("an earlier row or column gives this expert another answer"))
        if earlier is None:
            self.taken[matches[0]] = value, given.comment or None

    @cached_property
    def names(self) -> dict[str, str]:
        return {fold(name): name for name in {name for labels in self.asked for name in labels}}

    def strays(self, given: Given) -> Labels:
        """Its labels that no question has."""
        return tuple(name for name in _folded(given.labels) if name and name not in self.names)

    def suggestion(self, given: Given) -> str:
        near = [
            match for name in self.strays(given) for match in get_close_matches(name, self.names, 1, 0.75)
        ]
        return " " + _("Did you mean “%s”?") % self.names[near[0]] if near else ""

    def entries(self) -> Iterator[tuple[Labels, Question, Any, str | None]]:
        return (
            (labels, self.asked[labels], *entry)
            for labels, entry in self.taken.items()
            if entry[0] is not None
        )

    def save(self, expert: Expert, by: User, notices: list[str]) -> int:
        """Returns how many answers changed."""
        stored = {
            a.question: a for a in Answer.objects.filter(response__round=self.round, response__expert=expert)
        }
        changes, blanks = {}, 0
        for labels, question in self.asked.items():
            old, (value, comment) = stored.get(question.key, Answer()), self.taken.get(labels, (None, None))
            if value is None and not old.is_given:
                value, blanks = Skip.SKIP, blanks + 1
            value = None if self._is_same(question, old, value) else value
            if value is not None or comment not in (None, old.comment):
                changes[question.key] = value, comment
        counts = {
            "name": expert.name,
            "blanks": blanks,
            "unasked": self.unasked,
            "replaced": sum(key in stored for key in changes),
        }
        for part, notice in (
            (
                "blanks",
                _("%(name)s: questions with no answer, which count as “I can't judge this”: %(blanks)d."),
            ),
            (
                "unasked",
                _("%(name)s: pairs that are not in their short form, and are left out: %(unasked)d."),
            ),
            ("replaced", _("%(name)s: answers given earlier that this replaces: %(replaced)d.")),
        ):
            notices += [notice % counts] * bool(counts[part])
        if changes or not submitted_in(self.round).filter(response__expert=expert).exists():
            file_response(self.round, expert, changes, by)
        return len(changes) - blanks

    def _value(self, question: Question, cells: Sequence[str]) -> Any:
        if not any(cells):
            return None
        # A grade may well be called "None".
        if all(cell.casefold() in BLANKS for cell in cells) and all(
            cells[0] != choice.label for choice in question.choices
        ):
            return Skip.SKIP
        return self.asks.from_cells(question, cells)

    def _is_same(self, question: Question, old: Answer, value: Any) -> bool:
        if value is None or value is Skip.SKIP or old.value is None:
            return value is None or (value is Skip.SKIP and old.skipped)
        return self.asks.to_cells(question, old.value) == self.asks.to_cells(question, value)


def _folded(labels: Iterable[str]) -> Labels:
    return tuple(map(fold, labels))
