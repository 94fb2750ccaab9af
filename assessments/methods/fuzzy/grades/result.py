"""A fuzzy evaluation. Its lists follow the order of the subjects, the tree and the grades."""

from collections.abc import Mapping, Sequence

import msgspec
import numpy as np

from assessments.runs.structures import Interval
from elicitation.structures import Frozen
from hra_core import FactorTree, GradeScale, InputError, evaluate_grades
from hra_core.arrays import Floats, listed, ratio


class SubjectFigures(Frozen):
    """`grade` and `largest` are places on the scale. The fields with defaults come from its raters.

    `swings` has each rater without whom the grade would be another, with that grade, and `equal` is the score
    with equal expert weights. `adjusted` has their leniency taken out, and `adjusted_grade` is its band.
    `costliest` has the places of the leaves that cannot be told apart as losing most. With `more_raters`, the
    interval would lie in one band. Subjects can be compared only if they are in the same `circle` of raters.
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
    error: float | None = None
    adjusted: float | None = None
    adjusted_grade: int | None = None
    adjusted_interval: Interval | None = None
    more_raters: int | None = None
    circle: int | None = None
    costliest: Sequence[int] = ()


class GradesResult(Frozen):
    """`bands` and `largest` count the subjects with each grade, by score and by most votes.

    `leniency` is by rater, and `costliest` is as for a subject.
    """

    subjects: Sequence[SubjectFigures]
    bands: Sequence[int]
    largest: Sequence[int]
    mean_score: float | None
    mean_losses: Sequence[float | None]
    leniency: Mapping[str, float | None] = {}
    icc: float | None = None
    costliest: Sequence[int] = ()

    def on_adjusted_scores(self) -> "GradesResult":
        """A view for grading on adjusted scores, in which they stand in the place of the plain ones."""
        subjects = [
            s
            if s.adjusted is None
            else msgspec.structs.replace(
                s, score=s.adjusted, grade=s.adjusted_grade, interval=s.adjusted_interval
            )
            for s in self.subjects
        ]
        graded = [s for s in subjects if s.grade is not None]
        return msgspec.structs.replace(
            self,
            subjects=subjects,
            bands=[sum(s.grade == place for s in graded) for place in range(len(self.bands))],
            mean_score=sum(s.score or 0 for s in graded) / len(graded) if graded else None,
        )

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
