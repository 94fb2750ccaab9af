"""How firm a mission's reliability is, given the panel that voted on its priors."""

from collections.abc import Iterator, Mapping

import msgspec
import numpy as np
from django.utils.translation import gettext as _

from assessments.methods.mission.structures import MissionSnapshot, states_of
from assessments.presenting.figures import reliability
from assessments.presenting.findings import ExpertNames
from assessments.runs.firmness import Firmness, firmness, intervals, leader_sentences
from hra_core.arrays import Floats, listed
from hra_core.mission_doubt import in_phases
from hra_core.network import Network
from hra_core.robustness import RESAMPLES, try_panels


def mission_firmness(snapshot: MissionSnapshot, network: Network, reduction: str, seed: int) -> Firmness:
    plan, voted = snapshot.plan, snapshot.voted_priors()

    def figures(voices: Floats) -> Floats:
        """Each PSF's gain, then the mission's probability of failure, then the voted priors."""
        replaced = in_phases(voted, priors := [own.priors(voices, reduction) for own in voted])
        failure = network.solve(replaced).mission_failure[:, -1]
        gains = [failure - best for best in network.failure_if_best(replaced)]
        return np.column_stack([*gains, failure, *priors])

    psfs = [psf.key for psf in plan.psfs]
    resamples = network.affordable_draws(
        RESAMPLES * (len(psfs) + 1), [(at, own.psf) for own in voted for at in own.phases]
    )
    resamples = max(200, resamples // (len(psfs) + 1))
    answered = np.vstack([np.ones((len(psfs) + 1, len(snapshot.experts))), *(own.answered for own in voted)])
    trial = try_panels(figures, np.array(snapshot.voices), seed=seed, resamples=resamples, answered=answered)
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
        if values["low"] == values["high"]:
            yield _("Reliability stays at %(low)s whichever expert is left out.") % values
        else:
            yield _("With any one expert left out, reliability lies between %(low)s and %(high)s.") % values
    yield from leader_sentences(found, names, experts, _("first to fix"))
    if found.equal_failure is not None:
        yield _("With equal expert weights, reliability is %s.") % reliability(found.equal_failure)
