"""SPAR-H (Gertman and others, 2005). The figures are from secondary sources."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import require_choice
from hra_core.errors import InputError
from hra_core.mixtures import Betas
from hra_core.tasks import LEAST_HEP, TaskPool, after_mending, pooled, weights_of

PARTS = ("Diagnosis", "Action")
NOMINAL, INSUFFICIENT = "Nominal", "Insufficient information"
# With these levels the part fails for certain.
FAILING = {"Available time": "Inadequate", "Fitness for duty": "Unfit"}
ADJUSTMENTS = ("spar-h", "always", "never")
# For diagnosis and for action. None marks a level that the part lacks.
MULTIPLIERS: Mapping[str, Mapping[str, tuple[float, float | None]]] = {
    "Available time": {"Barely enough": (10, 10), "Extra": (0.1, 0.1), "Expansive": (0.01, 0.01)},
    "Stress": {"Extreme": (5, 5), "High": (2, 2)},
    "Complexity": {"High": (5, 5), "Moderate": (2, 2), "Obvious diagnosis": (0.1, None)},
    "Experience": {"Low": (10, 3), "High": (0.5, 0.5)},
    "Procedures": {"None": (50, 50), "Incomplete": (20, 20), "Poor": (5, 5), "Symptom oriented": (0.5, None)},
    "Ergonomics": {"Missing or misleading": (50, 50), "Poor": (10, 10), "Good": (0.5, 0.5)},
    "Fitness for duty": {"Degraded": (5, 5)},
    "Work processes": {"Poor": (2, 5), "Good": (0.8, 0.5)},
}


@dataclass(frozen=True)
class SparHTable:
    """The nominal probabilities and each level's multipliers, for diagnosis and for action."""

    nominal: tuple[float, float] = (0.01, 0.001)
    multipliers: Mapping[str, Mapping[str, tuple[float, float | None]]] = field(
        default_factory=lambda: MULTIPLIERS
    )

    def levels(self, factor: str, part: int) -> dict[str, float]:
        """The worst first. One that means failure has an infinite multiplier."""
        require_choice("A factor", factor, self.multipliers)
        own = {name: by for name, pair in self.multipliers[factor].items() if (by := pair[part]) is not None}
        if not all(0 < value < math.inf for value in own.values()):
            raise InputError(f"The multipliers of {factor} are {own}; each must be above 0.")
        own |= {NOMINAL: 1, **({FAILING[factor]: math.inf} if factor in FAILING else {})}
        return dict(sorted(own.items(), key=lambda entry: -entry[1])) | {INSUFFICIENT: 1}


@dataclass(frozen=True)
class SparHWorksheet:
    """Each part's levels by factor, or None where the task has no such part. A factor left out is nominal."""

    diagnosis: Mapping[str, str] | None = None
    action: Mapping[str, str] | None = None


def pool_spar_h(
    worksheets: Sequence[Sequence[SparHWorksheet | None]],
    *,
    expert_weights: ArrayLike | None = None,
    adjust: str = "spar-h",
    table: SparHTable | None = None,
) -> list[TaskPool | None]:
    """For each task and each expert, a worksheet or None. None for a task with none.

    A part's probability is min(1, NC), or NC/(N(C − 1) + 1) with three or more multipliers above 1; `adjust`
    can make that "always" or "never". The parts are added, and held between 1e-5 and 1.
    """
    require_choice("adjust", adjust, ADJUSTMENTS)
    table, weights = table or SparHTable(), weights_of(worksheets, expert_weights)
    if not all(0 < nominal < 1 for nominal in table.nominal):
        raise InputError(f"The nominal probabilities are {table.nominal}; each must lie between 0 and 1.")
    levels = [{factor: table.levels(factor, part) for factor in table.multipliers} for part in (0, 1)]

    def worked(sheet: SparHWorksheet) -> tuple[float, dict[str, float]]:
        parts = [
            (nominal, _multipliers(chosen, known))
            for nominal, known, chosen in zip(
                table.nominal, levels, (sheet.diagnosis, sheet.action), strict=True
            )
            if chosen is not None
        ]
        if not parts:
            raise InputError("A worksheet needs a diagnosis, an action or both.")
        hep, adverse = _hep(parts, adjust), (name for _n, own in parts for name, by in own.items() if by > 1)
        # Mending the third adverse factor switches the adjustment off, which can raise the figure.
        return hep, {name: max(0, hep - _hep(parts, adjust, name)) for name in dict.fromkeys(adverse)}

    found = [[(1.0, {}) if sheet is None else worked(sheet) for sheet in row] for row in worksheets]
    heps = np.array([[hep for hep, _savings in row] for row in found])
    return [
        pool and replace(pool, if_put_right=after_mending(pool.hep, own, [savings for _hep, savings in row]))
        for pool, own, row in zip(
            pooled(Betas.around(heps), heps, heps, weights), weights, found, strict=True
        )
    ]


def _multipliers(chosen: Mapping[str, str], known: Mapping[str, Mapping[str, float]]) -> dict[str, float]:
    for factor, level in chosen.items():
        require_choice("A factor", factor, known)
        require_choice(factor, level, known[factor])
    return {factor: known[factor][level] for factor, level in chosen.items() if level != NOMINAL}


def _hep(parts: Sequence[tuple[float, Mapping[str, float]]], adjust: str, mended: str = "") -> float:
    total = 0.0
    for nominal, multipliers in parts:
        kept = [by for factor, by in multipliers.items() if factor != mended or by < 1]
        if (product := math.prod(kept)) == math.inf:
            return 1.0
        is_adjusted = adjust == "always" or (adjust == "spar-h" and sum(by > 1 for by in kept) >= 3)
        total += nominal * product / (nominal * (product - 1) + 1 if is_adjusted else 1)
    return min(1.0, max(LEAST_HEP, total))
