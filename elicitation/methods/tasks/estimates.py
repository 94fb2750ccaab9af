"""Direct estimates: the highest, lowest and best probability that a task fails."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.methods.tasks.cells import ENDS, read_probability, read_range
from elicitation.methods.tasks.plan import Task
from elicitation.methods.tasks.slots import Range, as_estimate, question_key
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.methods.tasks.worksheet import Worksheet, practice_sheet, tries
from elicitation.questionnaires.base import Page, Question, describe_own
from elicitation.structures import dump, load
from hra_core.tasks import pool_estimates

# A follow-up shows best estimates by their power of ten.
DECADES = 6


class End(NamedTuple):
    """One of the three fields, with what is typed in it."""

    label: str
    meaning: str
    typed: str

    @property
    def value(self) -> float | None:
        try:
            return read_probability(self.typed)
        except ValueError:
            return None

    @property
    def tries(self) -> str:
        return tries(self.value) if self.value else ""

    @property
    def place(self) -> str:
        """On the picture of the scale, which runs from 1 in a million to 1."""
        return f"{max(0, 100 + 100 * math.log10(self.value or 1) / DECADES):.1f}%"


class Estimates(Worksheet):
    way = "estimates"
    name = WAY_NAMES[way]
    task = _("Estimate how often each task fails")
    template = "methods/tasks/estimates.html"
    seconds_per_question = 90
    reviews_by_page = False
    distance = _("powers of ten")
    label_columns, answer_columns = ("Task",), ENDS

    def ask(self, task: Task, slot: str) -> Question:
        return Question(question_key(task.key, slot), gettext("How often would this task fail?"), about=task)

    def answers_to(self, question: Question) -> list[tuple[StrOrPromise, StrOrPromise]]:
        return [(end.label, end.meaning) for end in self.inputs(question, ())]

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return (page.title,)

    def read(self, question: Question, codes: Sequence[str]) -> Any:
        """The form asks for the highest first and the best last, so that the best anchors neither end."""
        high, low, best = [*codes, "", "", ""][1:4]
        try:
            return self.from_cells(question, [low, best, high])
        except ValueError as cause:
            raise ValueError(gettext("Check your estimate: %s.") % cause) from None

    def codes(self, question: Question, value: Any) -> list[str]:
        low, best, high = load(value, Range).typed
        return ["own", high, low, best]

    def inputs(self, question: Question, codes: Sequence[str]) -> list[End]:
        labels = [gettext("Highest"), gettext("Lowest"), gettext("Best")]
        meanings = [
            gettext("It would surprise you if it failed more often than this."),
            gettext("It would surprise you if it failed less often than this."),
            gettext("The truth is as likely to be above this as below it."),
        ]
        return list(map(End, labels, meanings, [*codes, "", "", "", ""][1:4]))

    def describe(self, question: Question, value: Any) -> str:
        return describe_own([gettext("1 in %s") % tries(p) for p in load(value, Range).quantiles])

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return list(load(value, Range).quantiles)

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        return dump(read_range(cells))

    def hint(self, question: Question) -> str:
        return gettext("three probabilities, such as 0.001, 0.1%% or 1 in 1,000") % ()

    def bins(self, question: Question) -> list[str]:
        near = [gettext("Near 1 in %s") % tries(10**-power) for power in range(1, DECADES)]
        return [gettext("More than 1 in 3"), *near, gettext("Rarer still")]

    def bins_of(self, question: Question, value: Any) -> list[int]:
        return [min(DECADES, round(-math.log10(load(value, Range).quantiles[1])))]

    def position(self, question: Question, value: Any) -> float:
        return math.log10(load(value, Range).quantiles[1])

    def at(self, question: Question, position: float) -> str:
        return gettext("1 in %s") % tries(10**position)

    def practised(self, values: Mapping[str, Any]) -> str:
        return self.came_to(pool_estimates([[as_estimate(practice_sheet(values))]]))
