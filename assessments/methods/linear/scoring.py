"""Scoring subjects' measured values with a published linear model."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from assessments.methods.linear.measures import measures_of
from assessments.methods.linear.page import factor_names
from assessments.methods.linear.places import MEASURES
from assessments.models import Assessment, Run
from assessments.presenting.figures import plain
from assessments.presenting.findings import largest, listing
from assessments.runs.analysis import Json
from assessments.scoring.base import Scored, Scorer
from assessments.scoring.forms import AssessmentForm
from elicitation.rules.refusals import Refusal
from elicitation.tables.measurements import Column, read_measure
from elicitation.web.forms import CellField
from hra_core import apply_model
from hra_core.arrays import listed


class ValuesForm(AssessmentForm):
    def __init__(self, data: Any, *, scorer: "LinearScorer", initial: Json) -> None:
        super().__init__(data, scorer=scorer, initial=initial)
        # Any of them may be missing, but a score needs one and a grade needs all.
        self.keys = self.alternatives = list(scorer.factors)
        for column in scorer.columns():
            self.fields[column.key] = CellField(
                column.read, label=column.heading, help_text=column.hint, required=False
            )

    def values(self) -> Json:
        return {key: self.cleaned_data[key] for key in self.keys}


class LinearScorer(Scorer):
    measure = "P"
    lowest = 0
    template = "methods/linear/assessment.html"
    form = ValuesForm

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        measures, self.names = measures_of(self.study), factor_names(run)
        weights = {key: weight for key in self.names if (weight := run.result["weights"][key])}
        if lacking := [self.names[key] for key in weights if key not in measures]:
            raise Refusal(
                _("Give the worst and best value of %s.") % listing(lacking), MEASURES.link(self.study)
            )
        self.factors = {
            key: {"name": self.names[key], "weight": weight, **measures[key]}
            for key, weight in weights.items()
        }

    def set_up(self) -> Any:
        return self.factors

    def columns(self) -> list[Column]:
        return [
            Column(
                key,
                factor["name"],
                partial(
                    read_measure,
                    unit=factor["unit"],
                    is_share=max(abs(factor["worst"]), abs(factor["best"])) <= 1,
                ),
                factor["unit"],
                hint=_("Worst %(worst)s, best %(best)s.")
                % {end: plain(factor[end]) for end in ("worst", "best")},
            )
            for key, factor in self.factors.items()
        ]

    def cautions(self, values: Mapping[str, Any]) -> Iterator[str]:
        rows = [factor | {"value": values.get(key)} for key, factor in self.factors.items()]
        if beyond := _beyond(rows):
            yield _("outside its range, and counted as the nearer end: %s") % beyond
        if unmeasured := _unmeasured(rows):
            yield _("no value for %s, so there will be no grade") % unmeasured

    def score(self, values: Json) -> Scored | None:
        given = [values.get(key) for key in self.factors]
        if all(value is None for value in given):
            return None
        weights, worst, best = (
            [factor[part] for factor in self.factors.values()] for part in ("weight", "worst", "best")
        )
        result = apply_model([given], weights, worst=worst, best=best)
        figures = zip(
            given,
            *(listed(part[0]) for part in (result.scaled, result.contributions, result.shortfalls)),
            strict=True,
        )
        rows = {
            key: factor | dict(zip(("value", "scaled", "contribution", "shortfall"), own, strict=True))
            for (key, factor), own in zip(self.factors.items(), figures, strict=True)
        }
        return Scored(
            float(result.p[0]),
            [rows[key]["scaled"] if key in rows else None for key in self.names],
            {row["name"]: row["shortfall"] for row in rows.values() if row["value"] is not None},
            {"factors": list(rows.values())},
            float(result.coverage[0]),
        )

    @staticmethod
    def context(assessment: Assessment) -> Json:
        rows = sorted(assessment.details["factors"], key=lambda row: -(row["shortfall"] or 0))
        lacking = largest([(row["name"], row["shortfall"]) for row in rows if row["shortfall"]])
        return {
            "factors": rows,
            "costliest": listing(lacking),
            "beyond": _beyond(rows),
            "unmeasured": _unmeasured(rows),
        }


def _beyond(rows: Sequence[Json]) -> str:
    measured = (row for row in rows if row["value"] is not None)
    return listing([r["name"] for r in measured if (r["value"] - r["worst"]) * (r["value"] - r["best"]) > 0])


def _unmeasured(rows: Sequence[Json]) -> str:
    return listing([row["name"] for row in rows if row["value"] is None])
