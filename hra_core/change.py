"""Whether a figure has moved between two assessments by more than their noise.

Each function gives 1 for a rise, −1 for a fall, 0 where noise could explain the change, and None where there
is too little to tell. The standard error is the jackknife's: each expert in turn is left out of both
assessments, which allows for those who took part in both.
"""

from collections.abc import Mapping

import numpy as np
from scipy.special import stdtrit

from hra_core.arrays import Floats, ratio

FEWEST = 3
# Two-sided. One expert often carries a pooled probability, and the usual level then errs twice as often.
LEVEL, POOLED_LEVEL = 0.05, 0.02


def rated_change(before: Floats, after: Floats) -> int | None:
    """Of the subjects' mean. Both are raters × subjects in one order, with NaN where there is no rating."""
    both = ~np.isnan(before).all(axis=0) & ~np.isnan(after).all(axis=0)
    sides = np.stack([before, after])[:, :, both]
    rated, given = ~np.isnan(sides), np.nan_to_num(sides)
    if (fewest := int(rated.any(axis=2).sum(axis=1).min())) < FEWEST:
        return None
    totals, counts = given.sum(axis=1, keepdims=True), rated.sum(axis=1, keepdims=True)
    moves = np.diff(ratio(totals - given, counts - rated), axis=0)[0, rated.any(axis=(0, 2))]
    without = ratio(np.nansum(moves, axis=1), (~np.isnan(moves)).sum(axis=1))
    return _sign(float(np.diff(totals / counts, axis=0).mean()), without, fewest - 1)


def measured_change(differences: Floats) -> int | None:
    """Of the mean of measured values, from each subject's own change. It is the paired t test."""
    if (count := len(differences)) < FEWEST:
        return None
    return _sign(float(differences.mean()), (differences.sum() - differences) / (count - 1), count - 1)


def pooled_change(
    before: float, after: float, before_without: Mapping[str, float], after_without: Mapping[str, float]
) -> int | None:
    """Of a pooled probability, on the scale of logarithms, from its values with each expert left out."""
    experts = sorted({*before_without, *after_without})
    pairs = np.array(
        [(before, after), *((before_without.get(e, before), after_without.get(e, after)) for e in experts)]
    )
    if (fewest := min(len(before_without), len(after_without))) < FEWEST or not (pairs > 0).all():
        return None
    moves = np.diff(np.log(pairs), axis=1)[:, 0]
    return _sign(float(moves[0]), moves[1:], fewest - 1, POOLED_LEVEL)


def _sign(change: float, without: Floats, df: int, level: float = LEVEL) -> int | None:
    if np.isnan(without).any():
        return None
    error = np.sqrt((len(without) - 1) * without.var())
    return int(np.sign(change)) if abs(change) > stdtrit(df, 1 - level / 2) * error + 1e-9 else 0
