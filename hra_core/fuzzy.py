"""Fuzzy comprehensive evaluation (Zhang and Deng, 2016): from grade votes on a factor tree to a grade."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hra_core.arrays import Floats, WithBlanks, as_floats, ratio, require_choice
from hra_core.errors import InputError
from hra_core.grading import ROUNDING, GradeScale, band

# B = W∘R for weights (subjects × factors × 1) and memberships (subjects × factors × grades).
OPERATORS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "weighted-average": lambda w, r: (w * r).sum(axis=1),
    "max-min": lambda w, r: np.minimum(w, r).max(axis=1),
    "max-product": lambda w, r: (w * r).max(axis=1),
    "bounded-sum": lambda w, r: np.minimum(1, np.minimum(w, r).sum(axis=1)),
}


@dataclass(frozen=True)
class FactorTree:
    """Each factor's parent, as the index of an earlier factor or None at the top, and its weight.

    Weights count relative to their siblings', so they need not add up to 1.
    """

    parents: Sequence[int | None]
    weights: Sequence[float]

    def __post_init__(self) -> None:
        if not len(self.parents) == len(self.weights) > 0:
            raise InputError(f"The tree has {len(self.parents)} parents and {len(self.weights)} weights.")
        for index, (parent, weight) in enumerate(zip(self.parents, self.weights, strict=True)):
            if parent is not None and not 0 <= parent < index:
                raise InputError(f"parents[{index}] is {parent}; it must be None or an earlier index.")
            if not 0 <= weight < np.inf:
                raise InputError(f"weights[{index}] is {weight:g}; it must be 0 or more.")
        for children in self.groups.values():
            if not any(self.weights[child] for child in children):
                raise InputError(f"weights{children} are all 0; a group needs one above 0.")

    @cached_property
    def groups(self) -> dict[int | None, list[int]]:
        groups: dict[int | None, list[int]] = {}
        for index, parent in enumerate(self.parents):
            groups.setdefault(parent, []).append(index)
        return groups

    @cached_property
    def leaves(self) -> list[int]:
        return [index for index in range(len(self.parents)) if index not in self.groups]

    @cached_property
    def local_weights(self) -> Floats:
        weights = np.array(self.weights, dtype=np.float64)
        for children in self.groups.values():
            weights[children] /= weights[children].sum()
        return weights

    @cached_property
    def global_weights(self) -> Floats:
        """The product of the local weights down to each factor."""
        weights = self.local_weights.copy()
        for parent, children in self.groups.items():
            weights[children] *= 1 if parent is None else weights[parent]
        return weights


@dataclass(frozen=True)
class Evaluation:
    """Arrays with a row for each subject, holding NaN where there are no votes to go on.

    `coverage` is the share of the weight that has votes. Short of all of it, `score` is provisional,
    and `grade` (the score's band) and `largest` (the grade of largest membership) are −1.
    `factor_membership` and `factor_scores` cover every factor of the tree, and `losses` its leaves.
    """

    membership: Floats
    score: Floats
    grade: NDArray[np.intp]
    largest: NDArray[np.intp]
    coverage: Floats
    factor_membership: Floats
    factor_scores: Floats
    losses: Floats


def evaluate_grades(
    votes: WithBlanks,
    tree: FactorTree,
    scale: GradeScale | None = None,
    *,
    operator: str = "weighted-average",
) -> Evaluation:
    """Grade every subject from `votes`: counts or shares, shaped subjects × leaves × grades.

    R is each leaf's share of votes by grade. Each group's B = W∘R, normalised, up to the root, and the
    score is B · scores. A leaf loses global weight × (top score − its score) / coverage.
    """
    scale = scale or GradeScale()
    require_choice("operator", operator, OPERATORS)
    counts = np.nan_to_num(as_floats(votes, "votes", 3), posinf=-1)
    if counts.shape[1:] != (len(tree.leaves), len(scale.names)):
        raise InputError(
            f"votes is {counts.shape}, for {len(tree.leaves)} leaves and {len(scale.names)} grades."
        )
    if (counts < 0).any():
        raise InputError(f"votes{np.argwhere(counts < 0)[0].tolist()} must be a number, 0 or more.")

    root = len(tree.parents)
    membership = np.zeros((len(counts), root + 1, len(scale.names)))
    coverage = np.zeros(membership.shape[:2])
    membership[:, tree.leaves], coverage[:, tree.leaves] = _shares(counts), counts.any(axis=2)
    for parent, children in reversed(tree.groups.items()):
        covered = tree.local_weights[children] * coverage[:, children]
        group = root if parent is None else parent
        membership[:, group] = _shares(
            OPERATORS[operator](_shares(covered)[..., None], membership[:, children])
        )
        coverage[:, group] = covered.sum(axis=1)
    membership[coverage == 0] = np.nan

    scores, overall = membership @ np.array(scale.scores, dtype=np.float64), membership[:, root]
    complete = counts[:, tree.global_weights[tree.leaves] > 0].sum(axis=2).min(axis=1) > 0
    is_largest = overall >= overall.max(axis=1, keepdims=True) - ROUNDING
    worst_largest = len(scale.names) - 1 - is_largest[:, ::-1].argmax(axis=1)
    return Evaluation(
        membership=overall,
        score=scores[:, root],
        grade=np.where(complete, band(scores[:, root], scale.floors), -1),
        largest=np.where(complete, worst_largest, -1),
        coverage=np.where(complete, 1, coverage[:, root]),
        factor_membership=membership[:, :root],
        factor_scores=scores[:, :root],
        losses=ratio(
            tree.global_weights[tree.leaves] * (scale.scores[0] - scores[:, tree.leaves]), coverage[:, root:]
        ),
    )


def _shares(values: Floats) -> Floats:
    return np.nan_to_num(ratio(values, values.sum(axis=-1, keepdims=True)))


def score_panels(
    ballots: NDArray[np.int8],
    fixed: Floats,
    tree: FactorTree,
    scale: GradeScale,
    operator: str,
    voices: Floats,
) -> Floats:
    """Subjects' scores for each row of expert weights, as panels × subjects.

    `ballots` is experts × subjects × leaves, with a grade's place or −1. `fixed` holds votes that are only
    counts, as subjects × leaves × grades.
    """
    if operator != "weighted-average":
        votes = np.tensordot(voices, ballots[..., None] == np.arange(len(scale.names)), 1) + fixed
        return evaluate_grades(
            votes.reshape(-1, *fixed.shape[1:]), tree, scale, operator=operator
        ).score.reshape(len(voices), -1)
    # The weighted average needs only each leaf's mean score, which is a fifth of the work or less.
    scores, weights = np.array([*scale.scores, 0.0]), tree.global_weights[tree.leaves]
    if (ballots >= 0).all() and not fixed.any():
        return ratio(voices @ (scores[ballots] @ weights), voices.sum(axis=1, keepdims=True))
    points = np.tensordot(voices, scores[ballots], 1) + fixed @ scores[:-1]
    voters = np.tensordot(voices, ballots >= 0, 1) + fixed.sum(axis=2)
    return ratio(points / np.maximum(voters, 1e-300) @ weights, (voters > 0) @ weights)
