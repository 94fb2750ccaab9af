"""Estimates as 5, 50 and 95% values. True values stay out of the round's definition."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from elicitation.methods.calibration.reader import FEWEST_KNOWN, read_quantiles
from elicitation.methods.mission.probabilities import describe_own
from elicitation.models import Study
from elicitation.questionnaires.base import Definition, Page, Question, Questionnaire
from elicitation.rules.refusals import Refusal
from elicitation.web.navigation import CALIBRATION


class Calibration(Questionnaire):
    name = _("Calibration")
    task = _("Estimate some quantities, and say how sure you are")
    purpose = _("The experts estimate quantities that you know, which shows whose judgment is sound.")
    template = "methods/calibration/estimates.html"
    seconds_per_question = 60
    answer_columns = ("5%", "50%", "95%")

    def define(self, study: Study, settings: Mapping[str, Any]) -> dict[str, Any]:
        if not (questions := calibration_questions(study)):
            raise Refusal(_("Write the questions first."), CALIBRATION.link(study))
        return {
            "questions": [{part: q[part] for part in ("key", "text", "unit", "is_log")} for q in questions]
        }

    def cautions(self, study: Study, definition: Definition) -> Iterator[str]:
        if sum(question["true"] is not None for question in calibration_questions(study)) < FEWEST_KNOWN:
            yield _("With fewer than %d known values, the scores are largely luck.") % FEWEST_KNOWN

    def pages(self, definition: Definition, expert: int) -> list[Page]:
        return [Page("1", str(_("Estimates")), len(definition["questions"]))]

    def questions(self, definition: Definition, expert: int, page: str) -> list[Question]:
        return [
            Question(question["key"], question["text"], about=question)
            for question in definition["questions"]
        ]

    def read(self, question: Question, codes: Sequence[str]) -> dict[str, Any]:
        try:
            quantiles = read_quantiles(codes[1:], is_log=question.about["is_log"])
        except ValueError as cause:
            raise ValueError(_("Check your estimate: %s.") % cause) from None
        return {"quantiles": quantiles, "typed": [code[:40] for code in codes[1:]]}

    def codes(self, question: Question, value: Any) -> list[str]:
        return ["own", *value["typed"]]

    def describe(self, question: Question, value: Any) -> str:
        return f"{describe_own(value)} {question.about['unit']}".strip()

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return list(value["quantiles"])

    def from_cells(self, question: Question, cells: Sequence[str]) -> dict[str, Any]:
        return {
            "quantiles": read_quantiles(cells, is_log=question.about["is_log"]),
            "typed": [cell[:40] for cell in cells],
        }

    def hint(self, question: Question) -> str:
        return f"{_('a low, a middle and a high value')} {question.about['unit']}".strip()


def calibration_questions(study: Study) -> list[dict[str, Any]]:
    return list(study.setup.get("calibration", ()))
