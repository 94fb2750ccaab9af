"""Where one expert stands in one round, page by page."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from elicitation.models import Answer, Response, Round
from elicitation.questionnaires.base import Page, Question


@dataclass(frozen=True)
class Line:
    question: Question
    answer: str
    comment: str


@dataclass(frozen=True)
class Section:
    page: Page
    url: str
    lines: list[Line]

    @property
    def answered(self) -> int:
        return sum(bool(line.answer) for line in self.lines)

    @property
    def is_done(self) -> bool:
        return self.answered == len(self.lines)


@dataclass(frozen=True)
class Standing:
    """`base` is the URL under which the round's pages lie."""

    round: Round
    expert: int
    base: str
    response: Response | None = None

    @cached_property
    def sections(self) -> list[Section]:
        answers = {answer.question: answer for answer in self.response.answers.all()} if self.response else {}
        return [
            Section(page, f"{self.base}{page.key}/", list(self._lines(page, answers)))
            for page in self.round.questionnaire.pages(self.round.definition, self.expert)
        ]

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
        return self.round.questionnaire.minutes(self.total)

    @property
    def is_submitted(self) -> bool:
        return self.response is not None and self.response.submitted_at is not None

    @property
    def review_url(self) -> str:
        return f"{self.base}review/"

    @property
    def resume_url(self) -> str:
        return next((section.url for section in self.sections if not section.is_done), self.review_url)

    def _lines(self, page: Page, answers: dict[str, Answer]) -> Iterator[Line]:
        questionnaire = self.round.questionnaire
        for question in questionnaire.questions(self.round.definition, self.expert, page.key):
            answer = answers.get(question.key)
            if answer is None or not answer.is_given:
                text = ""
            else:
                text = (
                    _("I can't judge this")
                    if answer.skipped
                    else questionnaire.describe(question, answer.value)
                )
            yield Line(question, text, answer.comment if answer else "")
