"""Iterative weighting (Savić and Vučković, 2004): a mark counts more the nearer it lies to the panel's."""

from dataclasses import dataclass

import numpy as np

from hra_core.arrays import Floats, Matrix, Vector, matrix, ratio, vector

ON_THE_MEAN = 1e-9


@dataclass(frozen=True)
class Iteration:
    """Group marks M and weights γ by factor, with the coefficients k (factors × experts) behind them.

    `change` is the largest move of a weight. It and `coefficients` are None in the first iteration.
    """

    group_marks: Vector
    weights: Vector
    change: float | None = None
    coefficients: Matrix | None = None


@dataclass(frozen=True)
class Weighting:
    steps: tuple[Iteration, ...]
    competence: Vector
    converged: bool


def weigh(marks: Floats, expert_weights: Floats, *, tolerance: float, max_iterations: int) -> Weighting:
    """Weights from marks f (factors × experts, NaN for blank) and expert weights c.

    M starts as the weighted mean mark. Then, until no γ = M / ΣM moves by more than `tolerance`:

        δ = |M − f|,   k = m (c/δ) / Σ(c/δ),   M = Σ k f / m

    where m experts marked the factor. Where a mark lies on M its k is blank and M stays, which is
    the formula's limit. An expert's competence is the mean of their last k, or 1 if all are blank.
    """
    marked = ~np.isnan(marks)
    voices = marked.sum(axis=1)
    group = ratio(np.nansum(marks * expert_weights, axis=1), (marked * expert_weights).sum(axis=1))
    weights = group / np.nansum(group)
    steps = [Iteration(vector(group), vector(weights))]
    coefficients = np.full_like(marks, np.nan)
    converged = False
    while not converged and len(steps) < max_iterations:
        distance = np.abs(group[:, None] - marks)
        on_the_mean = distance <= ON_THE_MEAN
        closeness = ratio(expert_weights, np.where(on_the_mean, 0, distance))
        coefficients = ratio(voices[:, None] * closeness, np.nansum(closeness, axis=1, keepdims=True))
        pulled = ratio(np.nansum(coefficients * marks, axis=1), voices)
        group = np.where(on_the_mean.any(axis=1), group, pulled)
        previous, weights = weights, group / np.nansum(group)
        change = float(np.nanmax(np.abs(weights - previous)))
        converged = change <= tolerance
        steps.append(Iteration(vector(group), vector(weights), change, matrix(coefficients)))

    counted = (~np.isnan(coefficients)).sum(axis=0)
    competence = ratio(np.nansum(coefficients, axis=0), counted)
    competence[(counted == 0) & marked.any(axis=0)] = 1
    return Weighting(tuple(steps), vector(competence), converged)


def closeness_to_the_mean(marks: Floats) -> Vector:
    """For each expert, 1 / (mean |own mark − mean mark| + 0.5), scaled to a mean of 1."""
    marked = ~np.isnan(marks)
    distance = np.abs(marks - ratio(np.nansum(marks, axis=1), marked.sum(axis=1))[:, None])
    closeness = 1 / (ratio(np.nansum(distance, axis=0), marked.sum(axis=0)) + 0.5)
    return vector(closeness / np.nanmean(closeness))


def weigh_panels(marks: Floats, voices: Floats, *, tolerance: float, max_iterations: int) -> Floats:
    """The weights that `weigh` ends on, for each row of expert weights. `tolerance` is before dividing by n.

    Experts who gave the same mark are taken together, so the work does not grow with the panel.
    """
    values = np.unique(marks[~np.isnan(marks)])
    support = np.tensordot(voices, marks.T[:, :, None] == values, 1)
    group = ratio(support @ values, support.sum(axis=2))
    weights = ratio(group, np.nansum(group, axis=1, keepdims=True))
    phi = ratio(tolerance, (~np.isnan(group)).sum(axis=1))
    moving = np.flatnonzero(~np.isnan(phi))
    for _ in range(max_iterations - 1):
        distance = np.abs(group[moving, :, None] - values)
        holds = ((distance <= ON_THE_MEAN) & (support[moving] > 0)).any(axis=2)
        closeness = support[moving] / np.maximum(distance, ON_THE_MEAN)
        group[moving] = np.where(holds, group[moving], ratio(closeness @ values, closeness.sum(axis=2)))
        previous = weights[moving]
        weights[moving] = group[moving] / np.nansum(group[moving], axis=1, keepdims=True)
        if not len(moving := moving[np.nanmax(np.abs(weights[moving] - previous), axis=1) > phi[moving]]):
            break
    return weights
