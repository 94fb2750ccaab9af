"""A round's answers as a table, out and in."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import msgspec
from django.db.models import QuerySet
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.answering.filing import Filing, file_responses
from elicitation.answering.responses import Skip
from elicitation.models import Answer, Round, Study, User
from elicitation.questionnaires.base import Question, Questionnaire, Roster, Said, kind_of, questions_of
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rounds.lifecycle import close_unopened, questions_now
from elicitation.rounds.rosters import update_roster
from elicitation.rules import progress
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.tables.cells import is_figure
from elicitation.tables.layouts import Given, Labels, Layout
from elicitation.tables.problems import TableError, first_few
from elicitation.tables.screening import Expected
from elicitation.tables.table import Table
from elicitation.tables.writing import Rows
from elicitation.uploads.base import MOST_ROWS_LISTED, Importer, Plan
from elicitation.uploads.matching import Asked, Response, Turn, UnknownQuestion, folded
from elicitation.uploads.newcomers import Listed, Panel

CANNOT_JUDGE = "n/a"
MOST_GUESSED = 10
Responses = Mapping[Listed, Sequence[Given]]


class Admission(NamedTuple):
    """What the round will ask, and the changes to the study that make it so. These follow the panel's."""

    asks: Questionnaire
    save: Callable[[], object]


class AnswersImporter(Importer):
    subject = gettext_lazy("answers")

    def __init__(self, round_: Round) -> None:
        self.round, self.study, self.kind, self.key = (
            round_,
            round_.study,
            kind_of(round_),
            str(round_.number),
        )
        if round_.pk:
            self.back, self.onward = round_.get_absolute_url(), self.kind.onward_url(round_) * round_.is_draft
            self.experts = self.study.experts.all()
        self.explanation = _(
            "A row for each answer, with the columns %s. A column for each expert works too, and so does a "
            "survey tool's export with a row for each. Experts who are not on the panel are added, and the "
            "answers count as submitted."
        ) % ", ".join(["Expert", *self.kind.label_columns, *self.kind.answer_columns])

    @classmethod
    def again(cls, study: Study, key: str) -> Self:
        return cls(study.rounds.get(number=int(key)))

    def blank(self, choices: Mapping[str, str]) -> Rows:
        chosen = [expert for expert in self.experts if str(expert.number) == choices.get("expert")]
        try:
            asks = questions_now(self.round)
        except Refusal:
            return [self._header(None)]
        numbers = [expert.number for expert in chosen or self.experts] or [1]
        asked = {labels: question for number in numbers for labels, question in asks.asked(number)}
        name, empty = chosen[0].name if chosen else "", [""] * (len(asks.cell_names) + 1)
        rows = ([name, *labels, *empty, f"{q.help} ({asks.hint(q)})".strip()] for labels, q in asked.items())
        return [[*self._header(asks), "Notes"], *rows]

    def current(self) -> Rows:
        if self.round.is_draft:
            return [self._header(None)]
        asks, stored = questions_of(self.round), stored_in(submitted_in(self.round).filter(Answer.GIVEN))
        rows = [
            _row(asks, expert.name, labels, question, answer.value, answer.comment)
            for expert in progress.counted(_("Gathering the answers"), list(self.experts))
            if (own := stored.get(expert.number))
            for labels, question in asks.asked(expert.number)
            if (answer := own.get(question.key))
        ]
        return [self._header(asks), *rows]

    def plan(self, table: Table) -> Plan:
        panel = Panel(self.study)
        responses = panel.responses(table, self.givens(table, panel))
        asks, admit = self.admit(table, responses)
        if self.round.is_draft and self.round.pk:
            table.notices.append(
                _(
                    "This round is a draft. It will be closed with these answers, and nobody is invited. "
                    "You can reopen it."
                )
            )
        matched = self._matched(table, asks, responses)
        filings, rows = self._filings(table, matched), [self._header(asks)]
        answered = [
            [labels for labels, filed in r.taken.items() if filed.value is not None] for r in matched.values()
        ]
        for (expert, response), own in zip(matched.items(), answered, strict=True):
            rows += [
                _row(asks, expert.name, labels, response.asked.questions[labels], *response.taken[labels])
                for labels in own[: max(0, MOST_ROWS_LISTED + 1 - len(rows))]
            ]

        def save(by: User) -> None:
            panel.save(self.study)
            admit()
            close_unopened(self.round, by)
            file_responses(self.round, filings, by)

        counts = {
            "experts": len(responses),
            "questions": len({labels for own in answered for labels in own}),
            "answers": sum(map(len, answered)),
            "changed": sum(len(filing.changes) for filing in filings.values()),
        }
        summary = _(
            "Experts: %(experts)d. Questions: %(questions)d. Answers: %(answers)d. New or changed: "
            "%(changed)d."
        )
        return Plan(summary % counts, rows, save)

    def givens(self, table: Table, panel: Panel) -> list[Given]:
        return self.laid_out(table, questions_now(self.round), panel)

    def laid_out(self, table: Table, asks: Questionnaire, panel: Panel) -> list[Given]:
        """A column holds answers if a question or an expert is named so, or its cells could be answers."""
        asked = list(asks.asked(panel.listed[0].number if panel.listed else 1))

        def is_answer(cell: str) -> bool:
            return any(_reads(asks, question, cell) for _labels, question in asked[:20])

        known = {*panel.by_name, *(fold(labels[-1]) for labels, _question in asked)}
        return list(
            Layout(table, asks.label_columns, asks.cell_names, Expected(is_answer, known=known)).read()
        )

    def admit(self, table: Table, responses: Responses) -> Admission:
        """Whatever else these answers need."""
        if self.round.is_draft:
            return Admission(questions_now(self.round), lambda: None)
        asks = questions_of(self.round)
        return Admission(msgspec.structs.replace(asks, roster=asks.seated(self.study)), self._reseat)

    def other_spellings(self, labels: Labels) -> Iterable[tuple[Labels, Turn]]:
        """Other labels that mean the same question, each with what it does to the answer."""
        return ()

    def is_asked_of_others(self, asks: Questionnaire, labels: Labels) -> bool:
        """Whether the round has this question, though this expert is not asked it."""
        return False

    def remedy(self, cause: ValueError, given: Given, table: Table) -> str:
        return ""

    def _reseat(self) -> None:
        self.round.refresh_from_db(fields=["definition"])
        update_roster(self.round)

    def _header(self, asks: Questionnaire | None) -> list[str]:
        return [
            "Expert",
            *self.kind.label_columns,
            *(asks.cell_names if asks else self.kind.answer_columns),
            "Comment",
        ]

    def _matched(self, table: Table, asks: Questionnaire, responses: Responses) -> dict[Listed, Response]:
        matched, problems, unasked = {}, [], Counter[str]()
        slips: dict[Labels, str] = {}
        shared = Asked(asks, 0) if asks.roster == Roster() else None
        for expert, givens in progress.counted(_("Checking the answers"), responses.items()):
            matched[expert] = response = Response(shared or Asked(asks, expert.number))
            for given in givens:
                try:
                    response.take(given, self.other_spellings)
                except UnknownQuestion as cause:
                    if self.is_asked_of_others(asks, folded(given.labels)):
                        unasked[expert.name] += 1
                    # It is the same slip for every expert, so it is reported once.
                    elif (slip := response.asked.strays(given) or given.labels) not in slips:
                        guess = response.asked.suggestion(given) if len(slips) < MOST_GUESSED else ""
                        slips[slip] = (
                            f"{given.problem(table, cause)} {guess}" if guess else given.problem(table, cause)
                        )
                except ValueError as cause:
                    problems.append(given.problem(table, cause, self.remedy(cause, given, table)))
        if problems or slips:
            raise TableError(*problems, *slips.values())
        notice = _("%(name)s: pairs that are not in their short form, and are left out: %(count)d.")
        table.notices += first_few(
            [notice % {"name": name, "count": count} for name, count in unasked.items()]
        )
        return matched

    def _filings(self, table: Table, matched: Mapping[Listed, Response]) -> dict[int, Filing]:
        """For those whose responses change, or are not yet submitted."""
        round_, filings, blank, replaced = self.round, {}, [], []
        stored, submitted = {}, set()
        if not round_.is_draft:
            stored = stored_in(Answer.objects.filter(response__round=round_))
            submitted = set(
                round_.responses.exclude(submitted_at=None).values_list("expert__number", flat=True)
            )
        for expert, response in matched.items():
            changes, blanks = response.changes(own := stored.get(expert.number, {}))
            if changes or blanks or expert.number not in submitted:
                filings[expert.number] = Filing(changes, blanks)
            blank.append({"name": expert.name, "count": len(blanks)})
            replaced.append({"name": expert.name, "count": len(changes.keys() & own.keys())})
        for notice, counts in (
            (_("%(name)s: questions with no answer, which count as “I can't judge this”: %(count)d."), blank),
            (_("%(name)s: answers given earlier that this replaces: %(count)d."), replaced),
        ):
            table.notices += first_few([notice % values for values in counts if values.get("count")])
        return filings


def stored_in(answers: QuerySet[Answer]) -> dict[int, dict[str, Said]]:
    stored: dict[int, dict[str, Said]] = {}
    rows = answers.values_list("response__expert__number", "question", "value", "skipped", "comment")
    for number, key, value, skipped, comment in rows.iterator(5_000):
        stored.setdefault(number, {})[key] = Said(value, skipped, comment)
    return stored


def _row(
    asks: Questionnaire, name: str, labels: Labels, question: Question, value: Any, comment: str | None
) -> list[Any]:
    is_blank = value is None or value is Skip.SKIP
    cells = [CANNOT_JUDGE] * len(asks.cell_names) if is_blank else asks.to_cells(question, value)
    return [name, *labels, *cells, comment or ""]


def _reads(asks: Questionnaire, question: Question, cell: str) -> bool:
    try:
        asks.from_cells(question, [cell])
    except ValueError:
        return is_figure(cell)
    return True


def importer_of(round_: Round) -> Importer:
    importer: Importer = import_string(kind_of(round_).importer)(round_)
    return importer
