"""Stage two: experts tick the factors that matter most. An answer is the list of their keys."""

from collections.abc import Sequence
from typing import Any, Self

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round, Study
from elicitation.questionnaires.base import Choice, Page, Question, Questionnaire
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, fields_of, load
from elicitation.studies.tree import Node, outline, paths_of
from elicitation.web.navigation import FACTORS


class TicksForm(forms.Form):
    most = forms.IntegerField(
        label=_("Most ticks for each expert"), initial=5, min_value=1, max_value=limits.FACTORS
    )


class Ticks(Frozen):
    most: int


class Candidate(Node):
    path: str


class Shortlist(Questionnaire):
    factors: Sequence[Candidate]
    most: int

    name = _("Shortlist")
    task = _("Tick the factors that matter most")
    purpose = _("The experts tick the factors that matter most, and you keep the top ones.")
    onward = _("Make the cut")
    template = "questionnaires/shortlist.html"
    settings_form = TicksForm
    seconds_per_question = 150

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        tree = outline(study)
        paths, leaves = paths_of(tree), [node for node in tree if not node.is_group]
        if len(leaves) < 3:
            raise Refusal(
                _("Add at least three factors first, or accept some proposals."), FACTORS.link(study)
            )
        return cls(
            [Candidate(**fields_of(node), path=paths[node.key]) for node in leaves],
            load(settings, Ticks).most,
        )

    def pages(self, expert: int) -> list[Page]:
        return [Page("1", str(self.name), 1)]

    def questions(self, expert: int, page: str) -> list[Question]:
        choices = [Choice(factor.key, factor.description, factor.path) for factor in self.factors]
        return [Question("ticks", str(_("Your shortlist")), choices)]

    def read(self, question: Question, codes: Sequence[str]) -> list[str]:
        ticked = [choice.code for choice in question.choices if choice.code in codes[1:]]
        if not 0 < len(ticked) <= self.most:
            raise ValueError(
                _("Tick from 1 to %(most)d factors; you ticked %(count)d.")
                % {"most": self.most, "count": len(ticked)}
            )
        return ticked

    def codes(self, question: Question, value: list[str]) -> list[str]:
        return ["own", *value]

    def describe(self, question: Question, value: list[str]) -> str:
        return "; ".join(choice.label for choice in question.choices if choice.code in value)

    def to_cells(self, question: Question, value: list[str]) -> list[Any]:
        return ["\n".join(choice.label for choice in question.choices if choice.code in value)]

    def from_cells(self, question: Question, cells: Sequence[str]) -> list[str]:
        codes = {fold(choice.label): choice.code for choice in question.choices}
        names = [
            name
            for line in cells[0].splitlines()
            for name in ([line] if fold(line) in codes else line.split(";"))
        ]
        if unknown := [name for name in names if fold(name) and fold(name) not in codes]:
            raise ValueError(_("“%s” is not one of the factors") % unknown[0].strip())
        return self.read(question, ["own", *(codes.get(fold(name), "") for name in names)])

    def hint(self, question: Question) -> str:
        return _("with semicolons between them, some of: %s") % "; ".join(
            choice.label for choice in question.choices
        )

    @classmethod
    def onward_url(cls, round_: Round) -> str:
        return reverse("rounds:shortlist", args=[round_.study_id, round_.number])
