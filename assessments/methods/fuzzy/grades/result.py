"""A fuzzy evaluation as JSON. Its lists follow the order of the subjects, the tree and the grades."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hra_core import FactorTree, GradeScale, InputError, evaluate_grades
from hra_core.arrays import Floats, listed, ratio


def grades_result(
    subjects: Sequence[str], votes: Floats, tree: FactorTree, scale: GradeScale, operator: str
) -> dict[str, Any]:
    if not votes.any():
        raise InputError("There are no votes to analyse: every answer is blank.")
    result = evaluate_grades(votes, tree, scale, operator=operator)
    graded, places = result.grade >= 0, len(scale.names)
    groups = [index for index in range(len(tree.parents)) if index in tree.groups]
    columns = {
        "id": subjects,
        "membership": listed(result.membership),
        "score": listed(result.score),
        "grade": np.where(graded, result.grade.astype(object), np.array(None)).tolist(),
        "largest": np.where(graded, result.largest.astype(object), np.array(None)).tolist(),
        "coverage": listed(result.coverage),
        "votes": listed(votes),
        "group_membership": listed(result.factor_membership[:, groups]),
        "factor_scores": listed(result.factor_scores),
        "losses": listed(result.losses),
    }
    return {
        "subjects": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        "bands": np.bincount(result.grade[graded], minlength=places).tolist(),
        "largest": np.bincount(result.largest[graded], minlength=places).tolist(),
        "mean_score": float(result.score[graded].mean()) if graded.any() else None,
        "mean_losses": listed(
            ratio(np.nansum(result.losses, axis=0), (~np.isnan(result.losses)).sum(axis=0))
        ),
    }
