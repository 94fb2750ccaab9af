"""Who may read a run, and with which names."""

from dataclasses import dataclass
from functools import lru_cache

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from assessments.models import Publication, Run
from assessments.presenting.findings import FEW_VOTERS, ExpertNames
from assessments.runs.analysis import Json
from assessments.runs.publishing import current_publications
from elicitation.studies.access import get_membership
from elicitation.studies.names import expert_names
from elicitation.web.forms import shown_values
from elicitation.web.pages import SignedInRequest


@dataclass(frozen=True)
class Reading:
    """`in_full` is false for a manager, and for an analyst who asks to see what a manager would."""

    run: Run
    publication: Publication | None
    is_analyst: bool
    in_full: bool

    def context(self) -> Json:
        return {
            "study": self.run.study,
            "run": self.run,
            "reading": self,
            "hide_tabs": not self.is_analyst,
            # Keeps an analyst in the manager's view from one page to the next.
            "view": "?view=manager" if self.is_analyst and not self.in_full else "",
        }

    @property
    def is_too_few(self) -> bool:
        """Whether a table of pooled answers would show this reader one expert's own."""
        return not self.in_full and 0 < self.run.snapshot.get("fewest_voters", 0) < FEW_VOTERS

    def hide_intervals(self) -> bool:
        """With three experts or fewer, the ends of an interval are single experts' answers."""
        run = self.run
        is_private = not self.in_full and 0 < run.snapshot.get("fewest_voters", 0) <= FEW_VOTERS
        if is_private and (hidden := run.analysis.without_intervals(run.result)):
            run.result = hidden
            return True
        return False

    def options(self) -> list[tuple[StrOrPromise, object]]:
        """The run's options, under the labels of the form that set them."""
        run = self.run
        used = run.options if run.snapshot["experts"] else run.options | {"expert_weights": None}
        return shown_values(run.analysis.form(None, run.study, initial=used))

    def expert_names(self) -> ExpertNames:
        if not self.in_full:
            return None
        found = expert_names(self.run.study)
        entered = self.run.snapshot.get("on_paper", ())
        if len(entered) == len(self.run.snapshot["experts"]) > 1:
            return found
        return found | {expert: _("%s (from paper or a file)") % found[expert] for expert in entered}


def get_reading(request: SignedInRequest, study_id: int, number: int) -> Reading:
    """To a manager, a run that is not published does not exist."""
    membership = get_membership(request, study_id)
    runs = membership.study.runs.select_related("round", "created_by")
    run = get_object_or_404(runs.light().defer("round__definition"), number=number)
    publication = current_publications().filter(run=run).first()
    if not membership.is_analyst and publication is None:
        raise Http404
    if run.state == Run.State.DONE:
        run.snapshot, run.result = _contents(run.pk, run.finished_at, run.erasures)
    in_full = membership.is_analyst and request.GET.get("view") != "manager"
    return Reading(run, publication, membership.is_analyst, in_full)


def get_finished(request: SignedInRequest, study_id: int, number: int, kind: str) -> Reading:
    """For the pages that only one kind of analysis has."""
    reading = get_reading(request, study_id, number)
    if reading.run.kind != kind or reading.run.state != Run.State.DONE:
        raise Http404
    return reading


@lru_cache(maxsize=4)
def _contents(run_id: int, *_version: object) -> tuple[Json, Json]:
    """A large run takes longer to parse than to show. What this gives is shared, and must not be changed."""
    snapshot, result = Run.objects.values_list("snapshot", "result").get(pk=run_id)
    return snapshot, result or {}
