"""HEART (Williams, 1986), in its original edition. The figures are from secondary sources."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import require_choice
from hra_core.errors import InputError
from hra_core.mixtures import TwoPiece
from hra_core.tasks import TaskPool, after_mending, pooled, weights_of

# More than this tend to count one cause twice.
MOST_CONDITIONS = 4
TYPES: Mapping[str, tuple[float, float, float]] = {
    "A": (0.35, 0.55, 0.97),
    "B": (0.14, 0.26, 0.42),
    "C": (0.12, 0.16, 0.28),
    "D": (0.06, 0.09, 0.13),
    "E": (0.007, 0.02, 0.045),
    "F": (0.0008, 0.003, 0.007),
    "G": (0.00008, 0.0004, 0.009),
    "H": (0.000006, 0.00002, 0.0009),
    "M": (0.008, 0.03, 0.11),
}
EFFECTS = (
    *(17, 11, 10, 9, 8, 8, 8, 6, 6, 5.5),
    *(5, 4, 4, 4, 3, 3, 3, 2.5, 2.5, 2),
    *(2, 1.8, 1.6, 1.6, 1.6, 1.4, 1.4, 1.4, 1.3, 1.2),
    *(1.2, 1.2, 1.15, 1.1, 1.1, 1.06, 1.03, 1.02),
)


@dataclass(frozen=True)
class HeartTable:
    """Each task type's 5%, nominal and 95% value, and the greatest effect of conditions 1, 2 and so on."""

    types: Mapping[str, tuple[float, float, float]] = field(default_factory=lambda: TYPES)
    effects: tuple[float, ...] = EFFECTS


@dataclass(frozen=True)
class HeartWorksheet:
    """`conditions` has, by number, the proportion of each one's greatest effect that applies."""

    task_type: str
    conditions: Mapping[int, float] = field(default_factory=dict)


def pool_heart(
    worksheets: Sequence[Sequence[HeartWorksheet | None]],
    *,
    expert_weights: ArrayLike | None = None,
    table: HeartTable | None = None,
) -> list[TaskPool | None]:
    """For each task and each expert, a worksheet or None. None for a task with none.

    A condition's effect is (greatest − 1) × proportion + 1, and the type's values are multiplied by them all.
    """
    table, weights = table or HeartTable(), weights_of(worksheets, expert_weights)
    for name, (low, nominal, high) in table.types.items():
        if not 0 < low <= nominal <= high <= 1:
            raise InputError(f"Type {name} is {low, nominal, high}; it must be 0 < 5% ≤ nominal ≤ 95% ≤ 1.")
    if not all(1 <= effect < math.inf for effect in table.effects):
        raise InputError(f"The effects are {table.effects}; each must be 1 or more.")
    effects = [[_effects(sheet, table) if sheet else {} for sheet in row] for row in worksheets]
    values = np.array([[table.types[s.task_type] if s else (1, 1, 1) for s in row] for row in worksheets])
    values = values * np.array([[math.prod(own.values()) for own in row] for row in effects])[..., None]
    heps, pools = np.minimum(1, values[..., 1]), list[TaskPool | None]()
    for at, pool in enumerate(pooled(TwoPiece.through(*np.moveaxis(values, 2, 0)), heps, heps, weights)):
        savings, shares = [], dict[str, float]()
        for weight, raw, own in zip(
            weights[at].tolist(), values[at, :, 1].tolist(), effects[at], strict=True
        ):
            savings.append({name: min(1, raw) - min(1, raw / effect) for name, effect in own.items()})
            for name, effect in own.items() if weight else ():
                shares[name] = shares.get(name, 0) + weight * effect / sum(own.values())
        shares = {name: share / sum(shares.values()) for name, share in shares.items()}
        pools.append(
            pool
            and replace(
                pool, if_put_right=after_mending(pool.hep, weights[at], savings), effect_shares=shares
            )
        )
    return pools


def _effects(sheet: HeartWorksheet, table: HeartTable) -> dict[str, float]:
    require_choice("A task type", sheet.task_type, table.types)
    for number, proportion in sheet.conditions.items():
        if number not in range(1, len(table.effects) + 1) or not 0 <= proportion <= 1:
            rule = f"conditions run from 1 to {len(table.effects)}, and proportions from 0 to 1"
            raise InputError(f"Condition {number} has the proportion {proportion}; {rule}.")
    return {
        str(number): (table.effects[number - 1] - 1) * proportion + 1
        for number, proportion in sheet.conditions.items()
        if proportion
    }
