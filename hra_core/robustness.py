"""How firm is a result? Trying it on other panels made from the same experts.

A panel is a row of expert weights, so leaving one out is weight 0, and drawing one twice doubles theirs.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hra_core.arrays import Floats

RESAMPLES = 2_000
PANELS_PER_BATCH = 500


@dataclass(frozen=True)
class Trial:
    """Figures from the panel as it is, with equal weights, without each expert, and their 95% intervals.

    A figure is NaN where it cannot be computed. One expert gives no interval and nobody to leave out.
    `draws` has a row of figures for each resampled panel.
    """

    actual: Floats
    equal: Floats
    without: Floats
    low: Floats
    high: Floats
    draws: Floats


def try_panels(
    figures: Callable[[Floats], Floats], voice: Floats, *, seed: int, resamples: int = RESAMPLES
) -> Trial:
    """`figures` turns panels (panels × experts) into a row of figures each."""
    m = len(voice)
    actual, equal = figures(np.stack([voice, np.ones(m)]))
    if m < 2:
        nothing, no_rows = np.full_like(actual, np.nan), np.empty((0, len(actual)))
        return Trial(actual, equal, no_rows, nothing, nothing, no_rows)
    drawn = np.random.default_rng(seed).multinomial(m, np.full(m, 1 / m), resamples)
    # A small panel has few distinct resamples, and each needs working out only once.
    distinct, places = np.unique(drawn, axis=0, return_inverse=True)
    panels = np.vstack([1 - np.eye(m), distinct]) * voice
    tried = np.vstack(
        [figures(panels[at : at + PANELS_PER_BATCH]) for at in range(0, len(panels), PANELS_PER_BATCH)]
    )
    low, high = middle_95(draws := tried[m:][places.ravel()])
    return Trial(actual, equal, tried[:m], low, high, draws)


def middle_95(samples: Floats) -> Floats:
    """The 2.5 and 97.5% points of each column's values, not counting NaN."""
    ordered, count = np.sort(samples.T, axis=1), (~np.isnan(samples)).sum(axis=0)
    tail = (0.025 * count).astype(np.intp)
    return np.take_along_axis(ordered, np.column_stack([tail, count - 1 - tail]), axis=1).T
