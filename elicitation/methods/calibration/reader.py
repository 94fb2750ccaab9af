"""Calibration answers: the columns Expert, Question, Scale, one for each quantile, and True value."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold
from elicitation.tables import words
from elicitation.tables.cells import is_blank, is_figure, read_number, read_quantity
from elicitation.tables.layouts import Given, Layout
from elicitation.tables.problems import Problem, TableError, first_few, some
from elicitation.tables.screening import Expected
from elicitation.tables.separators import settle_separators
from elicitation.tables.table import Table
from hra_core.arrays import Floats

FEWEST_KNOWN = 8
USUAL_PERCENTS = (5, 50, 95)
SCALES = {"lin": False, "uni": False, "uniform": False, "log": True}
MEDIAN = words.words("median, médiane, mediana, медиана, medyan, 中位数, best estimate, best guess")
QUARTILES = {
    "25%": words.pattern(r"(1\D{0,3}|first|lower|unteres|premier) [qc]uartile?|[qc]uartile? 1"),
    "75%": words.pattern(r"(3\D{0,3}|third|upper|oberes|troisième) [qc]uartile?|[qc]uartile? 3"),
}
TRUE_VALUE = words.words("""
    truevalue, true, truth, realization, realisation, actual, actual value, wahrer wert,
    valeur vraie, valor real
""")
IN_PER_CENT = re.compile(r"%|per ?cent", re.IGNORECASE)
PERCENT = re.compile(
    r"(?:[^\d]*[ (])?(?:[qp] ?(\d\d?(?:[.,]\d+)?)|(\d\d?(?:[.,]\d+)?) ?(?:%|st|nd|rd|th|pct|p\b)[^\d]*"
    r"|(?:percentile|quantile) (\d\d?))\)?|(?:q|quantile )?(0[.,]\d+)"
)


@dataclass(frozen=True)
class Asked:
    text: str
    is_log: bool | None = None
    true: float | None = None


@dataclass(frozen=True)
class CalibrationTable:
    """`quantiles` is experts × questions × `percents`."""

    experts: list[str]
    questions: list[Asked]
    percents: Sequence[float]
    quantiles: Floats


class Estimates(NamedTuple):
    """`questions` has, by folded text, what the table says of each, and `problems` any faults in that."""

    givens: list[Given]
    percents: Sequence[float]
    questions: dict[str, Asked]
    problems: list[Problem]


def headings_of(percents: Sequence[float]) -> list[str]:
    return [f"{percent:g}%" for percent in percents]


def read_amount(cell: str, unit: str = "") -> float | None:
    """Odds, a fraction or a percentage is a share of 1, except for a quantity that is itself in per cent."""
    try:
        return read_number(cell)
    except ValueError:
        share = read_quantity(cell)
    return share and float(f"{share * (100 if IN_PER_CENT.search(unit) else 1):.15g}")


def read_quantiles(parts: Sequence[str], count: int, *, is_log: bool, unit: str = "") -> list[float]:
    """Raises ValueError with the cause."""
    values = [value for part in parts if (value := read_amount(part, unit)) is not None]
    if len(values) != count or len(parts) != count:
        raise ValueError(
            _("give a low, a middle and a high value") if count == 3 else _("give all %d values") % count
        )
    if not all(low < high for low, high in itertools.pairwise([-1e100, *values, 1e100])):
        raise ValueError(_("each value must be larger than the one before"))
    if is_log and values[0] <= 0:
        raise ValueError(_("the values for this question must be above 0"))
    return values


def given_estimates(table: Table) -> Estimates:
    table.require_columns()
    percents, scale_at, true_at = (
        _percents(table),
        _scale_column(table),
        table.claim("True value", TRUE_VALUE),
    )
    layout = Layout(table, ["Question"], headings_of(percents), Expected())
    settle_separators(table, [at for at in (*layout.answer_at, true_at) if at is not None])
    givens, questions, problems = list(layout.read()), dict[str, Asked](), []
    for given in givens:
        asked = questions.get(key := fold(given.labels[0]), Asked(given.labels[0]))
        at = layout.label_at[0]
        try:
            if not key:
                raise ValueError(_("give a name"))
            if (at := scale_at) is not None and given.row.cells[at]:
                if (is_log := _scale_in(given.row.cells[at])) is None or asked.is_log not in (None, is_log):
                    raise ValueError(_("write “linear” or “log”, the same for every expert"))
                asked = replace(asked, is_log=is_log)
            if (at := true_at) is not None and (true := read_amount(given.row.cells[at])) is not None:
                if asked.true is not None and asked.true != true:
                    raise ValueError(_("an earlier row gives %g") % asked.true)
                asked = replace(asked, true=true)
            if (
                any(cell.endswith("%") for cell in given.cells)
                and (asked.true or 0) > 1
                and "%" not in given.row.cells[at or 0]
            ):
                raise ValueError(
                    _("the estimates have a percent sign and the true value has none; write them alike")
                )
            if asked.is_log and asked.true is not None and asked.true <= 0:
                raise ValueError(_("on a log scale the true value must be above 0"))
        except ValueError as cause:
            problems.append(given._replace(columns=[at or 0]).problem(table, cause))
        questions[key] = asked
    return Estimates(givens, percents, questions, problems)


def _scale_column(table: Table) -> int | None:
    if (at := table.claim("Scale")) is not None:
        return at
    for at in table.free():
        if (cells := set(table.values(at)) - {""}) and all(_scale_in(cell) is not None for cell in cells):
            table.give(at, "Scale", _("it says linear or log"))
            return at
    return None


def _scale_in(cell: str) -> bool | None:
    """Whether it is logarithmic."""
    word = fold(cell)
    if word.startswith(("logar", "логар", "对数")):
        return True
    return False if word.startswith(("linea", "linéa", "линей", "doğrusal", "线性")) else SCALES.get(word)


def _as_percent(heading: str) -> str:
    quartile = next((percent for percent, said in QUARTILES.items() if said.fullmatch(heading)), None)
    return quartile or ("50%" if heading in MEDIAN else re.sub(r"^% ?(\d+)$", r"\1%", heading))


def _percents(table: Table) -> Sequence[float]:
    """Every column that is headed like a quantile is one: dropping any would change each score."""
    table.offer("Expert", "Question", *headings_of(USUAL_PERCENTS))
    found: dict[float, int] = {}
    for at, heading in enumerate(table.header):
        name = fold(table.chosen.get(at, heading)).replace("_", " ")
        if at in table.roles and at not in table.chosen:
            continue
        match = PERCENT.fullmatch(_as_percent(name))
        if (
            match
            and (
                percent := round(
                    float(match[match.lastindex or 0].replace(",", ".")) * (100 if match[4] else 1), 9
                )
            )
            > 0
        ):
            if found.setdefault(percent, at) != at:
                raise TableError(_("Two columns hold the %g%% quantile.") % percent)
            table.give(at, headings_of([percent])[0], _("its heading says so"))
    if list(found) in ([1, 2, 3], [1, 2, 3, 4, 5], [1, 50, 3]):
        raise TableError(_("Head each quantile's column by its percentage, such as 5%, 50% and 95%."))
    for at in table.free():
        if found and min(found.values()) < at < max(found.values()) and any(map(is_figure, table.values(at))):
            problem = _("“%s” stands among the quantiles. Head it by its percentage, or leave it out.")
            raise TableError(problem % table.title(at))
    if len(found) < 2 or (len(found) == 2 and set(found) < set(USUAL_PERCENTS)):
        return USUAL_PERCENTS
    return [int(percent) if percent % 1 == 0 else percent for percent in sorted(found)]


def read_calibration(table: Table) -> CalibrationTable:
    givens, percents, asked, problems = given_estimates(table)
    if missing := [
        role
        for role in ("Expert", "True value")
        if table.having(role) is None and not (role == "Expert" and givens[0].expert.name)
    ]:
        raise table.lacking(missing, ["Expert", "Question", "Scale", *headings_of(percents), "True value"])
    experts, places = Labels(), {key: at for at, key in enumerate(asked)}
    answers: dict[tuple[int, int], list[float]] = {}
    for given in givens:
        place, column = (experts(given.expert.name), places[key := fold(given.labels[0])]), given.columns[0]
        try:
            if not given.expert.name or place in answers:
                raise ValueError(
                    _("this expert has this question twice") if given.expert.name else _("name the expert")
                )
            for column, cell in zip(given.columns, given.cells, strict=True):  # noqa: B007
                if read_amount(cell) is None and not all(map(is_blank, given.cells)):
                    break
            else:
                column = given.columns[0]
            if not all(map(is_blank, given.cells)):
                answers[place] = read_quantiles(given.cells, len(percents), is_log=bool(asked[key].is_log))
        except ValueError as cause:
            problems.append(given._replace(columns=[column]).problem(table, cause))
    if len(experts.names) > limits.EXPERTS or len(asked) > limits.FACTORS:
        raise TableError(
            _("The limits are %(experts)d experts and %(questions)d questions.")
            % {"experts": limits.EXPERTS, "questions": limits.FACTORS}
        )
    if problems:
        raise TableError(*problems)
    questions = list(asked.values())
    quantiles = np.full((len(experts.names), len(questions), len(percents)), np.nan)
    for place, values in answers.items():
        quantiles[place] = values
    if unscaled := [question.text for question in questions if question.is_log is None]:
        table.notices.append(_("No scale is given, so it is linear, for: %s.") % some(unscaled))
    table.notices += first_few(
        [
            _("%(expert)s has no answer to: %(questions)s.") % {"expert": expert, "questions": some(lacking)}
            for expert, rows in zip(experts.names, quantiles, strict=True)
            if (lacking := [q.text for q, row in zip(questions, rows, strict=True) if np.isnan(row[0])])
        ]
    )
    return CalibrationTable(experts.names, questions, percents, quantiles)
