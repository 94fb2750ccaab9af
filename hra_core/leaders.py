"""Which figure is the largest, as far as a panel can tell."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hra_core.arrays import Floats, ratio
from hra_core.intervals import effective_size, t_95

LARGEST_PANEL = 100
_SIZES = np.arange(2, LARGEST_PANEL + 1)
# The least gap, in standard deviations, that a panel of each size shows four times in five.
_GAP_SHOWN = (t_95(_SIZES - 1) + ndtri(0.8)) / np.sqrt(_SIZES)


@dataclass(frozen=True)
class Lead:
    """`group` has the largest figure's index, and then those of the rivals not shown to lie below it.

    With `more_experts`, a gap to the nearest rival as wide as the one seen would probably show. It is None
    where there is a leader, or where no panel of up to 100 would do.
    """

    group: tuple[int, ...]
    more_experts: int | None = None

    @property
    def leader(self) -> int | None:
        return self.group[0] if len(self.group) == 1 else None


def lead_of(actual: Floats, own: Floats, voice: Floats) -> Lead:
    """A paired t-test, two-sided at 5%, of the largest figure against each other one.

    `own` is experts × figures: what each expert's answers give alone, with NaN for a blank.
    """
    order = np.argsort(-actual.round(12), kind="stable")[: np.count_nonzero(~np.isnan(actual))]
    if len(order) < 2:
        return Lead(tuple(order.tolist()))
    first, rivals = int(order[0]), order[1:]
    gaps = (own[:, [first]] - own[:, rivals]).T.round(12)
    voices, gaps = voice * ~np.isnan(gaps), np.nan_to_num(gaps)
    size, total = effective_size(voices), voices.sum(axis=1)
    mean = ratio((voices * gaps).sum(axis=1), total)
    squares = ratio((voices * (gaps - mean[:, None]) ** 2).sum(axis=1), total)
    standard_gap = mean / np.maximum(np.sqrt(squares * ratio(size, size - 1)), 1e-15)
    is_below = (standard_gap * np.sqrt(size) > t_95(size - 1)) & (actual[first] - actual[rivals] > 1e-12)
    if is_below.all():
        return Lead((first,))
    nearest = int(np.argmin(np.where(is_below, np.inf, np.nan_to_num(standard_gap))))
    enough = _SIZES[standard_gap[nearest] >= _GAP_SHOWN]
    more = max(1, int(np.ceil(enough[0] - size[nearest] - 1e-9))) if len(enough) else None
    return Lead((first, *rivals[~is_below].tolist()), more)
