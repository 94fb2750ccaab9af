"""A marks result as JSON: keyed by label for a file, and by stable id for a run."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from elicitation.structures import by
from hra_core import MarksOptions, analyze_marks
from hra_core.weighting import Iteration


def marks_result(
    factors: Sequence[str],
    experts: Sequence[str],
    marks: Sequence[Sequence[float | None]],
    options: MarksOptions,
    voices: Sequence[float] | None = None,
) -> dict[str, Any]:
    result = analyze_marks(marks, options, expert_weights=voices)

    by_factor, by_expert = partial(by, factors), partial(by, experts)

    def by_both(rows: Sequence[Sequence[float | None]]) -> dict[str, Any]:
        return by_factor([by_expert(row) for row in rows])

    def step(iteration: Iteration) -> dict[str, Any]:
        return {
            "group_marks": by_factor(iteration.group_marks),
            "weights": by_factor(iteration.weights),
            "change": iteration.change,
            "coefficients": iteration.coefficients and by_both(iteration.coefficients),
        }

    return {
        "factors": list(factors),
        "experts": list(experts),
        "options": asdict(options),
        "concordance": asdict(result.concordance),
        "left_out": [experts[index] for index in result.left_out],
        "unmarked": [factors[index] for index in result.unmarked],
        "weights": by_factor(result.weights),
        "group_marks": by_factor(result.group_marks),
        "spread": by_factor([asdict(spread) for spread in result.spread]),
        "competence": by_expert(result.competence),
        "correlations": by_expert(result.correlations),
        "iterations": len(result.steps),
        "converged": result.converged,
        "phi": result.phi,
        "marks": by_both(marks),
        "ranks": by_both(result.ranks),
        "steps": [step(iteration) for iteration in result.steps],
    }
