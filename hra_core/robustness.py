"""How firm is a result? Trying it on other panels made from the same experts.

A panel is a row of expert weights, so leaving one out is weight 0, and drawing one twice doubles theirs.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats
from hra_core.intervals import effective_size, resampled_intervals
from hra_core.leaders import Lead, lead_of

RESAMPLES = 2_000
PANELS_PER_BATCH = 500


@dataclass(frozen=True)
class Trial:
    """Figures from the panel as it is, with equal weights, without each expert, and from each one alone.

    A figure is NaN where it cannot be computed. `draws` has a row for each resampled panel, and `size` the
    effective number of experts behind each figure. One expert gives no draws and nobody to leave out.
    """

    voice: Floats
    size: Floats
    actual: Floats
    equal: Floats
    without: Floats
    alone: Floats
    draws: Floats

    def intervals(self, ends: tuple[float, float] | None = None) -> Floats:
        """Figures × 2. Figures that are not shares of 1 give the ends of their scale."""
        return resampled_intervals(self.actual, self.draws, self.size, ends)

    def lead(self, count: int | None = None) -> Lead:
        """Among the first `count` figures."""
        return lead_of(self.actual[:count], self.alone[:, :count], self.voice)


def try_panels(
    figures: Callable[[Floats], Floats],
    voice: Floats,
    *,
    seed: int,
    resamples: int = RESAMPLES,
    answered: ArrayLike = True,
) -> Trial:
    """`figures` turns panels (panels × experts) into a row of figures each.

    `answered` is figures × experts, and says whose answers each figure rests on.
    """
    m, size = len(voice), effective_size(voice * np.asarray(answered))
    actual, equal = figures(np.stack([voice, np.ones(m)]))
    if m < 2:
        no_rows = np.empty((0, len(actual)))
        return Trial(voice, size, actual, equal, no_rows, actual[None], no_rows)
    drawn = np.random.default_rng(seed).multinomial(m, np.full(m, 1 / m), resamples)
    # A small panel has few distinct resamples, and each needs working out only once.
    distinct, places = np.unique(drawn, axis=0, return_inverse=True)
    panels = np.vstack([1 - np.eye(m), np.eye(m), distinct]) * voice
    tried = np.vstack(
        [figures(panels[at : at + PANELS_PER_BATCH]) for at in range(0, len(panels), PANELS_PER_BATCH)]
    )
    return Trial(voice, size, actual, equal, tried[:m], tried[m : 2 * m], tried[2 * m :][places.ravel()])
