from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from assessments.dashboard.home import dashboard
from assessments.dashboard.method import checklist_of
from assessments.dashboard.steps import Step
from assessments.presenting.visibility import Viewer
from assessments.runs.access import headline_readings
from assessments.runs.publishing import headlines
from assessments.scoring.people import shown_in
from elicitation.models import Membership, Round
from elicitation.studies.access import get_membership, memberships_of
from elicitation.web.pages import SignedInRequest

STATES = {
    "collecting": _("Collecting answers"),
    "analysing": _("To analyse and publish"),
    "building": _("Being set up"),
    "published": _("Published"),
    "shared": _("Shared with you"),
    "archived": _("Archived"),
}


def home(request: SignedInRequest) -> HttpResponse:
    """The dashboard for someone who only reads studies."""
    roles = set(request.user.memberships.values_list("role", flat=True))
    only_reads = Membership.Role.ANALYST not in roles and (roles or not request.user.creates_studies)
    return dashboard(request) if only_reads else studies(request)


def studies(request: SignedInRequest) -> HttpResponse:
    memberships = memberships_of(request.user).order_by("-study__created_at")
    published = headline_readings(memberships)
    rounds = Round.objects.filter(study__in=memberships.values("study")).opened()
    held = set(rounds.values_list("study", "state"))
    groups: dict[str, list[dict[str, object]]] = {state: [] for state in STATES}
    for membership in memberships:
        study, is_live = membership.study, membership.is_analyst and not membership.study.archived_at
        holds = {
            "archived": study.archived_at,
            "shared": not membership.is_analyst,
            "collecting": (study.pk, Round.State.OPEN) in held,
            "published": study.pk in published,
            "analysing": (study.pk, Round.State.CLOSED) in held,
            "building": True,
        }
        waiting = _next_step(checklist_of(study)) if is_live else None
        groups[next(state for state, is_so in holds.items() if is_so)].append(
            {"study": study, "reading": published.get(study.pk), "next_step": waiting, "is_live": is_live}
        )
    context = {
        "archived": groups.pop("archived"),
        "groups": [(STATES[state], cards) for state, cards in groups.items() if cards],
    }
    return render(request, "overview/home.html", context)


def study(request: SignedInRequest, study_id: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    study = membership.study
    if not membership.is_analyst:
        if shown_in(study, Viewer.of(membership)).exists():
            return redirect("dashboard:study", study_id)
        if publication := headlines([study]).get(study.pk):
            return redirect(publication.run)
        return render(request, "overview/unpublished.html", {"study": study, "hide_tabs": True})
    steps = checklist_of(study)
    context = {
        "study": study,
        "steps": steps,
        "next_step": None if study.archived_at else _next_step(steps),
        "has_manager": study.memberships.filter(role=Membership.Role.MANAGER).exists(),
    }
    return render(request, "overview/study.html", context)


def _next_step(steps: list[Step]) -> Step | None:
    return next((step for step in steps if not step.is_done), None)
