"""Who may read a run, and what they get of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import msgspec
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from assessments.models import Publication, Run
from assessments.presenting.description import EVERYONE, Audience, Description, Words
from assessments.presenting.findings import Finding, listing
from assessments.presenting.visibility import MANAGER, Viewer
from assessments.runs.analysis import Analysis, Gauge, O, Outcome, R, S, analysis_of
from assessments.runs.guards import guards_of, voters_of
from assessments.runs.panels import described, small_panel_warning
from assessments.runs.publishing import current_publications, headlines
from assessments.runs.structures import Rewrite, Snapshot
from elicitation.models import Membership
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
    # For a report, what becomes of each comment.
    censor: Rewrite | None = None
    # Where nothing but the result's own page, or its finding, is wanted.
    for_page: bool = False

    @property
    def query(self) -> str:
        """Keeps an analyst in the manager's view from one page to the next."""
        return "?view=manager" if self.is_analyst and not self.viewer.in_full else ""

    @property
    def title(self) -> str:
        """What the names of its files begin with."""
        return f"{self.run.study.title} {self.run}"

    @property
    def teams(self) -> str:
        return listing(sorted(self.viewer.teams))

    @cached_property
    def note(self) -> str:
        """The analyst's note on publishing, without the names that this viewer may not read."""
        return self.viewer.redactor(self.run.study)(self.publication.reason if self.publication else "")

    @cached_property
    def gauges(self) -> Mapping[str, Gauge]:
        analysis = analysis_of(self.run.kind)
        if analysis.rates_subjects or not self.viewer.may_see(self._audience):
            return {}
        return analysis.gauges(self._opened(analysis))

    def context(self) -> dict[str, object]:
        run = self.run
        return {
            "study": run.study,
            "run": run,
            "reading": self,
            "hide_tabs": not self.is_analyst,
            "view": self.query,
            "may_act": self.publication and self.viewer.sees_people and not run.study.archived_at,
        }

    def outcome(self, analysis: Analysis[S, O, R]) -> Outcome[S, O, R]:
        """404 unless it is a finished run of this kind. Show of it only what `viewer` passes."""
        if self.run.state != Run.State.DONE or analysis_of(self.run.kind).types != analysis.types:
            raise Http404
        if not self.viewer.may_see(self._audience):
            raise PermissionDenied(
                _("Fewer than three experts answered some questions, so only analysts see this.")
            )
        return replace(self, for_page=False)._opened(analysis)

    @cached_property
    def description(self) -> Description:
        if self.run.state != Run.State.DONE:
            raise Http404
        return self.viewer.passed(described(self._opened(analysis_of(self.run.kind))), self._audience)

    @cached_property
    def finding(self) -> Finding:
        """For lists: as it was stored, unless something in it is not for this viewer."""
        run, viewer = self.run, self.viewer
        if run.state != Run.State.DONE:
            return run.finding
        is_whole = (
            viewer.in_full
            or not (analysis_of(run.kind).rates_subjects or run.finding.has_few_voters)
            or (
                viewer.sees_everyone
                and not run.finding.has_few_voters
                and not self._sensitive
                and not run.assessments.filter(has_few_voters=True).exists()
            )
        )
        if not (is_whole and viewer.may_see(self._audience)):
            return self.description.finding
        if run.finding.caution is None:
            caution = small_panel_warning(analysis_of(run.kind).open(run).snapshot)
            return msgspec.structs.replace(run.finding, caution=caution)
        return run.finding

    @property
    def _audience(self) -> Audience:
        """Of the result as a whole. A small panel's weights are all but its own answers."""
        return EVERYONE if analysis_of(self.run.kind).rates_subjects else Audience(voters=voters_of(self.run))

    @cached_property
    def _sensitive(self) -> frozenset[str]:
        return guards_of(self.run.study, self.viewer, [self.run])[self.run.pk].sensitive

    def _opened(self, analysis: Analysis[S, O, R]) -> Outcome[S, O, R]:
        whole = analysis.open(self.run, for_page=self.for_page)
        if self.censor:
            whole = replace(whole, snapshot=whole.snapshot.rewritten(self.censor, str))
        experts = self.viewer.names(self.names(whole.snapshot))
        own = replace(whole, experts=experts, query=self.query, viewer=self.viewer, sensitive=self._sensitive)
        return own if self.viewer.in_full else analysis.narrowed(own)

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

    def names(self, snapshot: Snapshot) -> dict[str, str]:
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
    is_trying = membership.is_analyst and request.GET.get("view") == "manager"
    return Reading(
        run, publication, membership.is_analyst, MANAGER if is_trying else Viewer.of(membership), named
    )


def reading_for(membership: Membership, run: Run, publication: Publication | None = None) -> Reading:
    """Of a run that the caller knows to be open to them, for its finding and main figures."""
    run.study = membership.study
    return Reading(run, publication, membership.is_analyst, Viewer.of(membership), for_page=True)


def headline_readings(memberships: Iterable[Membership]) -> dict[int, Reading]:
    """By study, its main published result."""
    own = {membership.study_id: membership for membership in memberships}
    return {study: reading_for(own[study], shown.run, shown) for study, shown in headlines(own).items()}


def frame(membership: Membership) -> dict[str, object]:
    """What a page that managers read too needs around it. `may_act` offers to add an action."""
    may_act = Viewer.of(membership).sees_people and not membership.study.archived_at
    return {"study": membership.study, "hide_tabs": not membership.is_analyst, "may_act": may_act}
