"""Marks: how strongly does each factor influence reliability?"""

from collections.abc import Sequence
from typing import Self

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.questionnaires.base import AsPut, Choice, Page, Question
from elicitation.questionnaires.marking import Marking
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, Item, load
from elicitation.web.navigation import FACTORS

FACTORS_PER_PAGE = 10
MOST_STEPS = 20
HIGHEST_MARK = 1000


class MarkRangeForm(forms.Form):
    lowest = forms.IntegerField(label=_("Lowest mark"), initial=1, min_value=0, max_value=HIGHEST_MARK - 1)
    highest = forms.IntegerField(label=_("Highest mark"), initial=10, min_value=1, max_value=HIGHEST_MARK)

    def clean_highest(self) -> int:
        highest: int = self.cleaned_data["highest"]
        lowest = self.cleaned_data.get("lowest")
        if lowest is not None and not lowest < highest < lowest + MOST_STEPS:
            raise forms.ValidationError(
                _("Give a number from %(least)d to %(most)d, so that the scale fits on a phone.")
                % {"least": lowest + 1, "most": lowest + MOST_STEPS - 1}
            )
        return highest


class MarkRange(Frozen):
    lowest: int
    highest: int


class Marks(Marking):
    factors: Sequence[Item]
    lowest: int
    highest: int

    name = _("Marks")
    task = _("Mark how strongly each factor influences reliability")
    template = "methods/linear/marks.html"
    settings_form = MarkRangeForm
    seconds_per_question = 20
    importer = "elicitation.methods.linear.uploads.MarksImporter"
    label_columns = ("Factor",)

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        factors = [Item(factor.key, factor.name, factor.description) for factor in study.factors.all()]
        if len(factors) < 2:
            raise Refusal(_("Add at least two factors first."), FACTORS.link(study))
        scale = load(settings, MarkRange)
        return cls(factors, scale.lowest, scale.highest)

    def as_put(self) -> AsPut:
        how = _(
            "Give %(lowest)s for hardly any influence and %(highest)s for a decisive one. Factors may share "
            "a mark."
        )
        return AsPut(
            [
                _("How strongly does each factor influence reliability?"),
                how % {"lowest": self.lowest, "highest": self.highest},
            ],
            items=[(factor.name, factor.description) for factor in self.factors],
        )

    def pages(self, expert: int) -> list[Page]:
        count, pages = len(self.factors), []
        for number, start in enumerate(range(0, count, FACTORS_PER_PAGE), start=1):
            end = min(start + FACTORS_PER_PAGE, count)
            title = _("Factors %(first)d to %(last)d") % {"first": start + 1, "last": end}
            pages.append(Page(str(number), title, end - start))
        return pages

    def questions(self, expert: int, page: str) -> list[Question]:
        marks = range(self.lowest, self.highest + 1)
        choices = [Choice(str(mark), mark, str(mark)) for mark in marks]
        start = (int(page) - 1) * FACTORS_PER_PAGE
        return [
            Question(factor.key, factor.name, choices, factor.description)
            for factor in self.factors[start : start + FACTORS_PER_PAGE]
        ]
