"""One page of a questionnaire as a form: what it shows, and what a POST to it changes.

A question with key K has the fields `q-K` (its answer), `m-K` (any further parts of that) and `c-K` (its
comment). Answer and comment each have a hidden twin, `was-…`, with what the page last knew to be stored.
Only what differs from its twin is saved, so sending a stale tab undoes nothing.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.http import Http404, QueryDict
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from elicitation.answering.responses import Skip, now_ms
from elicitation.models import Answer, Expert, Round
from elicitation.questionnaires.base import PRACTICE, Page, Question, Questionnaire, Said, questions_of
from elicitation.rounds.follow_ups import Hindsight, hindsight
from elicitation.rules.limits import TEXT_LENGTH


@dataclass
class Entry:
    """A question with what its inputs show."""

    asks: Questionnaire
    question: Question
    answer: Answer | None = None
    codes: list[str] = field(default_factory=list)
    comment: str = ""
    was: str = ""
    was_comment: str = ""
    error: str = ""
    hindsight: Hindsight | None = None
    # In words, their answer in an earlier round that they may start from.
    last: str = ""

    @property
    def name(self) -> str:
        return f"q-{self.question.key}"

    @property
    def more_name(self) -> str:
        return f"m-{self.question.key}"

    @property
    def code(self) -> str:
        return self.codes[0] if self.codes else ""

    @property
    def more(self) -> list[str]:
        return self.codes[1:]

    @property
    def inputs(self) -> object:
        return self.asks.inputs(self.question, self.codes)

    @property
    def comment_name(self) -> str:
        return f"c-{self.question.key}"

    @property
    def shortcut(self) -> str:
        """Shortcuts that share a stem, the part before a dot, replace each other and are undone together."""
        return self.answer.shortcut.partition(".")[0] if self.answer else ""

    @property
    def is_given(self) -> bool:
        return self.answer is not None and self.answer.is_given


class Sheet:
    def __init__(self, round_: Round, expert: int, page: str, asks: Questionnaire | None = None) -> None:
        self.round, self.questionnaire, self.expert = round_, asks or questions_of(round_), expert
        self.key, asks = page, self.questionnaire
        self.pages = asks.pages_left(expert)
        if extra := asks.extra_page(expert, page):
            self.pages = [
                extra,
                *(self.pages if page == PRACTICE else [Page(extra.note, "", 0)] * bool(extra.note)),
            ]
        keys, settled = [candidate.key for candidate in self.pages], set(asks.settled)
        if page not in keys:
            raise Http404
        self.index, self.is_extra = keys.index(page), extra is not None
        self.entries = [Entry(asks, own) for own in asks.questions(expert, page) if own.key not in settled]

    def load(self, expert: Expert) -> None:
        """Show what is stored."""
        keys = [entry.question.key for entry in self.entries]
        stored = Answer.objects.filter(response__round=self.round, response__expert=expert, question__in=keys)
        self.show({answer.question: answer for answer in stored})

    def show(self, answers: Mapping[str, Answer]) -> None:
        for entry in self.entries:
            if answer := answers.get(entry.question.key):
                entry.answer = answer
                if answer.skipped:
                    entry.codes = [Skip.SKIP.value]
                elif answer.value is not None:
                    entry.codes = self.questionnaire.codes(entry.question, answer.value)
                entry.was = "|".join(entry.codes)
                entry.comment = entry.was_comment = answer.comment

    def recall(self) -> None:
        """Show what was answered in the round before, where that is meant to be seen."""
        last = self.last_answers()
        for entry in (entry for entry in self.entries if entry.question.key in last):
            entry.last = self.questionnaire.describe(entry.question, last[entry.question.key])
        if self.round.follows_id and self.key != PRACTICE:
            earlier = hindsight(self.round, self.expert, self.questions())
            for entry, seen in zip(self.entries, earlier, strict=True):
                entry.hindsight = seen

    def last_answers(self) -> dict[str, Any]:
        """The expert's latest submitted ones, from rounds that had the same grades."""
        if not self.questionnaire.recalls():
            return {}
        rounds, here = self.round.study.rounds, self.round
        grades = rounds.filter(pk=here.pk).values_list("definition__grades", flat=True).first()
        earlier = rounds.filter(kind=here.kind, number__lt=here.number).values_list(
            "pk", "definition__grades"
        )
        answers = Answer.objects.filter(
            response__round__in=[pk for pk, theirs in earlier if theirs == grades],
            response__expert__number=self.expert,
            response__submitted_at__isnull=False,
            question__in=[entry.question.key for entry in self.entries],
            value__isnull=False,
        )
        return dict(answers.order_by("response__round__number").values_list("question", "value"))

    def read(self, data: QueryDict) -> tuple[dict[str, Any], dict[str, str]]:
        """The valid new values and comments in a POST. Invalid ones leave an error on their entry."""
        values: dict[str, Any] = {}
        comments: dict[str, str] = {}
        for entry in self.entries:
            if (codes := _new_codes(entry, data)) is not None:
                try:
                    is_skip = codes[0] == Skip.SKIP.value
                    values[entry.question.key] = (
                        Skip.SKIP if is_skip else self.questionnaire.read(entry.question, codes)
                    )
                except ValueError as error:
                    entry.error = str(error)
            if (comment := _new_comment(entry, data)) is not None:
                if len(comment) > TEXT_LENGTH:
                    entry.error = _("Shorten your comment to %d characters.") % TEXT_LENGTH
                else:
                    comments[entry.question.key] = comment
        return values, comments

    def values(self) -> dict[str, Any]:
        return {entry.question.key: entry.answer.value for entry in self.entries if entry.answer}

    def questions(self) -> list[Question]:
        return [entry.question for entry in self.entries]

    def given(self, without: str) -> dict[str, Any]:
        """Except what a shortcut of this stem gave."""
        return {
            e.question.key: e.answer.value
            for e in self.entries
            if e.answer and e.is_given and e.shortcut != without
        }

    def shortcuts(self) -> set[str]:
        """The stems of those whose answers still stand."""
        return {entry.shortcut for entry in self.entries if entry.is_given} - {""}

    def recalled(self) -> set[object]:
        return {entry.question.about for entry in self.entries if entry.last}

    def object_to(self, response: Mapping[str, Said]) -> None:
        objections = self.questionnaire.objections(self.expert, self.key, response)
        for entry in self.entries:
            entry.error = entry.error or objections.get(entry.question.key, "")

    def unanswered(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.is_given and not entry.error]

    def errors(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.error]

    def require_answers(self) -> None:
        for entry in self.unanswered():
            entry.error = _("Choose an answer, or “I can't judge this”.")


def keep_typed(entries: Iterable[Entry], data: QueryDict) -> None:
    """Show what was sent but not saved, so that nothing has to be entered twice."""
    for entry in entries:
        if (codes := _new_codes(entry, data)) is not None:
            entry.codes = codes
        if (comment := _new_comment(entry, data)) is not None:
            entry.comment = comment


def page_context(sheet: Sheet, base: str) -> dict[str, Any]:
    """`base` is the URL under which the round's pages lie."""
    before, after = sheet.pages[: sheet.index], sheet.pages[sheet.index + 1 :]
    return {
        "round": sheet.round,
        "definition": sheet.questionnaire,
        "entries": sheet.entries,
        "errors": sheet.errors(),
        "page": sheet.pages[sheet.index],
        "page_number": sheet.index + 1,
        "page_count": 1 if sheet.is_extra else len(sheet.pages),
        "previous_url": f"{base}{before[-1].key}/" if before else "",
        "next_url": f"{base}{after[0].key}/" if after else "",
        "page_url": f"{base}{sheet.pages[sheet.index].key}/",
        "review_url": f"{base}review/",
        "now": now_ms(),
        "is_practice": sheet.key == PRACTICE,
        "shortcuts": SimpleLazyObject(sheet.shortcuts),
        "recalled": SimpleLazyObject(sheet.recalled),
    }


def _new_codes(entry: Entry, data: QueryDict) -> list[str] | None:
    codes = [code.strip() for code in data.getlist(entry.name)]
    if any(
        more := [
            code.replace("\r\n", "\n").replace("\0", "").strip() for code in data.getlist(entry.more_name)
        ]
    ):
        codes = [*(codes or [""]), *more]
    return codes if any(codes) and "|".join(codes) != data.get(f"was-{entry.name}") else None


def _new_comment(entry: Entry, data: QueryDict) -> str | None:
    comment, was = (
        None if text is None else text.replace("\r\n", "\n").replace("\0", "").strip()
        for text in (data.get(entry.comment_name), data.get(f"was-{entry.comment_name}"))
    )
    return None if comment == was else comment
