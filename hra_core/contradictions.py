"""Which of one expert's pairwise answers fit worst with the rest."""

from dataclasses import dataclass

import numpy as np

from hra_core.ahp import as_logs
from hra_core.arrays import WithBlanks
from hra_core.priorities import priorities

SCALE = (*(1 / step for step in range(9, 1, -1)), *map(float, range(1, 10)))


@dataclass(frozen=True)
class Misfit:
    """`given` and `suggested` say how many times more important `first` is than `second`."""

    first: int
    second: int
    given: float
    suggested: float


def worst_judgments(judgments: WithBlanks, count: int = 3) -> tuple[Misfit, ...]:
    """The answers in one matrix with the largest |ln(aᵢⱼ wⱼ/wᵢ)|, each with the scale step nearest wᵢ/wⱼ.

    Among three items every answer is equally at fault. All three then come back, each with the step
    that the other two imply, and changing any one of them is enough.
    """
    logs = as_logs([judgments])
    weights = np.log(priorities(logs).eigenvector[0])
    given = logs[0]
    misfit = given - (weights[:, None] - weights)
    is_triad = len(given) == 3
    # The weights spread a triad's error evenly over its three pairs.
    implied = given - misfit * (3 if is_triad else 1)
    pairs = np.argwhere(np.triu(np.abs(misfit) > 1e-9)).tolist()
    found = [
        Misfit(a, b, float(np.exp(given[a, b])), SCALE[int(np.abs(np.log(SCALE) - implied[a, b]).argmin())])
        for a, b in sorted(pairs, key=lambda pair: -round(abs(misfit[*pair]), 9))
    ]
    if is_triad:
        return tuple(found)
    return tuple(answer for answer in found if not np.isclose(answer.given, answer.suggested))[:count]
