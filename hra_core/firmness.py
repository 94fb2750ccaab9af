"""How firm a panel's weights are: their 95% intervals, and whether one of them leads."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hra_core import ahp, weighting
from hra_core.ahp import AhpOptions
from hra_core.arrays import Floats, WithBlanks, as_expert_weights, as_floats
from hra_core.errors import InputError
from hra_core.marks import MarksOptions, checked_marks
from hra_core.robustness import Trial, try_panels


@dataclass(frozen=True)
class WeightsFirmness:
    """`intervals` is factors × 2: NaN with one expert, and of no width where all answered alike.

    `leader` is the index of the factor that is shown to weigh most, or None. `group` has the heaviest and
    those that cannot be told from it, and `more_experts` about how many more would settle that.
    """

    intervals: Floats
    leader: int | None
    group: tuple[int, ...]
    more_experts: int | None
    trial: Trial = field(repr=False)


def marks_firmness(
    marks: WithBlanks,
    *,
    options: MarksOptions | None = None,
    expert_weights: ArrayLike | None = None,
    seed: int = 0,
) -> WeightsFirmness:
    """For the weights that `analyze_marks` gives. `marks` is factors × experts."""
    options = options or MarksOptions()
    table, voice = checked_marks(marks, options, expert_weights)
    table, voice = table[:, voice > 0], voice[voice > 0]
    weigh = partial(
        weighting.weigh_panels, table, tolerance=options.tolerance, max_iterations=options.max_iterations
    )
    return _firmness(try_panels(weigh, voice, seed=seed, answered=~np.isnan(table)))


def pairs_firmness(
    judgments: WithBlanks,
    *,
    options: AhpOptions | None = None,
    expert_weights: ArrayLike | None = None,
    seed: int = 0,
) -> WeightsFirmness:
    """For the weights that `analyze_pairs` gives. `judgments` is experts × n × n."""
    options, ratios = options or AhpOptions(), as_floats(judgments, "judgments", 3)
    voice = as_expert_weights(expert_weights, len(ratios)) * ahp.contributors(ratios, options)
    if not voice.any():
        raise InputError("There are no judgments to analyse: every answer that counts is blank.")
    weigh = ahp.weigh_panels(ratios[voice > 0], options)
    trial = try_panels(lambda voices: weigh(voices)[0], voice[voice > 0], seed=seed)
    if np.isnan(trial.actual).any():
        raise InputError("The answered pairs do not link all the items, so they cannot be weighed together.")
    return _firmness(trial)


def _firmness(trial: Trial) -> WeightsFirmness:
    lead = trial.lead()
    return WeightsFirmness(trial.intervals(), lead.leader, lead.group, lead.more_experts, trial)
