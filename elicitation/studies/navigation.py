"""The tabs of a study, and the pages under each."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Place:
    """A page, and with it every route in its namespace. `is_step` puts it on the way to a first result."""

    label: StrOrPromise
    route: str
    is_step: bool = True

    @property
    def namespace(self) -> str:
        return self.route.partition(":")[0]


# A tab is named after its first page.
Tab = Sequence[Place]

OVERVIEW = Place(_("Overview"), "overview:study")
FACTORS = Place(_("Factors"), "factors:list")
PANEL = [
    Place(_("Panel"), "panel:list"),
    Place(_("Expert weights"), "competence:compare", is_step=False),
    Place(_("Invitation and consent"), "letters:edit", is_step=False),
]
SUBJECTS = Place(_("Subjects"), "subjects:list")
COLLECT = Place(_("Collect"), "rounds:current")
RESULTS = [Place(_("Results"), "runs:list"), Place(_("Dashboard"), "dashboard:study", is_step=False)]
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
