"""The tabs of a study, and the pages under each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.rules.refusals import Link

if TYPE_CHECKING:
    from elicitation.models import Study


@dataclass(frozen=True)
class Place:
    """A page, and with it every route in its namespace. `is_step` puts it on the way to a first result."""

    label: StrOrPromise
    route: str
    is_step: bool = True

    @property
    def namespace(self) -> str:
        return self.route.partition(":")[0]

    def link(self, study: "Study") -> Link:
        return Link(self.label, reverse(self.route, args=[study.pk]))


# A tab is named after its first page.
Tab = Sequence[Place]

OVERVIEW = Place(_("Overview"), "overview:study")
FACTORS = Place(_("Factors"), "factors:list")
EXPERTS = Place(_("Panel"), "panel:list")
EXPERT_WEIGHTS = Place(_("Expert weights"), "competence:compare", is_step=False)
CALIBRATION = Place(_("Calibration questions"), "competence:questions")
PANEL = [
    EXPERTS,
    EXPERT_WEIGHTS,
    Place(_("Invitation and consent"), "letters:edit", is_step=False),
    Place(_("Briefing"), "briefing:list", is_step=False),
    Place(_("Languages"), "languages:choose", is_step=False),
]
SUBJECTS = Place(_("Subjects"), "subjects:list")
ASSIGNMENTS = Place(_("Assignments"), "assignments:list")
COLLECT = Place(_("Collect"), "rounds:current")
RUNS = Place(_("Results"), "runs:list")
RESULTS = [
    RUNS,
    Place(_("Dashboard"), "dashboard:study", is_step=False),
    Place(_("Actions"), "actions:list", is_step=False),
    Place(_("Report details"), "report:edit", is_step=False),
]
ASSESS = [Place(_("Assess"), "scoring:list"), SUBJECTS, Place(_("Bands"), "bands:edit")]
SETTINGS = [Place(_("Settings"), "studies:settings"), Place(_("History"), "history:list")]


@dataclass(frozen=True)
class Navigation:
    tabs: Sequence[Tab]
    namespace: str

    @property
    def tab(self) -> Tab:
        return next((tab for tab in self.tabs if self.namespace in [place.namespace for place in tab]), ())

    @property
    def next(self) -> Place:
        places = [place for tab in self.tabs for place in tab]
        here = [place.namespace for place in places].index(self.namespace)
        return next(place for place in places[here + 1 :] if place.is_step)
