from functools import lru_cache
from typing import NamedTuple

from django.db.models import Case, Count, Exists, OuterRef, Q, Sum, Value, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assessments.dashboard.briefs import Brief, Seat, brief_of, over, seats
from assessments.dashboard.filters import Filters
from assessments.dashboard.home import dashboard
from assessments.dashboard.method import checklist_of
from assessments.dashboard.steps import Step
from assessments.models import Publication, Run
from assessments.presenting.visibility import Viewer
from assessments.runs.publishing import headlines
from assessments.scoring.people import shown_in
from elicitation.models import Membership, Response, Round, User
from elicitation.rules.labels import fold
from elicitation.studies.access import get_membership
from elicitation.web.pages import SignedInRequest, paged

STUDIES_PER_PAGE = 18
STATES = {
    "collecting": _("Collecting answers"),
    "analysing": _("To analyse and publish"),
    "building": _("Being set up"),
    "published": _("Published"),
    "shared": _("Shared with you"),
    "archived": _("Archived"),
}


class Card(NamedTuple):
    title: str
    method: str
    url: str
    brief: Brief | None
    next_step: Step | None
    is_live: bool


def home(request: SignedInRequest) -> HttpResponse:
    """The dashboard for someone who only reads studies."""
    roles = set(request.user.memberships.values_list("role", flat=True).distinct())
    only_reads = Membership.Role.ANALYST not in roles and (roles or not request.user.creates_studies)
    return dashboard(request) if only_reads else studies(request)


def studies(request: SignedInRequest) -> HttpResponse:
    search = request.GET.get("q", "")
    listed = [row for row in _by_state(request.user) if fold(search) in fold(row[2])]
    page = paged(request, listed, STUDIES_PER_PAGE)
    shown = request.user.memberships.filter(pk__in=[pk for _state, pk, _title in page])
    # Experts and workers change these without an edit or a line of history.
    progress = {
        pk: tuple(counts)
        for pk, *counts in shown.values_list(
            "pk",
            over(Response.objects.exclude(submitted_at=None), "round__study", Sum("revision")),
            over(Run.objects.exclude(finished_at=None), "study", Count("pk")),
        )
    }
    cards = {seat.pk: _card(seat, progress.get(seat.pk)) for seat in seats(shown)}
    groups: dict[StrOrPromise, list[Card]] = {}
    for state, pk, _title in page:
        if card := cards.get(pk):
            groups.setdefault(STATES[state], []).append(card)
    context = {"groups": groups.items(), "page": page, "search": search}
    return render(request, "overview/home.html", context)


def _by_state(user: User) -> list[tuple[str, int, str]]:
    """Each membership's state, id and study's title, in the order of STATES and then the newest first."""
    rounds = Round.objects.filter(study=OuterRef("study"))
    holds = {
        "archived": Q(study__archived_at__isnull=False),
        "shared": ~Q(role=Membership.Role.ANALYST),
        "collecting": Exists(rounds.filter(state=Round.State.OPEN)),
        "published": Exists(Publication.objects.filter(study=OuterRef("study"), ended_at=None)),
        "analysing": Exists(rounds.filter(state=Round.State.CLOSED)),
    }
    state = Case(*(When(test, then=Value(name)) for name, test in holds.items()), default=Value("building"))
    rows = user.memberships.order_by("-study__created_at").values_list(state, "pk", "study__title")
    return sorted(rows, key=lambda row: list(STATES).index(row[0]))


@lru_cache(maxsize=1024)
def _card(seat: Seat, _progress: object) -> Card | None:
    if not (membership := Membership.objects.select_related("study").filter(pk=seat.pk).first()):
        return None
    study = membership.study
    is_live = membership.is_analyst and not study.archived_at
    waiting = _next_step(checklist_of(study)) if is_live else None
    return Card(
        study.title,
        str(study.method.name),
        study.get_absolute_url(),
        brief_of(seat, Filters()),
        waiting,
        is_live,
    )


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
