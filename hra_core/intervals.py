"""95% intervals that allow for the size of a panel. docs/claims.md says how often they hold."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, stdtrit

from hra_core.arrays import Floats, ratio

NO_WIDTH = 1e-9
# A resampled share of exactly 0 or 1 has no logit, and counts as this far from the estimate.
FARTHEST_LOGIT = 5


def effective_size(voices: Floats) -> Floats:
    """Kish's (Σc)²/Σc² along the last axis: how many equal experts these weights are worth."""
    return np.nan_to_num(ratio(voices.sum(axis=-1) ** 2, (voices**2).sum(axis=-1)))


def t_95(degrees: ArrayLike) -> Floats:
    """Student's two-sided 5% point, or NaN without degrees of freedom. Below a half it would overflow."""
    df = np.asarray(degrees, dtype=np.float64)
    return np.where(df > 1e-9, stdtrit(np.maximum(df, 0.5), 0.975), np.nan)


def as_logit(shares: ArrayLike) -> Floats:
    logits: Floats = logit(np.clip(shares, 1e-300, 1 - 1e-16))
    return logits


def around_logit(shares: Floats, half_width: Floats) -> Floats:
    """Figures × 2. Rounding is kept from putting a share outside its own interval."""
    low, high = (expit(as_logit(shares) + side * half_width) for side in (-1, 1))
    return np.stack([np.minimum(low, shares), np.maximum(high, shares)], axis=-1)


def around(figures: Floats, half_width: Floats, ends: tuple[float, float]) -> Floats:
    """Figures × 2, cut off at the ends of their scale."""
    return np.clip(np.stack([figures - half_width, figures + half_width], axis=-1), *ends)


def resampled_intervals(
    actual: Floats, draws: Floats, size: ArrayLike, ends: tuple[float, float] | None = None
) -> Floats:
    """estimate ± t(m − 1) · √(m/(m − 1)) · sd(draws), for an effective number of m experts.

    Shares of 1 are taken on their logits. Figures on another scale give its `ends`.
    """
    m = np.asarray(size, dtype=np.float64)
    moves = (
        draws - actual
        if ends
        else np.clip(as_logit(draws) - as_logit(actual), -FARTHEST_LOGIT, FARTHEST_LOGIT)
    )
    half_width = t_95(m - 1) * np.sqrt(ratio(m, m - 1)) * spread(moves)
    return around(actual, half_width, ends) if ends else around_logit(actual, half_width)


def spread(samples: Floats) -> Floats:
    """Each column's standard deviation, not counting NaN, and without rounding noise."""
    count = (~np.isnan(samples)).sum(axis=0)
    mean = ratio(np.nansum(samples, axis=0), count)
    deviation = np.sqrt(ratio(np.nansum((samples - mean) ** 2, axis=0), count))
    return np.where(deviation < NO_WIDTH, 0, deviation)


def drawable(intervals: Floats) -> list[tuple[float, float] | None]:
    """None for a blank, and for a width of zero: experts who answer alike are not therefore right."""
    return [(low, high) if high - low > NO_WIDTH * abs(high) else None for low, high in intervals.tolist()]
