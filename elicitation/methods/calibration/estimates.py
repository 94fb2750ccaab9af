"""Estimates as quantiles, usually 5, 50 and 95%. True values stay out of the round's definition."""

from collections.abc import Iterator, Sequence
from typing import Any, Self, cast

import msgspec
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.methods.calibration.reader import FEWEST_KNOWN, USUAL_PERCENTS, headings_of, read_quantiles
from elicitation.models import Study
from elicitation.questionnaires.base import AsPut, Page, Question, Questionnaire, describe_own
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, Number, dump, load
from elicitation.studies.facts import Fact, number
from elicitation.studies.tree import Node
from elicitation.web.navigation import CALIBRATION

QUESTION_LENGTH = 500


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


class Levels(Frozen):
    percents: Sequence[Number] = USUAL_PERCENTS


class Calibration(Questionnaire):
    entries: Sequence[Quantity] = msgspec.field(name="questions")
    # Others come only with an uploaded table.
    percents: Sequence[Number] = USUAL_PERCENTS

    name = _("Calibration")
    task = _("Estimate some quantities, and say how sure you are")
    purpose = _("The experts estimate quantities that you know, which shows whose judgment is sound.")
    template = "methods/calibration/estimates.html"
    seconds_per_question = 60
    answer_columns = headings_of(USUAL_PERCENTS)
    importer = "elicitation.methods.calibration.uploads.EstimatesImporter"

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        if not (questions := calibration_questions(study)):
            raise Refusal(_("Write the questions first."), CALIBRATION.link(study))
        return cls(
            [Quantity(q.key, q.text, q.unit, q.is_log) for q in questions], load(settings, Levels).percents
        )

    @property
    def cell_names(self) -> Sequence[str]:
        return headings_of(self.percents)

    @property
    def is_usual(self) -> bool:
        return tuple(self.percents) == USUAL_PERCENTS

    @classmethod
    def misgiving(cls, study: Study) -> Refusal | None:
        if any(question.true is not None for question in calibration_questions(study)):
            return None
        return Refusal(
            _("No question has a true value, so nobody could be scored. Give some first."),
            CALIBRATION.link(study),
        )

    def cautions(self, study: Study) -> Iterator[str]:
        if sum(question.true is not None for question in calibration_questions(study)) < FEWEST_KNOWN:
            yield _("With fewer than %d known values, the scores are largely luck.") % FEWEST_KNOWN

    def as_put(self) -> AsPut:
        return AsPut(
            [_("Estimate these, without looking them up")],
            [
                (f"{own:g}%", _("A value that the truth has this chance of lying below"))
                for own in self.percents
            ],
            [(own.text, own.unit) for own in self.entries],
        )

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
        typed = load(value, Estimate).typed
        values = describe_own(typed) if len(typed) == 3 else "; ".join(typed)
        return f"{values} {_quantity(question).unit}".strip()

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return list(load(value, Estimate).quantiles)

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        return dump(
            Estimate(
                read_quantiles(
                    cells,
                    len(self.percents),
                    is_log=_quantity(question).is_log,
                    unit=_quantity(question).unit,
                ),
                [cell[:40] for cell in cells],
            )
        )

    def hint(self, question: Question) -> str:
        return f"{_('a low, a middle and a high value')} {_quantity(question).unit}".strip()


def calibration_questions(study: Study) -> list[KnownQuantity]:
    return load(study.setup.get("calibration", ()), list[KnownQuantity])


def _quantity(question: Question) -> Quantity:
    return cast(Quantity, question.about)


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    for own in calibration_questions(study):
        scale = gettext("logarithmic scale") * own.is_log
        text = ", ".join(filter(None, [own.text, own.unit, scale]))
        yield Fact(f"question {own.key}", gettext("a calibration question"), text)
        yield Fact(f"true {own.key}", gettext("the true value of “%s”") % own.text, number(own.true))
