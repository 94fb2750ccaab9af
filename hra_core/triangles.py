"""Fuzzy probability votes (Sun et al., 2022): triangles (lowest, best, highest), pooled."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import (
    Floats,
    Matrix,
    Vector,
    WithBlanks,
    as_expert_weights,
    as_floats,
    matrix,
    ratio,
    require_choice,
    vector,
)
from hra_core.errors import InputError

Reduction = Literal["mean-area", "centroid"]
REDUCTIONS = {"mean-area": (1 / 4, 1 / 2, 1 / 4), "centroid": (1 / 3, 1 / 3, 1 / 3)}
# How far from 1 an expert's states may add up before it is remarked on.
SUM_SLACK = 0.3
SEVEN_GRADES = {
    "certain": (0.85, 1.0, 1.0),
    "probable": (0.75, 0.95, 1.0),
    "expected": (0.5, 0.75, 0.85),
    "fifty-fifty": (0.25, 0.5, 0.75),
    "uncertain": (0.15, 0.25, 0.5),
    "improbable": (0.0, 0.15, 0.25),
    "impossible": (0.0, 0.0, 0.15),
}


@dataclass(frozen=True)
class PooledVotes:
    """By state: the pooled triangle, the one value that it reduces to, and that value's share of them all.

    A state with no votes has None throughout, and the others are normalised without it. `sums` adds up
    each expert's own values, and is None for one who left a state blank.
    """

    triangles: Matrix
    values: Vector
    probabilities: Vector
    sums: Vector


def pool_votes(
    votes: WithBlanks, *, reduction: Reduction = "mean-area", expert_weights: ArrayLike | None = None
) -> PooledVotes:
    """Pool one event's votes, shaped states × experts × 3, with three blanks where there is no vote.

    The pooled triangle is the weighted mean. It reduces to (l + 2b + u)/4, or to its centroid.
    """
    require_choice("reduction", reduction, REDUCTIONS)
    given = as_floats(votes, "votes", 3)
    if given.shape[2] != 3:
        raise InputError(f"votes is {given.shape}; each vote must be a lowest, a best and a highest value.")
    ordered = (np.diff(given, prepend=0, append=1) >= 0).all(axis=2)
    if len(wrong := np.argwhere(~ordered & ~np.isnan(given).all(axis=2))):
        state, expert = wrong[0]
        raise InputError(
            f"votes[{state}][{expert}] is {given[state, expert].tolist()}; it must rise within 0 to 1."
        )
    voice = as_expert_weights(expert_weights, given.shape[1])
    triangles = pooled_triangles(given, voice[None])[0]
    values = reduced(triangles, reduction)
    sums = np.where(voice > 0, reduced(given, reduction).sum(axis=0), np.nan)
    return PooledVotes(
        matrix(triangles), vector(values), vector(ratio(values, np.nansum(values))), vector(sums)
    )


def pooled_triangles(votes: Floats, voices: Floats) -> Floats:
    """For each row of expert weights, each state's mean triangle among those who voted on it."""
    return ratio(
        *(np.einsum("be,sec->bsc", voices, part) for part in (np.nan_to_num(votes), ~np.isnan(votes)))
    )


def reduced(triangles: ArrayLike, reduction: str) -> Floats:
    values: Floats = np.asarray(triangles, dtype=np.float64) @ np.array(REDUCTIONS[reduction])
    return values


def membership(triangle: tuple[float, float, float], x: float) -> float:
    """How far x belongs to a triangle. The peak has membership 1 even where a side is upright."""
    lowest, best, highest = triangle
    if x == best:
        return 1.0
    if not lowest < x < highest:
        return 0.0
    return (x - lowest) / (best - lowest) if x < best else (highest - x) / (highest - best)


def draw_probabilities(triangles: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Draws × states: each state from its own triangle, and then normalised over the states."""
    lowest, best, highest = triangles.T
    width, u = highest - lowest, rng.random((draws, len(triangles)))
    rising, falling = np.sqrt(u * width * (best - lowest)), np.sqrt((1 - u) * width * (highest - best))
    values = np.where(u * width < best - lowest, lowest + rising, highest - falling)
    return ratio(values, values.sum(axis=1, keepdims=True))
