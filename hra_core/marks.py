"""From experts' marks to the linear reliability model P = Σ γF."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats, Matrix, Vector, WithBlanks, as_expert_weights, as_floats, matrix, vector
from hra_core.concordance import Concordance, concordance, mean_correlations, rank_marks
from hra_core.errors import InputError
from hra_core.weighting import Iteration, closeness_to_the_mean, weigh


@dataclass(frozen=True, kw_only=True)
class MarksOptions:
    """Marks lie from `lowest` to `highest`. Agreement is satisfactory when W > `min_w` and p < `alpha`.

    Iteration stops when no weight moves by more than φ = `tolerance` / number of factors, or after
    `max_iterations`. `draws` and `seed` serve the permutation test where it is not exact.
    """

    lowest: float = 1
    highest: float = 10
    min_w: float = 0.5
    alpha: float = 0.05
    tolerance: float = 0.1
    max_iterations: int = 100
    draws: int = 9999
    seed: int = 0

    def __post_init__(self) -> None:
        rules = (
            ("lowest", self.lowest >= 0, "at least 0"),
            ("highest", self.lowest < self.highest < math.inf, f"above lowest ({self.lowest:g})"),
            ("min_w", 0 <= self.min_w < 1, "at least 0 and below 1"),
            ("alpha", 0 < self.alpha < 1, "between 0 and 1"),
            ("tolerance", 0.01 <= self.tolerance <= 0.1, "from 0.01 to 0.1"),
            ("max_iterations", self.max_iterations >= 2, "at least 2"),
            ("draws", self.draws >= 1, "at least 1"),
            ("seed", self.seed >= 0, "at least 0"),
        )
        for name, holds, rule in rules:
            if not holds:
                raise InputError(f"{name} is {getattr(self, name):g}; it must be {rule}.")


@dataclass(frozen=True)
class Spread:
    """One factor's marks. Standard deviations are the sample's, and None for fewer than two values."""

    count: int
    mean: float | None = None
    lowest: float | None = None
    highest: float | None = None
    sd: float | None = None
    rank_sum: float | None = None
    rank_sd: float | None = None


@dataclass(frozen=True)
class MarksResult:
    """Sequences follow the input's order, and hold None for what cannot be computed.

    `left_out` holds the indices of experts who are not in W, and `unmarked` those of factors that
    nobody marked, which are in neither W nor the model. `competence` is the papers' figure, which can
    reward dissent; `closeness` always falls with an expert's distance from the mean marks.
    """

    options: MarksOptions
    concordance: Concordance
    weights: Vector
    group_marks: Vector
    competence: Vector
    correlations: Vector
    spread: tuple[Spread, ...]
    ranks: Matrix
    steps: tuple[Iteration, ...]
    phi: float
    converged: bool
    left_out: tuple[int, ...]
    unmarked: tuple[int, ...]
    closeness: Vector = ()


def analyze_marks(
    marks: WithBlanks, options: MarksOptions | None = None, *, expert_weights: ArrayLike | None = None
) -> MarksResult:
    """Test a panel's agreement and weigh the factors.

    `marks` has a row per factor and a column per expert, with None or NaN for a blank.
    `expert_weights` act on the factor weights; in W each expert counts once. Weight 0 leaves an
    expert out of both. Raises `InputError` for input that cannot be analysed.

    >>> result = analyze_marks([[9, 8, 10], [7, 8, 6], [7, 5, 7], [3, 2, 6]])
    >>> round(result.concordance.w, 3), [round(weight, 3) for weight in result.weights]
    (0.79, [0.348, 0.271, 0.255, 0.126])
    """
    options = options or MarksOptions()
    table, voice = checked_marks(marks, options, expert_weights)
    marked = ~np.isnan(table).all(axis=1)
    complete = ~np.isnan(table[marked]).any(axis=0)

    ranked = rank_marks(table[np.ix_(marked, complete)])
    ranks = np.full_like(table, np.nan)
    ranks[np.ix_(marked, complete)] = ranked
    correlations = np.full(table.shape[1], np.nan)
    correlations[complete] = mean_correlations(ranked)
    phi = options.tolerance / int(marked.sum())
    weighting = weigh(table, voice, tolerance=phi, max_iterations=options.max_iterations)
    return MarksResult(
        options=options,
        concordance=concordance(
            ranked, min_w=options.min_w, alpha=options.alpha, draws=options.draws, seed=options.seed
        ),
        weights=weighting.steps[-1].weights,
        group_marks=weighting.steps[-1].group_marks,
        competence=weighting.competence,
        correlations=vector(correlations),
        spread=tuple(_spread(*rows) for rows in zip(table, ranks, strict=True)),
        ranks=matrix(ranks),
        steps=weighting.steps,
        phi=phi,
        converged=weighting.converged,
        left_out=tuple(np.flatnonzero(~complete).tolist()),
        unmarked=tuple(np.flatnonzero(~marked).tolist()),
        closeness=closeness_to_the_mean(table),
    )


def checked_marks(
    marks: WithBlanks, options: MarksOptions, expert_weights: ArrayLike | None
) -> tuple[Floats, Floats]:
    """The marks, blank for an expert of no weight, and the experts' weights."""
    table = as_floats(marks, "marks", 2)
    _check_scale(table, options)
    voice = as_expert_weights(expert_weights, table.shape[1])
    table[:, voice == 0] = np.nan
    if np.isnan(table).all():
        raise InputError("There are no marks to analyse: every answer is blank.")
    if not np.nansum(table):
        raise InputError("Every mark is 0, so there is nothing to weigh the factors by.")
    return table, voice


def _check_scale(table: Floats, options: MarksOptions) -> None:
    outside = np.argwhere((table < options.lowest) | (table > options.highest))
    if len(outside):
        factor, expert = outside[0]
        raise InputError(
            f"marks[{factor}][{expert}] is {table[factor, expert]:g}; "
            f"it must be from {options.lowest:g} to {options.highest:g}."
        )


def _spread(marks: Floats, ranks: Floats) -> Spread:
    marks, ranks = marks[~np.isnan(marks)], ranks[~np.isnan(ranks)]
    if not len(marks):
        return Spread(0)
    return Spread(
        count=len(marks),
        mean=float(marks.mean()),
        lowest=float(marks.min()),
        highest=float(marks.max()),
        sd=float(marks.std(ddof=1)) if len(marks) > 1 else None,
        rank_sum=float(ranks.sum()) if len(ranks) else None,
        rank_sd=float(ranks.std(ddof=1)) if len(ranks) > 1 else None,
    )
