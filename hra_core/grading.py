"""Grades, their scores, and the bands that turn a score back into a grade."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hra_core.errors import InputError

# Far above rounding error, and far below any difference that votes can make.
ROUNDING = 1e-9


@dataclass(frozen=True)
class GradeScale:
    """Grades run from best to worst. `floors` are the lowest scores of all bands but the last."""

    names: tuple[str, ...] = ("Excellent", "Good", "Medium", "Not good", "Bad")
    scores: tuple[float, ...] = (100, 85, 70, 55, 40)
    floors: tuple[float, ...] = (80, 70, 60, 40)

    def __post_init__(self) -> None:
        count = len(self.names)
        if count < 2 or len(set(self.names)) < count:
            raise InputError("A scale needs at least two grades, each with its own name.")
        for name, values, expected in (
            ("scores", self.scores, count),
            ("band edges", self.floors, count - 1),
        ):
            if len(values) != expected:
                raise InputError(f"{count} grades need {expected} {name}, not {len(values)}.")
            if not all(map(math.isfinite, values)) or any(a <= b for a, b in itertools.pairwise(values)):
                listed = ", ".join(f"{value:g}" for value in values)
                raise InputError(f"The {name} are {listed}; each must be lower than the one before.")

    def at_midpoints(self) -> "GradeScale":
        """The same grades with band edges halfway between their scores."""
        return replace(self, floors=midpoints(self.scores))


def midpoints(scores: tuple[float, ...]) -> tuple[float, ...]:
    return tuple((a + b) / 2 for a, b in itertools.pairwise(scores))


def bands_near(score: float, interval: Sequence[float] | None, floors: Sequence[float]) -> list[int]:
    """The bands other than the score's own that its interval reaches, from the best down."""
    if not interval:
        return []
    own, worst, best = band([score, *interval], floors).tolist()
    return [level for level in range(min(best, own), max(worst, own) + 1) if level != own]


def band(scores: ArrayLike, floors: ArrayLike) -> NDArray[np.intp]:
    """The index of each score's band. A band includes its lower edge."""
    below: NDArray[np.intp] = (np.asarray(scores)[..., None] + ROUNDING < np.asarray(floors)).sum(axis=-1)
    return below
