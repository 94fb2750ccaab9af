"""A marks result: keyed by label for a file, and by stable id for a run."""

from collections.abc import Mapping, Sequence

from assessments.runs.firmness import Firmness
from assessments.runs.structures import Answers, Options, RoundStanding
from elicitation.structures import Frozen, Item, Number, by
from hra_core import MarksOptions, analyze_marks
from hra_core.concordance import Concordance
from hra_core.marks import Spread

# By factor, and then by expert.
ByBoth = Mapping[str, Mapping[str, Number | None]]


class Step(Frozen):
    group_marks: Mapping[str, float | None]
    weights: Mapping[str, float | None]
    change: float | None
    coefficients: ByBoth | None


class MarksFigures(Frozen):
    factors: Sequence[str]
    experts: Sequence[str]
    options: MarksOptions
    concordance: Concordance
    left_out: Sequence[str]
    unmarked: Sequence[str]
    weights: Mapping[str, float | None]
    group_marks: Mapping[str, float | None]
    spread: Mapping[str, Spread]
    competence: Mapping[str, float | None]
    correlations: Mapping[str, float | None]
    iterations: int
    converged: bool
    phi: float
    marks: ByBoth
    ranks: ByBoth
    steps: Sequence[Step]
    closeness: Mapping[str, float | None] = {}

    @property
    def model(self) -> dict[str, float]:
        """The factors that have a weight, heaviest first."""
        weighted = [(key, weight) for key in self.factors if (weight := self.weights[key]) is not None]
        return dict(sorted(weighted, key=lambda entry: -round(entry[1], 12)))

    @property
    def symbols(self) -> dict[str, int]:
        """The i of each factor's Fᵢ: its place in the questionnaire."""
        return {factor: place for place, factor in enumerate(self.factors, start=1)}


class MarksResult(MarksFigures, kw_only=True):
    firmness: Firmness
    rounds: Sequence[RoundStanding] = ()


class MarksSnapshot(Answers[Number], kw_only=True):
    factors: Sequence[Item]
    lowest: int
    highest: int
    earlier: Sequence["MarksSnapshot"] = ()

    @property
    def names(self) -> dict[str, str]:
        """Those that the experts saw, whatever the factors are called now."""
        return {factor.key: factor.name for factor in self.factors}

    @property
    def marks(self) -> list[list[float | None]]:
        return [[self.given(expert, factor.key) for expert in self.experts] for factor in self.factors]


class MarksSettings(Options):
    min_w: float
    alpha: float
    tolerance: float


def marks_figures(
    factors: Sequence[str],
    experts: Sequence[str],
    marks: Sequence[Sequence[float | None]],
    options: MarksOptions,
    voices: Sequence[float] | None = None,
) -> MarksFigures:
    result = analyze_marks(marks, options, expert_weights=voices)

    def by_both(rows: Sequence[Sequence[float | None]]) -> ByBoth:
        return by(factors, [by(experts, row) for row in rows])

    return MarksFigures(
        factors=factors,
        experts=experts,
        options=options,
        concordance=result.concordance,
        left_out=[experts[index] for index in result.left_out],
        unmarked=[factors[index] for index in result.unmarked],
        weights=by(factors, result.weights),
        group_marks=by(factors, result.group_marks),
        spread=by(factors, result.spread),
        competence=by(experts, result.competence),
        closeness=by(experts, result.closeness),
        correlations=by(experts, result.correlations),
        iterations=len(result.steps),
        converged=result.converged,
        phi=result.phi,
        marks=by_both(marks),
        ranks=by_both(result.ranks),
        steps=[
            Step(
                by(factors, step.group_marks),
                by(factors, step.weights),
                step.change,
                by_both(step.coefficients) if step.coefficients else None,
            )
            for step in result.steps
        ],
    )
