"""How firm the weights on a tree are."""

from collections.abc import Sequence

import msgspec
import numpy as np

from assessments.methods.fuzzy.pairs.structures import PairsSnapshot
from assessments.methods.fuzzy.weights import Weighted
from assessments.runs.firmness import Firmness, firmness, intervals
from elicitation.studies.tree import TOP, groups_of
from hra_core import AhpOptions
from hra_core.ahp import contributors, weigh_panels
from hra_core.arrays import Floats
from hra_core.robustness import try_panels


def tree_firmness(
    snapshot: PairsSnapshot, tree: Sequence[Weighted], options: AhpOptions, seed: int
) -> Firmness:
    weighers = [(group, weigh_panels(snapshot.ratios(group), options)) for group in snapshot.groups]
    members, fixed = groups_of(snapshot.tree), {row.key: row.local or np.nan for row in tree}
    leaves, groups = ([row.key for row in tree if row.is_group == wanted] for wanted in (False, True))

    def figures(voices: Floats) -> Floats:
        """The leaves' overall weights, then the groups', then the largest CR."""
        local = {key: np.full(len(voices), weight) for key, weight in fixed.items()}
        worst = np.zeros(len(voices))
        for group, weigh in weighers:
            weights, cr = weigh(voices)
            own = dict(zip((item.key for item in group.items), weights.T, strict=True))
            keys, worst = [node.key for node in members[group.key]], np.maximum(worst, cr)
            if set(keys) <= set(own):
                total = np.sum([own[key] for key in keys], axis=0)
                local |= {key: own[key] / total for key in keys}
        overall = {TOP: np.ones(len(voices))}
        for row in tree:
            overall[row.key] = overall[row.parent] * local[row.key]
        return np.column_stack([*(overall[key] for key in leaves + groups), worst])

    answered = {TOP: np.zeros(len(snapshot.voices))}
    in_group = {group.key: contributors(snapshot.ratios(group), options) for group in snapshot.groups}
    for row in tree:
        # A weight is no firmer than the thinnest of the groups that it is a product of.
        above, own = answered[row.parent], in_group.get(row.parent, answered[row.parent])
        answered[row.key] = above if 0 < above.sum() < own.sum() else own
    rows = [answered[key] for key in [*leaves, *groups, TOP]]
    trial = try_panels(figures, np.array(snapshot.voices), seed=seed, answered=rows)
    found = firmness(trial, snapshot, leaves, (trial.without[:, -1] < options.max_cr).tolist())
    return msgspec.structs.replace(found, intervals=intervals(trial, leaves + groups))
