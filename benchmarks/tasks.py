"""Analysing a long list of tasks, from a stored snapshot to its stored result."""

import json
from collections.abc import Iterator

import django
import numpy as np
from django.conf import settings

from benchmarks.timing import Row, shown, timed
from elicitation.methods.tasks.cells import LEVELS
from elicitation.methods.tasks.slots import LEVEL_SLOTS

TASKS, EXPERTS = 300, 30


def rows() -> Iterator[Row]:
    if not settings.configured:
        settings.configure(USE_I18N=False)
    settings.INSTALLED_APPS = ["elicitation", "assessments"]
    django.setup()
    from assessments.runs.analysis import analysis_of
    from assessments.runs.execution import result_of

    rng, experts = np.random.default_rng(1), [str(number) for number in range(1, EXPERTS + 1)]
    for way, table in (("estimates", {}), ("spar-h", {"spar_h": {}}), ("heart", {"heart": {}})):
        snapshot = {
            "experts": experts,
            "voices": rng.uniform(0.5, 1.5, EXPERTS).tolist(),
            "method": {"name": way, **table},
            "tasks": [{"key": f"t{n}", "name": f"Task {n}"} for n in range(TASKS)],
            "values": {
                expert: {
                    f"t{n}-{slot}": value for n in range(TASKS) for slot, value in _sheet(way, rng).items()
                }
                for expert in experts
            },
        }
        stored = json.dumps(snapshot)
        seconds, result = timed(
            lambda way=way, stored=stored: result_of(analysis_of(way), json.loads(stored), {}, 1), 3
        )  # type: ignore[misc]
        assert len(result["tasks"]) == TASKS
        yield f"{TASKS} tasks × {EXPERTS} experts, {way}", shown(seconds), "", "", "under 2 s", seconds < 2


def _sheet(way: str, rng: np.random.Generator) -> dict[str, object]:
    if way == "estimates":
        return {"e": {"quantiles": sorted((10 ** rng.uniform(-5, 0, 3)).tolist()), "typed": [""] * 3}}
    if way == "heart":
        conditions = rng.choice(38, 3, replace=False).tolist()
        return {
            "type": "CDEFG"[rng.integers(5)],
            "conditions": [[n + 1, rng.uniform(0.1, 1)] for n in conditions],
        }
    offered = ((slot, LEVELS[part][factor]) for slot, (part, factor) in LEVEL_SLOTS.items())
    return {
        slot: levels[rng.integers(1, len(levels))] if rng.random() < 0.4 else "Nominal"
        for slot, levels in offered
    }
