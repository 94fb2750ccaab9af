"""The workplace criterion of the complex index: the mean of two panel means, each on 0 to 10."""

import numpy as np

from hra_core.arrays import Floats, ratio
from hra_core.grading import band

CONDITIONS = 5
# The lowest ratings of positions 5, 4, 3 and 2.
FLOORS = (10, 9, 7, 5)


def position_of(rating: float) -> int:
    return 5 - int(band(rating, FLOORS))


def rate_workplace(marks: Floats, voices: Floats) -> Floats:
    """For each panel: its mean mark on each item, then α, β and their mean.

    `marks` is experts × items, the conditions first, and `voices` is panels × experts. An item's mean is
    over those who marked it, and one that nobody marked leaves the rating blank.
    """
    items = ratio(voices @ np.nan_to_num(marks), voices @ ~np.isnan(marks))
    alpha, beta = items[:, :CONDITIONS].mean(axis=1), items[:, CONDITIONS:].mean(axis=1)
    return np.column_stack([items, alpha, beta, (alpha + beta) / 2])
