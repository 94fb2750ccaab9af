"""The analysis of a mission, with any votes on its priors."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from django import forms
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assessments.methods.mission import network, page
from assessments.methods.mission.diagnosis import diagnosis
from assessments.methods.mission.firmness import mission_firmness, votes_on
from assessments.methods.mission.result import Voted, mission_result
from assessments.methods.mission.tables import tables
from assessments.methods.mission.votes import votes_result
from assessments.methods.mission.what_if import what_if
from assessments.models import Run
from assessments.presenting.charts import STYLES, Chart, Lines
from assessments.presenting.findings import ExpertNames, Finding, listing
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json, OptionsForm
from assessments.runs.snapshots import submitted_answers
from elicitation.methods.mission.places import MISSION
from elicitation.methods.mission.plan import as_mission, events_of, gaps, plan_of
from elicitation.methods.mission.probabilities import state_key
from elicitation.models import Round, Study
from elicitation.rules.refusals import Refusal
from elicitation.web.navigation import COLLECT
from hra_core import InputError, pool_votes
from hra_core.triangles import reduced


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


class MissionAnalysis(Analysis):
    title = _("Mission reliability")
    options_form = MissionOptionsForm
    calculation_shows_answers = False
    method = _(
        "The mission is a Bayesian network in which every phase runs the same stages. Performance shaping "
        "factors (PSFs) multiply each stage's nominal error probability, a failure carries through the later "
        "stages of its phase, and an error makes the same error likelier in the next phase by THERP's "
        "levels of dependence. The network is solved exactly. Voted priors are the pooled triangles of the "
        "experts' votes, reduced and normalised, and the mission's interval comes from drawing from those "
        "triangles. Nominal probabilities, multipliers and typed priors are taken as exact, so the true "
        "uncertainty is wider."
    )
    sources = ("sun-2022",)
    template = "methods/mission/result.html"
    routes = [
        path("diagnosis/", diagnosis, name="diagnosis"),
        path("what-if/", what_if, name="what_if"),
        path("nodes/<slug:node>/", network.node, name="node"),
        path("network-<slug:tool>.xdsl", network.xdsl, name="xdsl"),
    ]
    agreement_measure = _("1 − 2 × mean spread of the votes")
    figures_measure = _("Prior")

    def needs_round(self, study: Study) -> bool:
        return any(event.prior["voted"] for event in events_of(plan_of(study)))

    def set_up(self, study: Study, round_: Round | None) -> Any:
        return plan_of(study)

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        plan = plan_of(study)
        if problems := list(gaps(plan)):
            raise Refusal("\n".join(problems), MISSION.link(study))
        if not (voted := [event for event in events_of(plan) if event.prior["voted"]]):
            return {"plan": plan, "experts": []}
        assert round_
        events = round_.definition["events"]
        asked = {state_key(event["key"], state["key"]) for event in events for state in event["states"]}
        unasked = [
            e.name for e in voted if {state_key(e.key, level["key"]) for level in e.psf["levels"]} - asked
        ]
        if unasked:
            raise Refusal(
                _("The panel has not voted on every level of %s. Hold a round, or type those priors in.")
                % listing(unasked),
                COLLECT.link(study),
            )
        return {"plan": plan, "scale": round_.definition["scale"], **submitted_answers(round_, options)}

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        plan, experts = snapshot["plan"], snapshot["experts"]
        priors, pooled, problems = {}, {}, []
        voted: list[Voted] = []
        for event in events_of(plan):
            if not event.prior["voted"]:
                priors[event.key] = event.typed()
                continue
            votes = votes_on(event, snapshot)
            pooled[event.key] = result = votes_result(
                votes, experts, snapshot["scale"], options["reduction"], snapshot["voices"]
            )
            priors[event.key] = result["probabilities"]
            if lacking := [
                level["name"]
                for level, p in zip(event.psf["levels"], priors[event.key], strict=True)
                if p is None
            ]:
                problem = _("No data for %(event)s: %(levels)s. Collect votes on it, or type this prior in.")
                problems.append(problem % {"event": event.name, "levels": listing(lacking)})
            else:
                voted.append((np.array(result["triangles"]), plan["psfs"].index(event.psf), event.phases))
        if problems:
            raise InputError("\n".join(problems))
        mission = as_mission(plan, priors, options["adjustment"])
        found = mission_firmness(snapshot, mission, options["reduction"], seed) if voted else None
        return {"priors": priors, "votes": pooled, "firmness": found, **mission_result(mission, voted, seed)}

    def standing(
        self, snapshot: Json, options: Json
    ) -> tuple[float | None, dict[str, tuple[str, float | None]]]:
        spreads, priors = [], {}
        for event in events_of(snapshot["plan"]):
            if event.prior["voted"]:
                votes = votes_on(event, snapshot)
                pooled = pool_votes(votes, reduction=options["reduction"], expert_weights=snapshot["voices"])
                for level, prior, row in zip(
                    event.psf["levels"],
                    pooled.probabilities,
                    reduced(votes, options["reduction"]),
                    strict=True,
                ):
                    priors[state_key(event.key, level["key"])] = (f"{event.name}: {level['name']}", prior)
                    if len(given := row[~np.isnan(row)]) > 1:
                        spreads.append(float(given.std()))
        # Values from 0 to 1 have a standard deviation of at most a half.
        return 1 - 2 * sum(spreads) / len(spreads) if spreads else None, priors

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        return page.finding(run, experts)

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        return page.result_context(run, experts, request)

    def chart(self, run: Run, name: str) -> Chart | None:
        plan, result = run.snapshot["plan"], run.result
        phases, stages = ([entry["name"] for entry in plan[part]] for part in ("phases", "stages"))
        if name == "stages" and len(phases) <= len(STYLES):
            return Lines(
                stages, list(zip(phases, result["stage_reliability"], strict=True)), str(_("Reliability"))
            )
        if name == "stages":
            by_stage = list(zip(stages, zip(*result["stage_reliability"], strict=True), strict=True))
            return Lines(phases, by_stage[-len(STYLES) :], str(_("Reliability")))
        if name == "mission":
            series = [
                (str(_("With dependence")), result["mission_reliability"]),
                (str(_("Without dependence")), result["independent"]["mission_reliability"]),
            ]
            return Lines(phases, series, str(_("Reliability so far")))
        return None
