"""A fuzzy evaluation. Its lists follow the order of the subjects, the tree and the grades."""

from collections.abc import Sequence

import numpy as np

from assessments.runs.structures import Interval
from elicitation.structures import Frozen
from hra_core import FactorTree, GradeScale, InputError, evaluate_grades
from hra_core.arrays import Floats, listed, ratio


class SubjectFigures(Frozen):
    """`grade` and `largest` are places on the scale. The last three fields come from the subject's raters.

    `swings` has each rater without whom the grade would be another, with that grade, and `equal` is the score
    with equal expert weights.
    """

    id: str
    membership: Sequence[float | None]
    score: float | None
    grade: int | None
    largest: int | None
    coverage: float
    votes: Sequence[Sequence[float]]
    group_membership: Sequence[Sequence[float | None]]
    factor_scores: Sequence[float | None]
    losses: Sequence[float | None]
    interval: Interval | None = None
    swings: Sequence[tuple[str, int]] = ()
    equal: float | None = None


class GradesResult(Frozen):
    """`bands` and `largest` count the subjects with each grade, by score and by most votes."""

    subjects: Sequence[SubjectFigures]
    bands: Sequence[int]
    largest: Sequence[int]
    mean_score: float | None
    mean_losses: Sequence[float | None]

    def of(self, subject: int) -> SubjectFigures | None:
        return next((found for found in self.subjects if found.id == str(subject)), None)


def grades_result(
    subjects: Sequence[str], votes: Floats, tree: FactorTree, scale: GradeScale, operator: str
) -> GradesResult:
    if not votes.any():
        raise InputError("There are no votes to analyse: every answer is blank.")
    result = evaluate_grades(votes, tree, scale, operator=operator)
    graded, places = result.grade >= 0, len(scale.names)
    groups = [index for index in range(len(tree.parents)) if index in tree.groups]
    columns = (
        subjects,
        listed(result.membership),
        listed(result.score),
        *(
            np.where(graded, part.astype(object), np.array(None)).tolist()
            for part in (result.grade, result.largest)
        ),
        listed(result.coverage),
        listed(votes),
        listed(result.factor_membership[:, groups]),
        listed(result.factor_scores),
        listed(result.losses),
    )
    return GradesResult(
        subjects=[SubjectFigures(*row) for row in zip(*columns, strict=True)],
        bands=np.bincount(result.grade[graded], minlength=places).tolist(),
        largest=np.bincount(result.largest[graded], minlength=places).tolist(),
        mean_score=float(result.score[graded].mean()) if graded.any() else None,
        mean_losses=listed(ratio(np.nansum(result.losses, axis=0), (~np.isnan(result.losses)).sum(axis=0))),
    )
