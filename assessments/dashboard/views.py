"""What managers read: one study or team, one person, and one assessment."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from assessments.actions.access import visible_actions
from assessments.actions.entries import entries
from assessments.dashboard.board import Board
from assessments.dashboard.filters import Filters, filters_in
from assessments.dashboard.person import person_page
from assessments.models import Action
from assessments.presenting.charts import svg_response
from assessments.presenting.visibility import Viewer
from assessments.runs.access import Reading, frame, headline_readings, reading_for
from assessments.runs.guards import guard_of
from assessments.runs.publishing import current_publications
from assessments.scoring.base import scorer_type
from assessments.scoring.people import get_subject, shown_in
from elicitation.models import Membership
from elicitation.studies.access import get_membership
from elicitation.web.pages import SignedInRequest, paged

PEOPLE_PER_PAGE, MOST_ACTIONS = 25, 3


def study(request: SignedInRequest, study_id: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    viewer = Viewer.of(membership)
    board = Board(membership.study, viewer, filters_in(request.GET).allowed(viewer))
    live = visible_actions(membership.study, viewer).filter(state__in=Action.LIVE)
    context = {
        **frame(membership),
        **board.filters.choices(
            (p.team for p in board.everyone), board.grades, by_team_only=not viewer.sees_people
        ),
        "entries": entries(membership, live[:MOST_ACTIONS]),
        "action_count": live.count(),
        "reading": (reading := headline_readings([membership]).get(study_id)),
        "other_ways": _other_ways(membership, reading) if reading and reading.finding.risks else (),
        "board": board,
        "page": paged(request, board.people, PEOPLE_PER_PAGE),
    }
    return render(request, "dashboard/study.html", context)


def _other_ways(membership: Membership, main: Reading) -> list[Reading]:
    """Ways of judging tasks often disagree, so none may pass for the only one."""
    others = (
        current_publications().filter(study=membership.study).exclude(run=main.run).order_by("run__number")
    )
    return [reading_for(membership, own.run, own) for own in others]


def trend(request: SignedInRequest, study_id: int, subject: int | None = None) -> HttpResponse:
    membership = get_membership(request, study_id)
    filters = filters_in(request.GET).allowed(viewer := Viewer.of(membership))
    if subject is not None:
        subject, filters = get_subject(membership, subject).number, Filters(until=filters.until)
    if not (chart := Board(membership.study, viewer, filters, subject).chart()):
        raise Http404
    return svg_response(request, chart, membership.study.title)


def subject(request: SignedInRequest, study_id: int, subject: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    return person_page(request, membership, get_subject(membership, subject).number)


def assessment(request: SignedInRequest, study_id: int, subject: int, assessment: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    person, scorer = get_subject(membership, subject), scorer_type(membership.study)
    viewer = Viewer.of(membership)
    rows = (
        person.assessments.all()
        if membership.is_analyst
        else shown_in(membership.study, viewer).filter(subject=person)
    )
    rows = (
        rows.filter(entered_by__isnull=False)
        .select_related("run", "entered_by", "subject")
        .defer("run__snapshot", "run__result")
    )
    found = get_object_or_404(rows, pk=assessment)
    assert scorer
    context = {
        **frame(membership),
        "subject": person,
        "assessment": found,
        "measure": scorer.measure,
        "lowest": scorer.lowest,
        "position": (found.score - scorer.lowest) / found.span,
        "is_model_published": current_publications().filter(run=found.run_id).exists(),
        "versions": rows.filter(date=found.date).reverse(),
    }
    if viewer.may_see((guard := guard_of(viewer, found)).by_factor):
        return render(request, scorer.template, context | scorer.context(found))
    losses = sorted(found.losses.items(), key=lambda entry: -round(entry[1], 9))
    context["priorities"] = viewer.priorities(losses, guard.by_factor, guard.sensitive)
    context["critical"] = guard.critical(found.critical, found.losses)
    return render(request, "scoring/score_alone.html", context)
