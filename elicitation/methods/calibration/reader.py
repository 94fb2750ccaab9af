"""Calibration answers: the columns Expert, Question, Scale, 5%, 50%, 95% and True value."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold
from elicitation.tables.cells import read_number
from elicitation.tables.table import Row, Table, TableError, is_aside
from hra_core.arrays import Floats

FEWEST_KNOWN = 8
SCALES = {"linear": False, "lin": False, "uni": False, "uniform": False, "log": True, "logarithmic": True}


@dataclass(frozen=True)
class CalibrationTable:
    """`quantiles` is experts × questions × 3."""

    experts: list[str]
    questions: list[str]
    quantiles: Floats
    truths: list[float | None]
    logarithmic: list[bool]
    notices: list[str]


def read_quantiles(parts: Sequence[str], *, is_log: bool) -> list[float]:
    """Raises ValueError with the cause."""
    values = [value for part in parts if (value := read_number(part)) is not None]
    if len(values) != 3 or len(parts) != 3:
        raise ValueError(_("give a low, a middle and a high value"))
    if not -1e100 < values[0] < values[1] < values[2] < 1e100:
        raise ValueError(_("each value must be larger than the one before"))
    if is_log and values[0] <= 0:
        raise ValueError(_("the values for this question must be above 0"))
    return values


class _Reader:
    def __init__(self, table: Table) -> None:
        found = [
            table.column("expert", "respondent"),
            table.column("question", "item"),
            *(table.column(f"{n}%", f"{n} %", f"q{n}", f"p{n}", f"{n / 100:g}") for n in (5, 50, 95)),
            table.column("true value", "truevalue", "true", "realization", "realisation"),
        ]
        if None in found:
            raise TableError(_("The header should read: Expert, Question, Scale, 5%, 50%, 95%, True value."))
        self.table, self.scale_at = table, table.column("scale")
        self.expert_at, self.question_at, *self.quantiles_at, self.true_at = (at or 0 for at in found)
        self.experts, self.questions = Labels(), Labels()
        self.truths: dict[int, float] = {}
        self.scales: dict[int, bool] = {}
        self.answers: dict[tuple[int, int], list[float]] = {}
        self.problems: list[str] = []

    def read(self) -> None:
        expert, named = "", []
        for row in self.table.rows:
            if is_aside(row.cells[self.question_at] or row.cells[0]):
                continue
            expert, question = row.cells[self.expert_at] or expert, row.cells[self.question_at]
            if not expert or not question:
                self.problems.append(
                    self.table.at(row, self.question_at if expert else self.expert_at, _("give a name"))
                )
                continue
            named.append((row, (self.experts(expert), self.questions(question)), f"{expert}, {question}"))
            self._read_scale(*named[-1])
        for row, place, label in named:
            self._read_values(row, place, label)

    def _read_scale(self, row: Row, place: tuple[int, int], label: str) -> None:
        word = "" if self.scale_at is None else fold(row.cells[self.scale_at])
        if word and (word not in SCALES or self.scales.setdefault(place[1], SCALES[word]) != SCALES[word]):
            cause = _("write “linear” or “log”, the same for every expert")
            self.problems.append(self.table.at(row, self.scale_at or 0, cause, label))

    def _read_values(self, row: Row, place: tuple[int, int], label: str) -> None:
        cells, is_log = [row.cells[at] for at in self.quantiles_at], self.scales.get(place[1], False)
        column = self.true_at
        try:
            if (true := read_number(row.cells[column])) is not None:
                if self.truths.setdefault(place[1], true) != true:
                    raise ValueError(_("an earlier row gives %g") % self.truths[place[1]])
                if is_log and true <= 0:
                    raise ValueError(_("on a log scale it must be above 0"))
            given = []
            for column in self.quantiles_at:
                given.append(read_number(row.cells[column]) is not None)
            if place in self.answers:
                column = self.question_at
                raise ValueError(_("this expert has this question twice"))
            if any(given):
                column = self.quantiles_at[0 if all(given) else given.index(False)]
                self.answers[place] = read_quantiles(cells, is_log=is_log)
        except ValueError as cause:
            self.problems.append(self.table.at(row, column, cause, label))


def read_calibration(table: Table) -> CalibrationTable:
    table.require_distinct_columns()
    reader = _Reader(table)
    reader.read()
    experts, questions = reader.experts.names, reader.questions.names
    if len(experts) > limits.EXPERTS or len(questions) > limits.FACTORS:
        raise TableError(
            _("The limits are %(experts)d experts and %(questions)d questions.")
            % {"experts": limits.EXPERTS, "questions": limits.FACTORS}
        )
    if reader.problems:
        raise TableError(*reader.problems)
    quantiles = np.full((len(experts), len(questions), 3), np.nan)
    for place, values in reader.answers.items():
        quantiles[place] = values
    places, notices = range(len(questions)), list(table.notices)
    if unscaled := [questions[at] for at in places if at not in reader.scales]:
        notices.append(_("No scale is given, so it is linear, for: %s.") % ", ".join(unscaled))
    for expert, rows in zip(experts, quantiles, strict=True):
        if lacking := [question for question, row in zip(questions, rows, strict=True) if np.isnan(row[0])]:
            notices.append(
                _("%(expert)s has no answer to: %(questions)s.")
                % {"expert": expert, "questions": ", ".join(lacking)}
            )
    truths, scales = [reader.truths.get(at) for at in places], [reader.scales.get(at, False) for at in places]
    return CalibrationTable(experts, questions, quantiles, truths, scales, notices)
