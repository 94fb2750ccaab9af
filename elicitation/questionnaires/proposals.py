"""Stage one: experts propose factors in their own words. An answer is their text, a factor on each line."""

from collections.abc import Sequence
from typing import Any, Self

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round, Study
from elicitation.questionnaires.base import Page, Question, Questionnaire
from elicitation.rules.limits import NAME_LENGTH
from elicitation.tables.pasted import without_bullet

MOST_PROPOSALS = 50


class Proposals(Questionnaire):
    name = _("Proposals")
    task = _("Name the things that affect reliability")
    purpose = _("The experts propose factors in their own words, and you merge and accept them.")
    onward = _("Sort the proposals")
    template = "questionnaires/proposals.html"
    seconds_per_question = 300

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        return cls()

    def pages(self, expert: int) -> list[Page]:
        return [Page("1", str(self.name), 1)]

    def questions(self, expert: int, page: str) -> list[Question]:
        return [Question("factors", str(_("Your factors")))]

    def read(self, question: Question, codes: Sequence[str]) -> str:
        lines = proposals_in(text := "\n".join(codes[1:]))
        if not 0 < len(lines) <= MOST_PROPOSALS or max(map(len, lines)) > NAME_LENGTH:
            limits = {"lines": MOST_PROPOSALS, "length": NAME_LENGTH}
            raise ValueError(
                _(
                    "Write 1 to %(lines)d lines of up to %(length)d characters. Longer "
                    "thoughts can go in the comment."
                )
                % limits
            )
        return text

    def codes(self, question: Question, value: str) -> list[str]:
        return ["own", value]

    def describe(self, question: Question, value: str) -> str:
        return "; ".join(proposals_in(value))

    def to_cells(self, question: Question, value: str) -> list[Any]:
        return [value]

    def from_cells(self, question: Question, cells: Sequence[str]) -> str:
        return self.read(question, ["own", *cells])

    def hint(self, question: Question) -> str:
        return str(_("a factor on each line of the cell"))

    @classmethod
    def onward_url(cls, round_: Round) -> str:
        return reverse("rounds:proposals", args=[round_.study_id, round_.number])


def proposals_in(text: str) -> list[str]:
    return [line for line in map(without_bullet, text.splitlines()) if line]
