"""How firm a marks result is."""

import numpy as np

from assessments.methods.linear.result import MarksSnapshot
from assessments.runs.firmness import Firmness, firmness
from hra_core import MarksOptions, analyze_marks, marks_firmness
from hra_core.concordance import rank_marks, verdicts_without_each


def firmness_of(snapshot: MarksSnapshot, options: MarksOptions, actual: bool) -> Firmness:
    factors, marks = list(snapshot.names), np.array(snapshot.marks, dtype=np.float64)
    trial = marks_firmness(marks, options=options, expert_weights=snapshot.voices, seed=options.seed).trial
    if not len(trial.without):
        return firmness(trial, snapshot, factors, keep_draws=True)
    marked = ~np.isnan(marks[~np.isnan(marks).all(axis=1)])
    complete = marked.all(axis=0)
    verdicts = np.full(marks.shape[1], actual)
    ranks = rank_marks(marks[~np.isnan(marks).all(axis=1)][:, complete])
    verdicts[complete] = verdicts_without_each(
        ranks, min_w=options.min_w, alpha=options.alpha, draws=options.draws, seed=options.seed
    )
    # Without the only expert who marked some factor, W covers other factors and other experts.
    for expert in np.flatnonzero(marked[marked.sum(axis=1) == 1].any(axis=0)):
        rest = np.delete(marks, expert, axis=1)
        verdicts[expert] = not np.isnan(rest).all() and analyze_marks(rest, options).concordance.satisfactory
    return firmness(trial, snapshot, factors, verdicts.tolist(), keep_draws=True)
