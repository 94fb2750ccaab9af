"""A solved mission as JSON, and in sentences. Lists follow the order of phases, stages and PSFs."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assessments.presenting.figures import one_in, probability, reliability
from hra_core import Mission, Reliability
from hra_core.arrays import Floats
from hra_core.network import Network
from hra_core.triangles import draw_probabilities

DRAWS = 10_000
# A voted prior's pooled triangles, the place of its PSF, and those of the phases that use it.
Voted = tuple[Floats, int, list[int]]


def mission_result(mission: Mission, voted: list[Voted] | None = None, seed: int = 0) -> dict[str, Any]:
    network = Network(mission)
    drawn = _draws(network, voted or [], np.random.default_rng(seed))
    return {
        **_solved(network, drawn, independent=False),
        "independent": _solved(network, drawn, independent=True),
        "draws": len(next(iter(drawn.values()))) if drawn else None,
        "failure_if_best": list(map(float, network.failure_if_best())),
    }


def gains(mission: Mission, failure: float, failure_if_best: list[float]) -> list[dict[str, Any]]:
    """The PSFs by what holding each at its best level would gain, the largest first."""
    rows: list[dict[str, Any]] = [
        {
            "psf": psf.name,
            "level": psf.best.name,
            "failure": after,
            "gain": failure - after,
            "share": 1 - after / failure if failure else 0,
        }
        for psf, after in zip(mission.factors, failure_if_best, strict=True)
    ]
    return sorted(rows, key=lambda row: -round(row["share"], 12))


def verdict(mission: Mission, result: Mapping[str, Any]) -> str:
    failure = result["mission_failure"][-1]
    values = {"reliability": reliability(failure), "odds": one_in(failure), "p": probability(failure)}
    if interval := result["interval"]:
        sentence = _("The mission's reliability is %(reliability)s (95%% interval %(low)s to %(high)s).")
        values |= {"low": reliability(interval[-1][1]), "high": reliability(interval[-1][0])}
    else:
        sentence = _("The mission's reliability is %(reliability)s.")
    sentence += " " + _("The chance that it fails is %(p)s: %(odds)s.")
    ranked = gains(mission, failure, result["failure_if_best"])
    if ranked and ranked[0]["share"] > 1e-9:
        sentence += " " + _("Fixing %(psf)s would gain the most.")
        values["psf"] = ranked[0]["psf"]
    return sentence % values


def growth(prior: float, posterior: float) -> float | None:
    """The posterior's rise as a share of the prior."""
    return posterior / prior - 1 if prior else None


def _draws(network: Network, voted: list[Voted], rng: np.random.Generator) -> dict[tuple[int, int], Floats]:
    """A prior that several phases use is one uncertain quantity, so they share its draws."""
    count = network.affordable_draws(DRAWS, [(at, psf) for _triangles, psf, phases in voted for at in phases])
    drawn: dict[tuple[int, int], Floats] = {}
    for triangles, psf, phases in voted:
        drawn |= dict.fromkeys(((at, psf) for at in phases), draw_probabilities(triangles, count, rng))
    return drawn


def _solved(
    network: Network, drawn: Mapping[tuple[int, int], Floats], *, independent: bool
) -> dict[str, Any]:
    solved = network.solve(independent=independent)
    result = {field.name: getattr(solved, field.name).tolist() for field in fields(Reliability)}
    if not drawn:
        return result | {"interval": None}
    failures = network.solve(drawn, independent=independent).mission_failure
    return result | {"interval": np.quantile(failures, [0.025, 0.975], axis=0).T.tolist()}
