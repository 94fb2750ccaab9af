"""Marks from 0 to 10 for each workplace, on five conditions and three principles."""

from collections.abc import Sequence
from typing import Self

from django.utils.translation import gettext_lazy as _

from elicitation.methods.index.criteria import workplaces_of
from elicitation.methods.index.places import CRITERIA
from elicitation.models import Study
from elicitation.questionnaires.base import AsPut, Choice, Page, Question
from elicitation.questionnaires.marking import Marking
from elicitation.rules.refusals import NotNeeded
from elicitation.structures import Item
from hra_core.workplace import CONDITIONS

ITEMS = {
    "size": (_("Size of the control panel"), _("It suits the operator's height and reach.")),
    "areas": (_("Placement of the control areas"), _("What is used most is easiest to see and reach.")),
    "layout": (
        _("Layout within the areas"),
        _("Indicators and their controls are grouped in a natural order."),
    ),
    "indicators": (_("Size of the indicators"), _("They can be read from where the operator works.")),
    "lighting": (_("Lighting of the indicators"), _("Brightness and contrast are good, with no glare.")),
    "fit": (_("Fit to human abilities"), _("It asks no more than a person can notice, remember and do.")),
    "coding": (_("Clear coding of information"), _("Colours, symbols and sounds are understood at once.")),
    "action": (
        _("One unambiguous action"),
        _("Each signal points to one right action, and wrong ones are hard to take."),
    ),
}


class Workplace(Marking):
    workplaces: Sequence[Item]
    items: Sequence[Item]

    name = _("Workplace")
    task = _("Mark how well each workplace suits its operator")
    template = "methods/index/workplace.html"
    seconds_per_question = 15
    label_columns = ("Workplace", "Requirement")

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        if not (workplaces := workplaces_of(study)):
            raise NotNeeded(_("No workplace is listed, so this round is not needed."), CRITERIA.link(study))
        return cls(workplaces, [Item(key, str(name), str(text)) for key, (name, text) in ITEMS.items()])

    def as_put(self) -> AsPut:
        return AsPut(
            [_("How well does this workplace meet each requirement? Give 0 if not at all, and 10 if fully.")],
            items=[(item.name, item.description) for item in (*self.workplaces, *self.items)],
        )

    def pages(self, expert: int) -> list[Page]:
        return [Page(entry.key, entry.name, len(self.items)) for entry in self.workplaces]

    def questions(self, expert: int, page: str) -> list[Question]:
        choices = [Choice(str(mark), mark, str(mark)) for mark in range(11)]
        return [
            Question(
                item_key(page, item.key),
                item.name,
                choices,
                item.description,
                str(_("Conditions") if place < CONDITIONS else _("Principles")),
            )
            for place, item in enumerate(self.items)
        ]

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, question.label


def item_key(workplace: str, item: str) -> str:
    return f"{workplace}-{item}"
