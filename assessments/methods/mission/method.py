"""The phased-mission Bayesian network as a study method."""

from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from assessments.dashboard import steps
from assessments.dashboard.method import Method
from assessments.dashboard.steps import Step
from assessments.methods.mission import demo
from assessments.presenting.figures import plain
from elicitation.methods.mission.places import MISSION, PSFS, STAGES, VOTING_SCALE
from elicitation.methods.mission.plan import Plan, events_of, gaps, plan_of
from elicitation.methods.mission.starters import HOIST
from elicitation.models import Study, User
from elicitation.web.navigation import PANEL


class PhasedMission(Method):
    name = _("Phased mission")
    summary = _(
        "You model a job phase by phase, and experts vote on its conditions. You get its chance of failing."
    )
    questionnaires = ["probabilities"]
    optional_questionnaires = ["competence", "calibration"]
    urls = "elicitation.methods.mission.urls"
    main_kind = "probabilities"
    templates = {"hoist": HOIST}
    set_up_tabs = [[MISSION, STAGES, PSFS, VOTING_SCALE], PANEL]

    def checklist(self, study: Study) -> list[Step]:
        plan = plan_of(study)
        gap, phases, psfs = next(gaps(plan), ""), len(plan.phases), len(plan.psfs)
        voted = sum(event.prior.voted for event in events_of(plan))
        status = ngettext("%d PSF.", "%d PSFs.", psfs) % psfs + " " if psfs else ""
        if voted:
            status += ngettext("The panel votes on %d prior.", "The panel votes on %d priors.", voted) % voted
        else:
            status += (
                gettext("All priors are typed in.")
                if psfs
                else gettext("Choose the conditions that shape errors.")
            )
        building = [
            Step(
                gettext("Mission"),
                gap or f"{ngettext('%d phase.', '%d phases.', phases) % phases} {_nominal(plan)}",
                gettext("Edit the phases"),
                reverse("phases:list", args=[study.pk]),
                not gap,
            ),
            Step(
                gettext("Performance shaping factors (PSFs)"),
                status,
                gettext("Edit the PSFs"),
                reverse("psfs:list", args=[study.pk]),
                psfs > 0,
            ),
        ]
        if voted:
            return [*building, steps.panel(study), *steps.to_publication(study, "probabilities")]
        return [*building, *steps.without_round(study, "probabilities")]

    def install_demo(self, analyst: User, manager: User) -> None:
        demo.install(analyst, manager)


def _nominal(plan: Plan) -> str:
    """Every figure scales with these, and they start as placeholders, so the overview shows them."""
    stages = ", ".join(f"{stage.name} {plain(stage.hep)}" for stage in plan.stages)
    return gettext("Nominal error probabilities: %s.") % stages
