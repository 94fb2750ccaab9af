"""Scoring operators with published criterion weights and workplace ratings."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from assessments.methods.index.forms import KINDS, CriteriaForm
from assessments.methods.index.result import index_result, next_step
from assessments.methods.index.workplaces import workplaces_in
from assessments.models import Assessment, Run
from assessments.presenting.findings import listing
from assessments.runs.analysis import Json
from assessments.runs.publishing import published_run
from assessments.scoring.base import Scored, Scorer
from elicitation.methods.index.criteria import KEYS, POSITIONS, RULES
from elicitation.methods.index.reader import check_times, criteria_columns
from elicitation.tables.measurements import Column
from hra_core import CRITERIA
from hra_core.index import BEST, CRITICAL, OPERATIONS

VALUES = ("response_time", "functional_condition", "task_complexity", "environment", "workplace")


class IndexScorer(Scorer):
    measure = _("Index")
    lowest = 0.2
    template = "methods/index/assessment.html"
    form = CriteriaForm

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.weights = [run.result["weights"][key] for key in KEYS]
        rated = published_run(self.study, "workplace")
        self.workplaces = {
            row["key"]: {"run": rated.number} | {part: row[part] for part in ("name", "rating", "shown")}
            for row in (workplaces_in(rated) if rated else ())
            if rated and row["rating"] is not None
        }

    def set_up(self) -> Any:
        return self.workplaces

    def columns(self) -> list[Column]:
        return criteria_columns()

    def check(self, values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        return check_times(values)

    def score(self, values: Json) -> Scored:
        """A workplace has its latest published rating, or failing that the one that it was entered with."""
        rated = self.workplaces.get(values.get("workplace_key"))
        used = values | ({"workplace": rated["rating"]} if rated else {})
        result = index_result(used, self.weights)
        return Scored(
            result["index"],
            [position / BEST for position in result["positions"].values()],
            result["losses"],
            result | {"weights": self.weights, "used": [used[key] for key in VALUES], "workplace": rated},
            critical=listing(result["critical"]),
        )

    @staticmethod
    def context(assessment: Assessment) -> Json:
        details = assessment.details
        criteria = [
            {
                "name": name,
                "value": value,
                "weight": weight,
                "position": (own := details["positions"][name]),
                "position_name": POSITIONS[own],
                "rule": rules[BEST - own],
                "is_critical": own <= CRITICAL,
                "gain": details["gains"][name],
                "cells": [(position * weight, position == own) for position in sorted(POSITIONS)],
            }
            for name, value, weight, rules in zip(
                CRITERIA, details["used"], details["weights"], RULES, strict=True
            )
        ]
        return {
            "advice": next_step(details),
            "criteria": criteria,
            "positions": sorted(POSITIONS.items()),
            "earned": sum(row["position"] * row["weight"] for row in criteria),
            "most": BEST * sum(details["weights"]),
            "operations": [
                (KINDS[kind], OPERATIONS[kind], *rest)
                for kind, *rest in assessment.values.get("operations", ())
            ],
        }
