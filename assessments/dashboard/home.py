"""The dashboard's first page: what needs attention, what changed and what is overdue, over all studies."""

from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.dashboard.briefs import Brief, brief_of, seats
from assessments.dashboard.filters import filters_in
from elicitation.models import User
from elicitation.web.pages import SignedInRequest, paged

STUDIES_PER_PAGE, MOST_LINES = 8, 4
SOON = timedelta(days=7)


def dashboard(request: SignedInRequest) -> HttpResponse:
    filters, today = filters_in(request.GET), timezone.localdate()
    found = (
        brief_of(seat, filters) for seat in seats(request.user.memberships.filter(study__archived_at=None))
    )
    briefs = sorted(filter(None, found), key=lambda brief: (-brief.attention, not brief.concern, brief.title))
    actions = sorted((own for brief in briefs for own in brief.actions), key=lambda own: own.on)
    overdue = [own for own in actions if own.on < today]
    owners = dict(
        User.objects.filter(pk__in=[own.owner for own in overdue[:MOST_LINES]]).values_list("pk", "name")
    )
    changed = sorted(
        (brief for brief in briefs if brief.change),
        key=lambda brief: (brief.dropped, brief.published_at),
        reverse=True,
    )
    context = {
        **filters.choices(
            {team for brief in briefs for team in brief.teams},
            [grade for brief in briefs for grade in brief.grades],
            by_team_only=not any(brief.viewer.sees_people for brief in briefs),
        ),
        "headline": _headline(briefs, len(overdue)),
        "concerns": [brief for brief in briefs if brief.concern],
        "changed": changed,
        "overdue": [(own, owners.get(own.owner)) for own in overdue],
        "soon": [own for own in actions if own.owner == request.user.pk and today <= own.on <= today + SOON],
        "open_count": len(actions),
        "most": MOST_LINES,
        "is_scored": any(brief.assessed for brief in briefs),
        "page": paged(request, briefs, STUDIES_PER_PAGE),
    }
    return render(request, "dashboard/home.html", context)


def _headline(briefs: list[Brief], overdue: int) -> str:
    sentences = []
    if people := sum(brief.attention for brief in briefs):
        sentences.append(ngettext("%d person needs attention.", "%d people need attention.", people) % people)
    elif any(brief.assessed for brief in briefs):
        sentences.append(_("Nobody is flagged for attention."))
    if overdue:
        sentences.append(ngettext("%d action is overdue.", "%d actions are overdue.", overdue) % overdue)
    return " ".join(sentences)
