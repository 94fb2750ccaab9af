"""Applying a linear model: P = Σ γ F, with each F scaled from 0 at its worst value to 1 at its best."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats, WithBlanks, as_floats, ratio
from hra_core.errors import InputError


@dataclass(frozen=True)
class LinearScores:
    """Arrays by subject, the last three also by factor, with NaN for a blank.

    Where values are missing, the other factors share their weight, and `coverage` is below 1. A subject's
    contributions add up to P, and their shortfalls to 1 − P.
    """

    p: Floats
    coverage: Floats
    scaled: Floats
    contributions: Floats
    shortfalls: Floats


def apply_model(values: WithBlanks, weights: ArrayLike, *, worst: ArrayLike, best: ArrayLike) -> LinearScores:
    """`values` is subjects × factors. One beyond its worst or best counts as that end."""
    given = as_floats(values, "values", 2)
    gamma, zero, one = (
        as_floats(v, name, 1) for v, name in ((weights, "weights"), (worst, "worst"), (best, "best"))
    )
    if not len(gamma) == len(zero) == len(one) == given.shape[1]:
        raise InputError(f"weights, worst and best each need {given.shape[1]} values, one for each factor.")
    if not np.isfinite([gamma, zero, one]).all() or (gamma <= 0).any() or (zero == one).any():
        raise InputError("Each weight must be above 0, and each factor's worst and best value must differ.")
    scaled = np.clip((given - zero) / (one - zero), 0, 1)
    counted = gamma * ~np.isnan(scaled)
    shares = ratio(counted, counted.sum(axis=1, keepdims=True))
    return LinearScores(
        ratio(np.nansum(counted * scaled, axis=1), counted.sum(axis=1)),
        np.where(np.isnan(scaled).any(axis=1), counted.sum(axis=1) / gamma.sum(), 1),
        scaled,
        shares * scaled,
        shares * (1 - scaled),
    )
