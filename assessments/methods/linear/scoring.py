"""Scoring subjects' measured values with a published linear model."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from assessments.methods.linear.analysis import MarksAnalysis
from assessments.methods.linear.measures import Measure, measures_of
from assessments.methods.linear.places import MEASURES
from assessments.models import Assessment, Run
from assessments.presenting.figures import plain
from assessments.presenting.findings import largest, listing
from assessments.scoring.base import Scored, Scorer
from assessments.scoring.forms import AssessmentForm, Values
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, Number, fields_of, load
from elicitation.tables.measurements import Column, read_measure
from elicitation.web.forms import CellField
from hra_core import apply_model
from hra_core.arrays import listed


class ValuesForm(AssessmentForm):
    def __init__(self, data: Any, *, scorer: "LinearScorer", initial: Values) -> None:
        super().__init__(data, scorer=scorer, initial=initial)
        # Any of them may be missing, but a score needs one and a grade needs all.
        self.keys = self.alternatives = list(scorer.factors)
        for column in scorer.columns():
            self.fields[column.key] = CellField(
                column.read, label=column.heading, help_text=column.hint, required=False
            )

    def values(self) -> Values:
        return {key: self.cleaned_data[key] for key in self.keys}


class MeasuredFactor(Measure):
    name: str
    weight: float

    def is_beyond(self, value: float | None) -> bool:
        return value is not None and (value - self.worst) * (value - self.best) > 0


class ScoredFactor(MeasuredFactor):
    value: Number | None
    scaled: float | None
    contribution: float | None
    shortfall: float | None


class Details(Frozen):
    factors: Sequence[ScoredFactor]


class LinearScorer(Scorer):
    measure = "P"
    lowest = 0
    template = "methods/linear/assessment.html"
    form = ValuesForm

    def __init__(self, run: Run) -> None:
        outcome, measures = MarksAnalysis().open(run), measures_of(run.study)
        super().__init__(run)
        self.names, self.firmness = outcome.snapshot.names, outcome.result.firmness
        weights = {key: weight for key in self.names if (weight := outcome.result.weights[key])}
        if lacking := [self.names[key] for key in weights if key not in measures]:
            raise Refusal(
                _("Give the worst and best value of %s.") % listing(lacking), MEASURES.link(self.study)
            )
        self.factors = {
            key: MeasuredFactor(**fields_of(measures[key]), name=self.names[key], weight=weight)
            for key, weight in weights.items()
        }

    def set_up(self) -> object:
        return self.factors

    def columns(self) -> list[Column]:
        return [
            Column(
                key,
                factor.name,
                partial(
                    read_measure,
                    unit=factor.unit,
                    is_share=max(abs(factor.worst), abs(factor.best)) <= 1,
                ),
                factor.unit,
                hint=_("Worst %(worst)s, best %(best)s.")
                % {"worst": plain(factor.worst), "best": plain(factor.best)},
            )
            for key, factor in self.factors.items()
        ]

    def cautions(self, values: Values) -> Iterator[str]:
        if beyond := [
            factor.name for key, factor in self.factors.items() if factor.is_beyond(values.get(key))
        ]:
            yield _("outside its range, and counted as the nearer end: %s") % listing(beyond)
        if unmeasured := [factor.name for key, factor in self.factors.items() if values.get(key) is None]:
            yield _("no value for %s, so there will be no grade") % listing(unmeasured)

    def score(self, values: Values) -> Scored | None:
        given, factors = [values.get(key) for key in self.factors], self.factors.values()
        if all(value is None for value in given):
            return None
        result = apply_model(
            [given],
            [f.weight for f in factors],
            worst=[f.worst for f in factors],
            best=[f.best for f in factors],
        )
        parts = (listed(part[0]) for part in (result.scaled, result.contributions, result.shortfalls))
        rows = {
            key: ScoredFactor(f.unit, f.worst, f.best, f.name, f.weight, *own)
            for (key, f), own in zip(self.factors.items(), zip(given, *parts, strict=True), strict=True)
        }
        return Scored(
            float(result.p[0]),
            [rows[key].scaled if key in rows else None for key in self.names],
            {row.name: row.shortfall for row in rows.values() if row.shortfall is not None},
            Details(list(rows.values())),
            float(result.coverage[0]),
        )

    @staticmethod
    def context(assessment: Assessment) -> dict[str, object]:
        rows = sorted(load(assessment.details, Details).factors, key=lambda row: -(row.shortfall or 0))
        return {
            "factors": rows,
            "costliest": listing(largest([(row.name, row.shortfall) for row in rows if row.shortfall])),
            "beyond": listing([row.name for row in rows if row.is_beyond(row.value)]),
            "unmeasured": listing([row.name for row in rows if row.value is None]),
        }
