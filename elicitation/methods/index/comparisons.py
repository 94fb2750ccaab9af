"""Paired comparison of the complex index's criteria. An answer is the first one's win: 1, 0.5 or 0."""

import itertools
from collections.abc import Sequence
from typing import Self

from django.utils.translation import gettext_lazy as _

from elicitation.methods.index.criteria import DESCRIPTIONS, NAMES, typed_weights
from elicitation.methods.index.places import CRITERIA
from elicitation.models import Study
from elicitation.questionnaires.base import AsPut, Choice, Page, Question, Questionnaire, pair_key
from elicitation.rules.refusals import NotNeeded
from elicitation.structures import Item


class Comparisons(Questionnaire):
    criteria: Sequence[Item]

    name = _("Comparisons")
    task = _("Say which of two things matters more")
    template = "methods/index/comparisons.html"
    can_follow_up = True
    seconds_per_question = 10
    has_named_steps = True
    distance = _("steps, where equal lies one step from either side")

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        if typed_weights(study):
            raise NotNeeded(_("The weights are typed in, so this round is not needed."), CRITERIA.link(study))
        criteria = zip(NAMES.items(), DESCRIPTIONS, strict=True)
        return cls([Item(key, name, str(text)) for (key, name), text in criteria])

    def as_put(self) -> AsPut:
        return AsPut(
            [
                _("Which matters more for an operator's reliability?"),
                _("For each pair, pick the one with the greater influence, or call it a tie."),
            ],
            items=[(item.name, item.description) for item in self.criteria],
        )

    def pages(self, expert: int) -> list[Page]:
        return [Page("1", str(self.name), len(self.questions(expert, "1")))]

    def questions(self, expert: int, page: str) -> list[Question]:
        return [
            Question(
                pair_key(first, second),
                _("%(first)s or %(second)s?") % {"first": first.name, "second": second.name},
                [
                    Choice("first", 1, first.name),
                    Choice("equal", 0.5, str(_("They matter equally"))),
                    Choice("second", 0, second.name),
                ],
                about=(first, second),
            )
            for first, second in itertools.combinations(self.criteria, 2)
        ]

    def position(self, question: Question, value: float) -> float:
        return 2 - 2 * value

    def at(self, question: Question, position: float) -> str:
        return self.bins(question)[round(position)]
