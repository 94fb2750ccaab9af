"""What the questionnaires that ask for marks share."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy
from django.utils.translation import gettext_lazy as _

from elicitation.questionnaires.base import Question, Questionnaire
from elicitation.tables.cells import read_mark


class Marking(Questionnaire):
    """Answers on a scale of whole numbers. A table may hold decimals."""

    answer_columns = ("Mark",)

    can_follow_up = True
    consensus, distance = 2, gettext_lazy("marks")

    def position(self, question: Question, value: float) -> float:
        return value

    def describe(self, question: Question, value: float) -> str:
        return f"{value:g}"

    def bins_of(self, question: Question, value: float) -> list[int]:
        return [int(value + 0.5 - question.choices[0].value)]

    def to_cells(self, question: Question, value: float) -> list[Any]:
        return [value]

    def from_cells(self, question: Question, cells: Sequence[str]) -> float | None:
        mark = read_mark(cells[0], question.choices[0].value, question.choices[-1].value)
        return int(mark) if mark is not None and mark.is_integer() else mark

    def hint(self, question: Question) -> str:
        return _("a mark from %(lowest)s to %(highest)s") % {
            "lowest": question.choices[0].label,
            "highest": question.choices[-1].label,
        }
