"""Experts' distributions for a probability of error, and the quantiles of their mixture.

Arrays are tasks × experts. An expert who gave nothing for a task has any valid figures there, and weight 0.
"""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from scipy import special

from hra_core.arrays import Floats

Z = float(special.ndtri(0.95))
HALVINGS = 42
# Below this, Atwood's variance is 2·mean² to more digits than the Bessel functions' difference keeps.
TINY_MEAN = 1e-5


class Distributions(Protocol):
    def cdf(self, p: Floats) -> Floats:
        """At one probability below 1 for each task, given as a column."""

    def quantile(self, level: float) -> Floats: ...


@dataclass(frozen=True)
class TwoPiece:
    """Lognormals with one σ below the median and another above it, capped at 1."""

    median: Floats
    below: Floats
    above: Floats

    @classmethod
    def through(cls, low: Floats, best: Floats, high: Floats) -> Self:
        """`low` and `high` are the 5% and 95% values."""
        return cls(best, (np.log(best) - np.log(low)) / Z, (np.log(high) - np.log(best)) / Z)

    def cdf(self, p: Floats) -> Floats:
        distance = np.log(p) - np.log(self.median)
        sigma = np.where(distance < 0, self.below, self.above)
        steps = np.where(distance < 0, -np.inf, np.inf)
        shares: Floats = special.ndtr(np.divide(distance, sigma, out=steps, where=sigma > 0))
        return shares

    def quantile(self, level: float) -> Floats:
        z = float(special.ndtri(level))
        return np.minimum(1, self.median * np.exp(z * (self.below if z < 0 else self.above)))

    def mean(self) -> Floats:
        """Of min(X, 1), for medians of at most 1: the lower piece, the upper one as far as 1, and the cap."""
        log_median = np.log(self.median)
        cap = np.divide(-log_median, self.above, out=np.full(self.above.shape, np.inf), where=self.above > 0)

        def up_to(z: Floats | float, sigma: Floats) -> Floats:
            partial: Floats = np.exp(log_median + sigma**2 / 2 + special.log_ndtr(z - sigma))
            return partial

        mean: Floats = (
            up_to(0, self.below) + up_to(cap, self.above) - up_to(0, self.above) + special.ndtr(-cap)
        )
        return np.minimum(1, mean)


@dataclass(frozen=True)
class Betas:
    """With the mean and variance of Atwood's constrained non-informative density. A mean of 1 is a point."""

    a: Floats
    b: Floats
    is_certain: np.ndarray

    @classmethod
    def around(cls, mean: Floats) -> Self:
        is_certain = mean >= 1 - 1e-12
        mean = np.where(is_certain, 0.5, mean)
        distinct, places = np.unique(np.minimum(mean, 1 - mean), return_inverse=True)
        size = mean * (1 - mean) / _atwood_variance(distinct)[places].reshape(mean.shape) - 1
        return cls(mean * size, (1 - mean) * size, is_certain)

    def cdf(self, p: Floats) -> Floats:
        return np.where(self.is_certain, 0, special.betainc(self.a, self.b, p))

    def quantile(self, level: float) -> Floats:
        return np.where(self.is_certain, 1, special.betaincinv(self.a, self.b, level))


def mixture_quantile(own: Distributions, weights: Floats, level: float) -> Floats:
    """By bisection between the experts' own quantiles, on a log scale. Each row of weights sums to 1."""
    ends = np.where(weights > 0, np.log(own.quantile(level)), np.nan)
    low, high = np.nanmin(ends, axis=1), np.nanmax(ends, axis=1)
    for _step in range(HALVINGS):
        middle = (low + high) / 2
        is_above = (own.cdf(np.exp(middle)[:, None]) * weights).sum(axis=1) >= level - 1e-14
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    found: Floats = np.exp(high)
    return found


def _atwood_variance(mean: Floats) -> Floats:
    """Of the density ∝ exp(−2xp)/√(p(1 − p)), for means up to ½.

    With r = I₁(x)/I₀(x), its mean is (1 − r)/2 and its variance (1 − r/x − r²)/4.
    """
    low, high = np.full(mean.shape, -30.0), np.full(mean.shape, 12.0)
    for _step in range(60):
        x = np.exp(middle := (low + high) / 2)
        r = special.i1e(x) / special.i0e(x)
        is_enough = (1 - r) / 2 <= mean
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return np.where(mean < TINY_MEAN, 2 * mean**2, (1 - r / x - r**2) / 4)
