"""Study templates for phased missions."""

from django.utils.translation import gettext_lazy as _

from elicitation.methods.mission.catalogue import standard_psf
from elicitation.methods.mission.plan import Plan, PlannedPhase, blank_plan
from elicitation.studies.dependence import Circumstances, Link
from elicitation.studies.methods import StudyTemplate

# The paper gives each PSF one adverse level and its probability, but its text does not say which level.
RECONSTRUCTED = {
    "complexity": {"Nominal": 0.97, "Highly complex": 0.03},
    "procedures": {"Nominal": 0.98, "Poor": 0.02},
    "interface": {"Nominal": 0.96, "Poor": 0.04},
    "communication": {"Nominal": 0.98, "Poor": 0.02},
    "training": {"Nominal": 0.97, "Low": 0.03},
    "workload": {"Nominal": 0.96, "Extreme": 0.04},
}


def _hoist() -> Plan:
    blank = blank_plan()
    answers = Circumstances(same_crew=True, close_in_time=False, same_place=True, added_cues=False)
    return Plan(
        blank.stages,
        [standard_psf(key, prior) for key, prior in RECONSTRUCTED.items()],
        [PlannedPhase(load, f"Lift {load}", {}) for load in ("people", "materials", "explosives")],
        dict.fromkeys(("people-materials", "materials-explosives"), Link(answers, override="", reason="")),
        blank.scale,
    )


HOIST = StudyTemplate(
    name=_("mine hoist template"),
    summary=_(
        "A reconstruction of the three-phase hoist of Sun et al. (2022), with every level of its six "
        "performance shaping factors (PSFs)."
    ),
    purpose="We want to know how likely an operator's error is to stop the hoist, and what would help most.",
    setup={"mission": _hoist()},
)
