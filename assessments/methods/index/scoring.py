"""Scoring operators with published criterion weights and workplace ratings."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from assessments.methods.index.comparisons.analysis import ComparisonsAnalysis
from assessments.methods.index.forms import KINDS, CriteriaForm
from assessments.methods.index.result import IndexFigures, index_figures, next_step
from assessments.methods.index.workplace.analysis import PublishedRating, published_ratings
from assessments.models import Assessment, Run
from assessments.presenting.description import Words
from assessments.presenting.findings import listing
from assessments.scoring.base import Scored, Scorer
from assessments.scoring.forms import Values
from elicitation.methods.index.criteria import KEYS, POSITIONS, RULES
from elicitation.methods.index.reader import check_times, criteria_columns
from elicitation.structures import Number, fields_of, load
from elicitation.tables.measurements import Column
from hra_core import CRITERIA, Operator
from hra_core.index import BEST, CRITICAL, OPERATIONS


class Details(IndexFigures):
    """`weights` and the values `used` follow the order of the criteria."""

    weights: Sequence[Number]
    used: Sequence[Number]
    workplace: PublishedRating | None


class CriterionRow(NamedTuple):
    name: str
    value: float
    weight: float
    position: int
    position_name: Words
    rule: Words
    is_critical: bool
    gain: float
    # What each position would earn, and whether it is this operator's.
    cells: list[tuple[float, bool]]


class IndexScorer(Scorer):
    measure = _("Index")
    lowest = 0.2
    template = "methods/index/assessment.html"
    form = CriteriaForm

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        result = ComparisonsAnalysis().open(run).result
        self.weights, self.firmness = [result.weights[key] for key in KEYS], result.firmness
        self.workplaces = published_ratings(self.study)

    def set_up(self) -> object:
        return self.workplaces

    def columns(self) -> list[Column]:
        """A workplace that the panel has rated may be given by its name."""
        return criteria_columns({rated.name: key for key, rated in self.workplaces.items()})

    def completed(self, values: Values) -> Values:
        if isinstance(key := values.get("workplace"), str):
            return {"workplace_key": key, "workplace": self.workplaces[key].rating}
        return {}

    def check(self, values: Values) -> Iterator[tuple[str, str]]:
        return check_times(values)

    def score(self, values: Values) -> Scored:
        """A workplace has its latest published rating, or failing that the one that it was entered with."""
        rated = self.workplaces.get(values.get("workplace_key", ""))
        own = load(values | ({"workplace": rated.rating} if rated else {}), Operator)
        used = [
            own.response_time,
            own.functional_condition,
            own.task_complexity,
            own.environment,
            own.workplace,
        ]
        result = index_figures(own, self.weights)
        return Scored(
            result.index,
            [position / BEST for position in result.positions.values()],
            dict(result.losses),
            Details(**fields_of(result), weights=self.weights, used=used, workplace=rated),
            critical=listing(result.critical),
        )

    @staticmethod
    def context(assessment: Assessment) -> dict[str, object]:
        details = load(assessment.details, Details)
        positions = [details.positions[name] for name in CRITERIA]
        criteria = [
            CriterionRow(
                name,
                value,
                weight,
                own,
                POSITIONS[own],
                rules[BEST - own],
                own <= CRITICAL,
                details.gains[name],
                [(position * weight, position == own) for position in sorted(POSITIONS)],
            )
            for name, own, value, weight, rules in zip(
                CRITERIA, positions, details.used, details.weights, RULES, strict=True
            )
        ]
        return {
            "advice": next_step(details),
            "criteria": criteria,
            "positions": sorted(POSITIONS.items()),
            "earned": sum(row.position * row.weight for row in criteria),
            "most": BEST * sum(details.weights),
            "operations": [
                (KINDS[kind], OPERATIONS[kind], *rest)
                for kind, *rest in assessment.values.get("operations", ())
            ],
        }
