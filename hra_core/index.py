"""The complex reliability index of Savić (1998).

Each of five criteria puts an operator in a position from 1, insufficient, to 5, optimal. With weights φ,

    index = Σ position·φ / (5 Σ φ),    from 0.2 to 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import as_floats, require_choice
from hra_core.errors import InputError
from hra_core.grading import ROUNDING, band
from hra_core.workplace import position_of

CRITERIA = ("Response time", "Functional condition", "Task complexity", "Environment", "Workplace")
BEST, CRITICAL = 5, 2
OPERATIONS = {"motor": 1.0, "mixed": 1.2, "logical": 1.4}
RANGES = {
    "response_time": (0, 1e9),
    "optimal_time": (0, 1e9),
    "time_limit": (0, 1e9),
    "functional_condition": (1, 5),
    "task_complexity": (0, 1.4),
    "environment": (1, 5),
    "workplace": (0, 10),
}


@dataclass(frozen=True)
class Operator:
    """The three times share any one unit. `late_only_at_times` matters only above the time limit."""

    response_time: float
    optimal_time: float
    time_limit: float
    functional_condition: float
    task_complexity: float
    environment: float
    workplace: float
    late_only_at_times: bool = False

    def __post_init__(self) -> None:
        for name, (least, most) in RANGES.items():
            if not least - ROUNDING <= (value := getattr(self, name)) <= most + ROUNDING:
                raise InputError(f"{name} is {value}; it must lie from {least:g} to {most:g}.")
        if self.environment != int(self.environment):
            raise InputError(f"environment is {self.environment}; it must be a whole level.")
        if self.optimal_time > self.time_limit:
            raise InputError(f"optimal_time is {self.optimal_time}; it must not exceed time_limit.")

    @property
    def positions(self) -> tuple[int, ...]:
        """In the order of CRITERIA. A value within rounding error of an edge counts as on it."""
        return (
            self._time_position(),
            BEST - sum(self.functional_condition > edge + ROUNDING for edge in (1, 2, 3, 4)),
            1 + int(band(self.task_complexity, (1.2, 1.0, 0.8, 0.6))),
            BEST + 1 - int(self.environment),
            position_of(self.workplace),
        )

    def _time_position(self) -> int:
        if self.response_time <= self.optimal_time or math.isclose(self.response_time, self.optimal_time):
            return 5
        if math.isclose(self.response_time, self.time_limit):
            return 3
        if self.response_time < self.time_limit:
            return 4
        return 2 if self.late_only_at_times else 1


@dataclass(frozen=True)
class IndexResult:
    """By criterion: `losses` is what the optimal position would add, and `gains` what one step up would.

    `next_step` is the criterion that gains most, the one in the lower position on a tie. `critical` lists
    those at position 1 or 2.
    """

    positions: tuple[int, ...]
    index: float
    losses: tuple[float, ...]
    gains: tuple[float, ...]
    next_step: int | None
    critical: tuple[int, ...]


def complex_index(operator: Operator, weights: ArrayLike) -> IndexResult:
    phi = as_floats(weights, "weights", 1)
    if len(phi) != len(CRITERIA) or not (np.isfinite(phi).all() and (phi > 0).all()):
        raise InputError(f"weights is {phi.tolist()}; give five numbers above 0.")
    positions, step = np.array(operator.positions), phi / (BEST * phi.sum())
    gains = np.where(positions < BEST, step, 0)
    return IndexResult(
        operator.positions,
        float(positions @ phi / (BEST * phi.sum())),
        tuple(((BEST - positions) * step).tolist()),
        tuple(gains.tolist()),
        int(np.lexsort((positions, -gains))[0]) if gains.any() else None,
        tuple(np.flatnonzero(positions <= CRITICAL).tolist()),
    )


def response_time(steps: Sequence[Sequence[float]], waiting: float = 0) -> float:
    """τ = waiting + Σ (a + b·H), for steps of latency a, time per unit of information b, and amount H."""
    parts = as_floats(steps, "steps", 2)
    if parts.shape[1] != 3 or not ((parts >= 0).all() and waiting >= 0):
        raise InputError("Each step takes three numbers, and no time or amount may be below 0.")
    return waiting + float((parts[:, 0] + parts[:, 1] * parts[:, 2]).sum())


def task_complexity(operations: Sequence[tuple[str, float]]) -> float:
    """The mean of complexity × strain, for operations that are motor, mixed or logical."""
    if not operations:
        raise InputError("operations is empty; a task has at least one.")
    for kind, strain in operations:
        require_choice("An operation", kind, OPERATIONS)
        if not 0 <= strain <= 1:
            raise InputError(f"A strain is {strain}; it must lie from 0 to 1.")
    return math.fsum(OPERATIONS[kind] * strain for kind, strain in operations) / len(operations)
