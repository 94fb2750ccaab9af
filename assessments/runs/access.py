"""Who may read a run, and what they get of it."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from assessments.models import Publication, Run
from assessments.presenting.description import Description, Words
from assessments.presenting.visibility import Viewer
from assessments.runs.analysis import Analysis, O, Outcome, R, S, analysis_of
from assessments.runs.panels import described
from assessments.runs.publishing import current_publications
from assessments.runs.structures import Snapshot
from elicitation.studies.access import get_membership
from elicitation.studies.names import expert_names
from elicitation.web.forms import shown_values
from elicitation.web.pages import SignedInRequest


@dataclass(frozen=True)
class Reading:
    """One viewer's reading of a run. Unless it is `named`, an analyst gets the experts by number."""

    run: Run
    publication: Publication | None
    is_analyst: bool
    viewer: Viewer
    named: bool = True

    @property
    def query(self) -> str:
        """Keeps an analyst in the manager's view from one page to the next."""
        return "?view=manager" if self.is_analyst and not self.viewer.in_full else ""

    def context(self) -> dict[str, object]:
        run = self.run
        return {
            "study": run.study,
            "run": run,
            "reading": self,
            "hide_tabs": not self.is_analyst,
            "view": self.query,
        }

    def outcome(self, analysis: Analysis[S, O, R]) -> Outcome[S, O, R]:
        """404 unless it is a finished run of this kind. Show of it only what `viewer` passes."""
        if self.run.state != Run.State.DONE or analysis_of(self.run.kind).types != analysis.types:
            raise Http404
        opened = analysis.open(self.run)
        experts = self.viewer.names(self._names(opened.snapshot))
        return Outcome(self.run, opened.snapshot, opened.options, opened.result, experts, self.query)

    @cached_property
    def description(self) -> Description:
        whole = described(self.outcome(analysis_of(self.run.kind)))
        return replace(whole, sections=self.viewer.sections(whole.sections))

    @property
    def settings(self) -> list[tuple[Words, object]]:
        """How it was computed, the options under the labels of the form that set them."""
        run, panel = self.run, self.description.finding.panel
        used = run.options if panel else run.options | {"expert_weights": None}
        return [
            *self.description.record,
            *shown_values(analysis_of(run.kind).form(None, run.study, initial=used)),
            (_("Random seed"), run.seed),
            (_("Revision of the method"), run.revision),
            (_("Software"), run.code_version),
        ]

    def _names(self, snapshot: Snapshot) -> dict[str, str]:
        found = expert_names(self.run.study)
        if not self.named:
            return {number: _("Expert %s") % number for number in found}
        if len(snapshot.on_paper) == len(snapshot.experts) > 1:
            return found
        return found | {
            expert: _("%s (from paper or a file)") % found[expert] for expert in snapshot.on_paper
        }


def get_reading(request: SignedInRequest, study_id: int, number: int, *, named: bool = True) -> Reading:
    """To a manager, a run that is not published does not exist."""
    membership = get_membership(request, study_id)
    runs = membership.study.runs.select_related("round", "created_by")
    run = get_object_or_404(runs.light().defer("round__definition"), number=number)
    publication = current_publications().filter(run=run).first()
    if not membership.is_analyst and publication is None:
        raise Http404
    viewer = Viewer(in_full=membership.is_analyst and request.GET.get("view") != "manager")
    return Reading(run, publication, membership.is_analyst, viewer, named)
