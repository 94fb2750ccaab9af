"""How firm a mission's reliability is, given the panel that voted on its priors."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assessments.presenting.figures import reliability
from assessments.presenting.findings import ExpertNames
from assessments.runs.analysis import Json
from assessments.runs.firmness import firmness, intervals, is_weighted, leader_sentences
from elicitation.methods.mission.plan import Event, events_of
from elicitation.methods.mission.probabilities import state_key, triangle_of
from hra_core import Mission
from hra_core.arrays import Floats, listed, ratio
from hra_core.network import Network
from hra_core.robustness import RESAMPLES, try_panels
from hra_core.triangles import pooled_triangles, reduced


def votes_on(event: Event, snapshot: Json) -> list[Any]:
    """States × experts × 3."""
    keys = [state_key(event.key, level["key"]) for level in event.psf["levels"]]
    return [
        [triangle_of(snapshot["values"][e].get(key), snapshot["scale"]) for e in snapshot["experts"]]
        for key in keys
    ]


def mission_firmness(snapshot: Json, mission: Mission, reduction: str, seed: int) -> Json:
    plan, network = snapshot["plan"], Network(mission)
    voted = [
        (e, plan["psfs"].index(e.psf), np.array(votes_on(e, snapshot), dtype=np.float64))
        for e in events_of(plan)
        if e.prior["voted"]
    ]

    def figures(voices: Floats) -> Floats:
        """Each PSF's gain, then the mission's probability of failure, then the voted priors."""
        values = [reduced(pooled_triangles(votes, voices), reduction) for _event, _psf, votes in voted]
        priors = [ratio(row, row.sum(axis=1, keepdims=True)) for row in values]
        replaced = {
            (at, psf): prior
            for (event, psf, _votes), prior in zip(voted, priors, strict=True)
            for at in event.phases
        }
        failure = network.solve(replaced).mission_failure[:, -1]
        gains = [failure - best for best in network.failure_if_best(replaced)]
        return np.column_stack([*gains, failure, *priors])

    psfs = [psf["key"] for psf in plan["psfs"]]
    resamples = network.affordable_draws(
        RESAMPLES * (len(psfs) + 1), [(at, psf) for e, psf, _votes in voted for at in e.phases]
    )
    resamples = max(200, resamples // (len(psfs) + 1))
    trial = try_panels(figures, np.array(snapshot["voices"]), seed=seed, resamples=resamples)
    found = firmness(trial, snapshot, psfs)
    states = [
        state_key(event.key, level["key"]) for event, _psf, _votes in voted for level in event.psf["levels"]
    ]
    for entry, failure in zip(found["without"], listed(trial.without[:, len(psfs)]), strict=True):
        entry["failure"] = failure
    equal = float(trial.equal[len(psfs)]) if is_weighted(snapshot) else None
    return found | {
        "intervals": intervals(trial, ["failure", *states], len(psfs)),
        "equal_failure": equal,
        "resamples": resamples,
    }


def sentences(found: Json, names: Mapping[str, str], experts: ExpertNames) -> Iterator[str]:
    if (failures := [entry["failure"] for entry in found["without"]]) and None not in failures:
        values = {"low": reliability(max(failures)), "high": reliability(min(failures))}
        yield _("With any one expert left out, reliability lies between %(low)s and %(high)s.") % values
    yield from leader_sentences(found, names, experts, _("first to fix"))
    if found["equal_failure"] is not None:
        yield _("With equal expert weights, reliability is %s.") % reliability(found["equal_failure"])
