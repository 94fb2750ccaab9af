"""Error probabilities of tasks: the pool of a panel's judgments, direct estimates, and sequences."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats, Vector, as_expert_weights, ratio, require_choice, vector
from hra_core.errors import InputError
from hra_core.mission import ALPHA
from hra_core.mixtures import Distributions, TwoPiece, mixture_quantile

T = TypeVar("T")
# No judgment supports less than these, for a task and for a sequence.
LEAST_HEP, LEAST_JOINT = 1e-5, 1e-6


@dataclass(frozen=True)
class TaskPool:
    """One task. `hep` is the figure for a risk model, and the quantiles are those of the experts' mixture.

    By expert, with None for one who gave nothing: their own figure, the share of `hep` that they supply,
    and `hep` without them. `if_put_right` has `hep` with each adverse factor or condition in turn put right,
    and `effect_shares` each HEART condition's share of the effects.
    """

    hep: float
    p05: float
    median: float
    p95: float
    error_factor: float
    geometric_mean: float
    by_expert: Vector
    shares: Vector
    without: Vector
    with_equal_weights: float
    if_put_right: Mapping[str, float] = field(default_factory=dict)
    effect_shares: Mapping[str, float] = field(default_factory=dict)


def pool_estimates(
    estimates: Sequence[Sequence[Sequence[float] | None]], *, expert_weights: ArrayLike | None = None
) -> list[TaskPool | None]:
    """For each task and each expert, their low, best and high value or None. None for a task with none.

    Each is a lognormal in two pieces with these as its 5%, 50% and 95% values. `hep` is the mixture's mean.
    """
    weights = weights_of(estimates, expert_weights)
    for task, row in enumerate(estimates, start=1):
        for expert, own in enumerate(row, start=1):
            if own is not None and not (len(own) == 3 and 0 < own[0] <= own[1] <= own[2] <= 1):
                rule = "it must be 0 < low ≤ best ≤ high ≤ 1"
                raise InputError(f"The estimate of expert {expert} for task {task} is {tuple(own)}; {rule}.")
    filled = np.array([[(1, 1, 1) if own is None else own for own in row] for row in estimates], dtype=float)
    own_figures = TwoPiece.through(*np.moveaxis(filled, 2, 0))
    return pooled(own_figures, filled[..., 1], own_figures.mean(), weights)


def weights_of(judgments: Sequence[Sequence[T | None]], expert_weights: ArrayLike | None) -> Floats:
    """Tasks × experts. Each row sums to 1, or to 0 where nobody who counts gave anything."""
    if len(sizes := {len(row) for row in judgments}) != 1 or 0 in sizes:
        raise InputError("Give at least one task, and for each task a judgment or None from every expert.")
    given = np.array([[own is not None for own in row] for row in judgments])
    weights = given * as_expert_weights(expert_weights, given.shape[1])
    return np.nan_to_num(ratio(weights, weights.sum(axis=1, keepdims=True)))


def pooled(own: Distributions, figures: Floats, means: Floats, weights: Floats) -> list[TaskPool | None]:
    """`hep` is the weighted mean of `means`."""
    counts, is_judged = weights > 0, weights.sum(axis=1) > 0
    padded = np.where(is_judged[:, None], weights, 1 / weights.shape[1])
    p05, median, p95 = (mixture_quantile(own, padded, level).tolist() for level in (0.05, 0.5, 0.95))
    parts = weights * means
    hep = np.minimum(1, parts.sum(axis=1))
    # Summing the others keeps the digits that subtracting a dominant expert would lose.
    others = 1 - np.eye(weights.shape[1])
    without = ratio(parts @ others, weights @ others)
    geometric = np.exp((weights * np.log(figures)).sum(axis=1))
    equal = ratio((means * counts).sum(axis=1), counts.sum(axis=1))

    def by_expert(values: Floats, task: int) -> Vector:
        return vector(np.where(counts[task], values, np.nan))

    return [
        TaskPool(
            hep=float(hep[at]),
            p05=p05[at],
            median=median[at],
            p95=p95[at],
            error_factor=p95[at] / median[at],
            geometric_mean=float(geometric[at]),
            by_expert=by_expert(figures[at], at),
            shares=by_expert(parts[at] / hep[at], at),
            without=by_expert(without[at], at),
            with_equal_weights=float(equal[at]),
        )
        if is_judged[at]
        else None
        for at in range(len(weights))
    ]


def after_mending(hep: float, weights: Floats, savings: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """The lowest first. `savings` has, for each expert, how far each remedy would lower their own figure."""
    saved: dict[str, float] = {}
    for weight, own in zip(weights.tolist(), savings, strict=True):
        for name, saving in own.items() if weight else ():
            saved[name] = saved.get(name, 0) + weight * saving
    return {name: max(0, hep - saving) for name, saving in sorted(saved.items(), key=lambda entry: -entry[1])}


def conditional_heps(heps: Sequence[float], dependence: Sequence[str]) -> list[float]:
    """Each task's chance of failing once the one before has: (1 + αh)/(α + 1), as in THERP."""
    if not heps or len(dependence) != len(heps) - 1:
        raise InputError(f"dependence has {len(dependence)} levels for {len(heps)} tasks; give one fewer.")
    if not all(0 <= hep <= 1 for hep in heps):
        raise InputError(f"heps is {list(heps)}; each must be from 0 to 1.")
    found = [heps[0]]
    for hep, level in zip(heps[1:], dependence, strict=True):
        require_choice("dependence", level, ALPHA)
        found.append(hep if (alpha := ALPHA[level]) is None else (1 + alpha * hep) / (alpha + 1))
    return found


def joint_probability(heps: Sequence[float], dependence: Sequence[str]) -> float:
    """That all these tasks fail. Each level is zero, low, moderate, high or complete, on the task before."""
    return math.prod(conditional_heps(heps, dependence))


def least_dependence(failures_before: int) -> str:
    """What to propose at least: moderate for a third failure, and high for a fourth."""
    return "zero" if failures_before < 2 else "moderate" if failures_before == 2 else "high"
