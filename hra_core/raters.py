"""Raters differ in leniency. What their own scores say of each subject, and of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hra_core.arrays import Floats, WithBlanks, as_expert_weights, as_floats, ratio
from hra_core.errors import InputError
from hra_core.intervals import NO_WIDTH, around, effective_size, t_95

# A fall is a drop from this share of the score's range, and from this many standard errors.
NOTABLE_DROP, DROP_ERRORS = 0.05, 1.645


@dataclass(frozen=True)
class RaterComparison:
    """`leniency` is by rater, and the other arrays by subject, with NaN where there is nothing to go on.

    `means` are the plain scores, `errors` their standard errors on `df` degrees of freedom, and `intervals`
    (subjects × 2) their 95% intervals. `adjusted` has the raters' leniency taken out. `icc` is the one-way
    intraclass correlation of a single rating. Subjects share a number in `circles` when a chain of common
    raters links them; scores from different circles cannot be compared. One without raters has −1.
    """

    means: Floats
    errors: Floats
    df: int
    intervals: Floats
    adjusted: Floats
    leniency: Floats
    icc: float | None
    circles: NDArray[np.intp]


def compare_raters(
    scores: WithBlanks,
    *,
    expert_weights: ArrayLike | None = None,
    lowest: float = -math.inf,
    highest: float = math.inf,
) -> RaterComparison:
    """`scores` is raters × subjects, with NaN or None where not rated. Results stay within the two ends.

    An interval is mean ± t(df) · √(MSW/k), where MSW is the variance among a subject's raters, pooled over
    all subjects. The adjustment fits score = subject + rater so that Σ residual² + Σ rater² is least.
    """
    given = as_floats(scores, "scores", 2)
    if len(wrong := np.argwhere(np.isinf(given) | (given < lowest - 1e-9) | (given > highest + 1e-9))):
        raise InputError(f"scores{wrong[0].tolist()} must be a finite number from {lowest:g} to {highest:g}.")
    voice = as_expert_weights(expert_weights, len(given))
    rated = ~np.isnan(given) & (voice > 0)[:, None]
    weights, given = rated * (voice / voice[voice > 0].mean())[:, None], np.where(rated, given, 0)
    counts, shares = rated.sum(axis=0), ratio(weights, weights.sum(axis=0))
    means, plain = (shares * given).sum(axis=0), ratio(given.sum(axis=0), counts)

    df = int(np.maximum(counts - 1, 0).sum())
    within = ratio(np.nansum((rated * (given - plain)) ** 2), df)
    errors = np.sqrt(ratio(np.where(within < NO_WIDTH**2, 0, within), effective_size(weights.T)))
    # Each subject's term is its raters' mean less their leniency, which leaves equations in the raters alone.
    equations = np.diag(weights.sum(axis=1) + 1) - weights @ np.nan_to_num(shares).T
    leniency = np.linalg.solve(equations, np.nansum(weights * (given - means), axis=1))
    return RaterComparison(
        means=means,
        errors=errors,
        df=df,
        intervals=around(means, t_95(df) * errors, (lowest, highest)),
        adjusted=np.clip(means - leniency @ shares, lowest, highest),
        leniency=np.where(rated.any(axis=1), leniency, np.nan),
        icc=_icc(plain[counts > 0], counts[counts > 0], float(within)),
        circles=_circles(rated),
    )


def least_drop(span: float, error_before: float, error_after: float) -> float:
    """The smallest fall between two scores, on a scale of this width, that counts as a drop."""
    return max(NOTABLE_DROP * span, DROP_ERRORS * math.hypot(error_before, error_after))


def _icc(means: Floats, counts: NDArray[np.intp], within: float) -> float | None:
    if len(means) < 2 or math.isnan(within):
        return None
    total, df = counts.sum(), len(means) - 1
    between = counts @ (means - counts @ means / total) ** 2 / df
    variance = between + ((total - counts @ counts / total) / df - 1) * within
    return float((between - within) / variance) if variance > NO_WIDTH**2 else None


def _circles(rated: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Each subject takes the lowest number of a rater that it is linked to."""
    labels = np.arange(len(rated))
    while True:
        circles: NDArray[np.intp] = np.where(rated, labels[:, None], len(rated)).min(axis=0)
        joined = np.minimum(labels, np.where(rated, circles, len(rated)).min(axis=1))
        if (joined == labels).all():
            return np.where(rated.any(axis=0), circles, -1)
        labels = joined
