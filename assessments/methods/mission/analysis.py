"""The analysis of a mission, with any votes on its priors."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.methods.mission.description import describe
from assessments.methods.mission.firmness import mission_firmness
from assessments.methods.mission.result import mission_figures
from assessments.methods.mission.structures import (
    MissionOutcome,
    MissionResult,
    MissionSettings,
    MissionSnapshot,
    mission_of,
    states_of,
)
from assessments.methods.mission.votes import votes_result
from assessments.presenting.description import Description
from assessments.presenting.findings import listing
from assessments.runs.access import Reading, get_reading
from assessments.runs.analysis import Analysis, Correction, Gauge, OptionsForm
from assessments.runs.snapshots import submitted_answers
from assessments.runs.trends import Stand, trend
from elicitation.methods.mission.places import MISSION
from elicitation.methods.mission.plan import as_mission, events_of, gaps, plan_of
from elicitation.methods.mission.probabilities import Probabilities, state_key
from elicitation.models import Round, Study
from elicitation.rules.refusals import Refusal
from elicitation.structures import by, fields_of
from elicitation.web.navigation import COLLECT
from elicitation.web.pages import SignedInRequest
from hra_core import InputError, Mission, pool_votes, solve_mission
from hra_core.mission_doubt import MissionDoubt
from hra_core.network import Network
from hra_core.triangles import Reduction, reduced


class MissionOptionsForm(OptionsForm):
    adjustment = forms.ChoiceField(
        label=_("Damp large multipliers"),
        help_text=_("Damping keeps a stage's chance of error below 1 when poor conditions pile up."),
        choices=[
            ("always", _("Always, as Sun et al. do")),
            ("spar-h", _("From three adverse PSFs, as SPAR-H does")),
        ],
        initial="always",
    )
    reduction = forms.ChoiceField(
        label=_("A voted range counts as"),
        help_text=_("Each vote has a lowest, a best and a highest value. The model needs one."),
        choices=[
            ("mean-area", _("(lowest + 2 × best + highest) / 4")),
            ("centroid", _("(lowest + best + highest) / 3")),
        ],
        initial="mean-area",
    )


class MissionAnalysis(Analysis[MissionSnapshot, MissionSettings, MissionResult]):
    title = _("Mission reliability")
    options_form = MissionOptionsForm
    method = _(
        "The mission is a Bayesian network in which every phase runs the same stages. Performance shaping "
        "factors (PSFs) multiply each stage's nominal error probability, a failure carries through the later "
        "stages of its phase, and an error makes the same error likelier in the next phase by THERP's "
        "levels of dependence. The network is solved exactly. Voted priors are the pooled triangles of the "
        "experts' votes, reduced and normalised. The mission's interval allows for the choice of experts, "
        "the vagueness of their votes and any error factors of the stages. Multipliers and typed priors are "
        "taken as exact."
    )
    checks = _(
        "Each expert is asked to make their votes on a PSF add up to about 1, and the result warns where the "
        "panel's do not. The priors' intervals show how far the experts differ; there is no test of "
        "agreement. Typed priors allow none of these checks."
    )
    limits = _(
        "The PSFs are taken to be independent of each other, and their multipliers as exact. Only human "
        "error is modelled, with no recovery within a phase. The figures have not been checked against "
        "observed failures."
    )
    sources = ("sun-2022", "gertman-2005", "swain-1983")
    routes = "assessments.methods.mission.urls"
    corrections = (
        Correction(
            _(
                "the intervals, which were too narrow, the naming of what to fix first where the panel had "
                "not "
                "shown it, and the warning on the lowest grade, which missed mixed votes"
            ),
            ["interval", "independent.interval", "firmness.intervals"],
        ),
    )

    def needs_round(self, study: Study) -> bool:
        return any(event.prior.voted for event in events_of(plan_of(study)))

    def set_up(self, study: Study, round_: Round | None) -> object:
        return plan_of(study)

    def snapshot(self, study: Study, round_: Round | None, options: MissionSettings) -> MissionSnapshot:
        plan = plan_of(study)
        if problems := list(gaps(plan)):
            raise Refusal("\n".join(problems), MISSION.link(study))
        if not (typed := MissionSnapshot(plan=plan)).voted:
            return typed
        assert round_
        asks = Probabilities.of(round_)
        asked = {state_key(event.key, state.key) for event in asks.events for state in event.states}
        if unasked := [event.name for event in typed.voted if states_of(event).keys() - asked]:
            raise Refusal(
                _("The panel has not voted on every level of %s. Hold a round, or type those priors in.")
                % listing(unasked),
                COLLECT.link(study),
            )
        return MissionSnapshot(plan=plan, scale=asks.scale, **fields_of(submitted_answers(round_, options)))

    def compute(self, snapshot: MissionSnapshot, options: MissionSettings, seed: int) -> MissionResult:
        plan, problems = snapshot.plan, []
        priors, pooled = {event.key: event.typed() for event in events_of(plan)}, {}
        for event in snapshot.voted:
            pooled[event.key] = votes = votes_result(
                snapshot.triangles(event),
                snapshot.experts,
                snapshot.scale,
                options.reduction,
                snapshot.voices,
            )
            priors[event.key] = [p or 0.0 for p in votes.probabilities]
            if lacking := [
                level.name
                for level, p in zip(event.psf.levels, votes.probabilities, strict=True)
                if p is None
            ]:
                problem = _("No data for %(event)s: %(levels)s. Collect votes on it, or type this prior in.")
                problems.append(problem % {"event": event.name, "levels": listing(lacking)})
        if problems:
            raise InputError("\n".join(problems))
        network = Network(as_mission(plan, priors, options.adjustment))
        doubt = MissionDoubt(network, snapshot.voted_priors(), snapshot.voices, options.reduction, seed)
        failure_if_zero = None
        if if_zero := {key: votes.if_zero for key, votes in pooled.items() if votes.if_zero}:
            lowered = as_mission(plan, {**priors, **if_zero}, options.adjustment)
            failure_if_zero = float(solve_mission(lowered).mission_failure[-1])
        return MissionResult(
            **fields_of(mission_figures(doubt)),
            priors=priors,
            votes=pooled,
            firmness=mission_firmness(snapshot, network, options.reduction, seed) if pooled else None,
            failure_if_zero=failure_if_zero,
            rounds=trend(snapshot.earlier, snapshot, partial(_stand, reduction=options.reduction)),
        )

    def gauges(self, outcome: MissionOutcome) -> Mapping[str, Gauge]:
        found, measure = outcome.result.firmness, str(_("The chance that the mission fails"))
        without = {own.expert: own.failure for own in (found.without if found else ()) if own.failure}
        return {
            psf.key: Gauge(psf.name, measure, outcome.result.mission_failure[-1], without)
            for psf in outcome.snapshot.plan.psfs
        }

    def describe(self, outcome: MissionOutcome) -> Description:
        return describe(outcome)


def mission_reading(request: SignedInRequest, study_id: int, number: int) -> tuple[Reading, Mission]:
    """For the pages that put questions to a finished run."""
    reading = get_reading(request, study_id, number)
    return reading, mission_of(reading.outcome(MissionAnalysis()))


def _stand(snapshot: MissionSnapshot, reduction: Reduction) -> Stand:
    spreads, priors = list[float](), dict[str, tuple[str, float | None]]()
    for event in snapshot.voted:
        votes, states = snapshot.triangles(event), states_of(event)
        pooled = pool_votes(votes, reduction=reduction, expert_weights=snapshot.voices)
        priors |= by(states, zip(states.values(), pooled.probabilities, strict=True))
        spreads += [
            float(given.std()) for row in reduced(votes, reduction) if len(given := row[~np.isnan(row)]) > 1
        ]
    # Values from 0 to 1 have a standard deviation of at most a half.
    return 1 - 2 * sum(spreads) / len(spreads) if spreads else None, priors
