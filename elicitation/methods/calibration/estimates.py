"""Estimates as 5, 50 and 95% values. True values stay out of the round's definition."""

from collections.abc import Iterator, Sequence
from typing import Any, Self, cast

import msgspec
from django.utils.translation import gettext_lazy as _

from elicitation.methods.calibration.reader import FEWEST_KNOWN, read_quantiles
from elicitation.models import Study
from elicitation.questionnaires.base import Page, Question, Questionnaire, describe_own
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, Number, dump, load
from elicitation.web.navigation import CALIBRATION


class Quantity(Frozen):
    key: str
    text: str
    unit: str
    is_log: bool


class KnownQuantity(Quantity):
    """As the analyst keeps it. `true` is None where nobody knows."""

    true: Number | None


class Estimate(Frozen):
    quantiles: Sequence[Number]
    typed: Sequence[str]


class Calibration(Questionnaire):
    entries: Sequence[Quantity] = msgspec.field(name="questions")

    name = _("Calibration")
    task = _("Estimate some quantities, and say how sure you are")
    purpose = _("The experts estimate quantities that you know, which shows whose judgment is sound.")
    template = "methods/calibration/estimates.html"
    seconds_per_question = 60
    answer_columns = ("5%", "50%", "95%")

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        if not (questions := calibration_questions(study)):
            raise Refusal(_("Write the questions first."), CALIBRATION.link(study))
        return cls([Quantity(q.key, q.text, q.unit, q.is_log) for q in questions])

    def cautions(self, study: Study) -> Iterator[str]:
        if sum(question.true is not None for question in calibration_questions(study)) < FEWEST_KNOWN:
            yield _("With fewer than %d known values, the scores are largely luck.") % FEWEST_KNOWN

    def pages(self, expert: int) -> list[Page]:
        return [Page("1", str(_("Estimates")), len(self.entries))]

    def questions(self, expert: int, page: str) -> list[Question]:
        return [Question(question.key, question.text, about=question) for question in self.entries]

    def read(self, question: Question, codes: Sequence[str]) -> Any:
        try:
            return self.from_cells(question, codes[1:])
        except ValueError as cause:
            raise ValueError(_("Check your estimate: %s.") % cause) from None

    def codes(self, question: Question, value: Any) -> list[str]:
        return ["own", *load(value, Estimate).typed]

    def describe(self, question: Question, value: Any) -> str:
        return f"{describe_own(load(value, Estimate).typed)} {_quantity(question).unit}".strip()

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return list(load(value, Estimate).quantiles)

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        return dump(
            Estimate(read_quantiles(cells, is_log=_quantity(question).is_log), [cell[:40] for cell in cells])
        )

    def hint(self, question: Question) -> str:
        return f"{_('a low, a middle and a high value')} {_quantity(question).unit}".strip()


def calibration_questions(study: Study) -> list[KnownQuantity]:
    return load(study.setup.get("calibration", ()), list[KnownQuantity])


def _quantity(question: Question) -> Quantity:
    return cast(Quantity, question.about)
