"""One group's AHP result as JSON: keyed by label for a file, and by stable id for a run."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from elicitation.structures import by
from hra_core import AhpOptions, analyze_pairs
from hra_core.arrays import Floats


def pairs_result(
    items: Sequence[str],
    names: Sequence[str],
    experts: Sequence[str],
    ratios: Floats,
    options: AhpOptions,
    voices: Sequence[float] | None = None,
) -> dict[str, Any]:
    result = analyze_pairs(ratios, options, expert_weights=voices, items=names)

    by_item = partial(by, items)
    return {
        "items": list(items),
        "experts": list(experts),
        "options": asdict(options),
        "weights": by_item(result.weights),
        "lambda_max": result.lambda_max,
        "ci": result.ci,
        "cr": result.cr,
        "acceptable": result.acceptable,
        "consensus": result.consensus,
        "matrix": by_item([by_item(row) for row in result.matrix]),
        "filled": [[items[a], items[b]] for a, b in result.filled],
        "left_out": [experts[index] for index in result.left_out],
        "own_cr": by(experts, result.own_cr),
        "own_weights": by(experts, map(by_item, result.own_weights)),
        "pairs": [
            {**asdict(pair), "first": items[pair.first], "second": items[pair.second]}
            for pair in result.pairs
        ],
    }
