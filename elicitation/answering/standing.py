"""Where one expert stands in one round, page by page."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from elicitation.models import Answer, Response, Round
from elicitation.questionnaires.base import PRACTICE, Page, Question, Questionnaire, Said, questions_of


@dataclass(frozen=True)
class Line:
    question: Question
    answer: str
    comment: str


@dataclass(frozen=True)
class Section:
    standing: "Standing"
    page: Page
    answered: int

    @property
    def url(self) -> str:
        return f"{self.standing.base}{self.page.key}/"

    @property
    def is_done(self) -> bool:
        return self.answered == self.page.size

    def lines(self) -> Iterator[Line]:
        asks, answers = self.standing.asks, self.standing.answers
        for question in asks.questions(self.standing.expert, self.page.key):
            if question.key in asks.settled:
                continue
            value, skipped, comment = answers.get(question.key, (None, False, ""))
            if skipped:
                yield Line(question, _("I can't judge this"), comment)
            else:
                yield Line(question, "" if value is None else asks.describe(question, value), comment)


@dataclass(frozen=True)
class Standing:
    """`base` is the URL under which the round's pages lie."""

    round: Round
    expert: int
    base: str
    response: Response | None = None

    @cached_property
    def asks(self) -> Questionnaire:
        return questions_of(self.round)

    @cached_property
    def answers(self) -> dict[str, Said]:
        rows = self.response.answers.all() if self.response else Answer.objects.none()
        return {row[0]: Said(*row[1:]) for row in rows.values_list("question", "value", "skipped", "comment")}

    @cached_property
    def sections(self) -> list[Section]:
        given = set(
            self.response.answers.filter(Answer.GIVEN).values_list("question", flat=True)
            if self.response
            else ()
        )
        return [
            Section(self, page, len(given.intersection(self.asks.keys_left(self.expert, page.key))))
            for page in self.asks.pages_left(self.expert)
        ]

    @property
    def pages_done(self) -> int:
        return sum(section.is_done for section in self.sections)

    @property
    def total(self) -> int:
        return sum(section.page.size for section in self.sections)

    @property
    def answered(self) -> int:
        return sum(section.answered for section in self.sections)

    @property
    def left(self) -> int:
        return self.total - self.answered

    @property
    def minutes(self) -> int:
        return self.asks.minutes(self.total)

    @property
    def is_submitted(self) -> bool:
        return self.response is not None and self.response.submitted_at is not None

    @property
    def is_waiting(self) -> bool:
        return self.round.is_open and (self.left > 0 or not self.is_submitted)

    @property
    def review_url(self) -> str:
        return f"{self.base}review/"

    @property
    def resume_url(self) -> str:
        if self.asks.has_practice and not self.answered:
            return f"{self.base}{PRACTICE}/"
        return next((section.url for section in self.sections if not section.is_done), self.review_url)
