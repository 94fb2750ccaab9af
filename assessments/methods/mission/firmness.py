"""How firm a mission's reliability is, given the panel that voted on its priors."""

from collections.abc import Iterator, Mapping

import msgspec
import numpy as np
from django.utils.translation import gettext as _

from assessments.methods.mission.structures import MissionSnapshot, states_of
from assessments.presenting.figures import reliability
from assessments.presenting.findings import ExpertNames
from assessments.runs.firmness import Firmness, firmness, intervals, leader_sentences
from hra_core import Mission
from hra_core.arrays import Floats, listed, ratio
from hra_core.network import Network
from hra_core.robustness import RESAMPLES, try_panels
from hra_core.triangles import pooled_triangles, reduced


def mission_firmness(snapshot: MissionSnapshot, mission: Mission, reduction: str, seed: int) -> Firmness:
    plan, network = snapshot.plan, Network(mission)
    voted = [(event, plan.psfs.index(event.psf), snapshot.triangles(event)) for event in snapshot.voted]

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

    psfs = [psf.key for psf in plan.psfs]
    resamples = network.affordable_draws(
        RESAMPLES * (len(psfs) + 1), [(at, psf) for e, psf, _votes in voted for at in e.phases]
    )
    resamples = max(200, resamples // (len(psfs) + 1))
    trial = try_panels(figures, np.array(snapshot.voices), seed=seed, resamples=resamples)
    found = firmness(trial, snapshot, psfs)
    states = [key for event in snapshot.voted for key in states_of(event)]
    failures = zip(found.without, listed(trial.without[:, len(psfs)]), strict=True)
    return msgspec.structs.replace(
        found,
        intervals=intervals(trial, ["failure", *states], len(psfs)),
        without=[msgspec.structs.replace(entry, failure=failure) for entry, failure in failures],
        equal_failure=float(trial.equal[len(psfs)]) if snapshot.is_weighted else None,
        resamples=resamples,
    )


def sentences(found: Firmness, names: Mapping[str, str], experts: ExpertNames) -> Iterator[str]:
    failures = [entry.failure for entry in found.without if entry.failure is not None]
    if 0 < len(failures) == len(found.without):
        values = {"low": reliability(max(failures)), "high": reliability(min(failures))}
        yield _("With any one expert left out, reliability lies between %(low)s and %(high)s.") % values
    yield from leader_sentences(found, names, experts, _("first to fix"))
    if found.equal_failure is not None:
        yield _("With equal expert weights, reliability is %s.") % reliability(found.equal_failure)
