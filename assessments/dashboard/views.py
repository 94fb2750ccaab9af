"""What managers read: all their studies, one study or team, one person, and one assessment."""

from collections.abc import Sequence

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from assessments.dashboard.board import Board
from assessments.dashboard.filters import Filters, filters_in
from assessments.dashboard.people import shown_in
from assessments.presenting.charts import svg_response
from assessments.presenting.description import BY_NAME
from assessments.presenting.visibility import Viewer
from assessments.runs.access import headline_readings
from assessments.runs.guards import guard_of
from assessments.runs.publishing import current_publications
from assessments.scoring.base import scorer_type
from elicitation.models import Membership, Subject
from elicitation.studies.access import get_membership, memberships_of
from elicitation.web.pages import SignedInRequest, paged

PEOPLE_PER_PAGE = 25


def home(request: SignedInRequest) -> HttpResponse:
    filters = filters_in(request.GET)
    readings = headline_readings(memberships_of(request.user).filter(study__archived_at=None)).values()
    cards = [(r, Board(r.run.study, r.viewer, filters.allowed(r.viewer))) for r in readings]
    cards.sort(key=lambda card: (-len(card[1].attention), card[1].study.title))
    boards = [board for _reading, board in cards]
    context = {
        **_choices(boards, filters),
        "assessed": [card for card in cards if card[1].everyone],
        "others": [card for card in cards if not card[1].everyone],
        "count": len(cards),
        "people": sum(len(board.people) for board in boards),
        "attention": sum(len(board.attention) for board in boards),
    }
    return render(request, "dashboard/home.html", context)


def study(request: SignedInRequest, study_id: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    viewer = Viewer.of(membership)
    board = Board(membership.study, viewer, filters_in(request.GET).allowed(viewer))
    context = {
        **_frame(membership),
        **_choices([board], board.filters),
        "reading": headline_readings([membership]).get(study_id),
        "board": board,
        "page": paged(request, board.people, PEOPLE_PER_PAGE),
    }
    return render(request, "dashboard/study.html", context)


def trend(request: SignedInRequest, study_id: int, subject: int | None = None) -> HttpResponse:
    membership = get_membership(request, study_id)
    filters = filters_in(request.GET).allowed(viewer := Viewer.of(membership))
    if subject is not None:
        subject, filters = _get_subject(membership, subject).number, Filters(until=filters.until)
    if not (chart := Board(membership.study, viewer, filters, subject).chart()):
        raise Http404
    return svg_response(request, chart)


def subject(request: SignedInRequest, study_id: int, subject: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    found, filters = _get_subject(membership, subject), filters_in(request.GET)
    board = Board(membership.study, Viewer.of(membership), Filters(until=filters.until), subject)
    history = shown_in(membership.study, board.viewer).filter(subject=found).for_listing()
    context = {
        **_frame(membership),
        "subject": found,
        "takes_values": bool(scorer_type(membership.study)),
        "filters": filters,
        "board": board,
        "person": next(iter(board.people), None),
        "page": paged(request, history.reverse()),
    }
    return render(request, "dashboard/subject.html", context)


def assessment(request: SignedInRequest, study_id: int, subject: int, assessment: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    person, scorer = _get_subject(membership, subject), scorer_type(membership.study)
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
        **_frame(membership),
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


def _get_subject(membership: Membership, number: int) -> Subject:
    """To a manager, a subject with nothing published does not exist."""
    subjects, viewer = membership.study.subjects.all(), Viewer.of(membership)
    if not viewer.may_see(BY_NAME):
        raise Http404
    if not membership.is_analyst:
        subjects = subjects.filter(pk__in=shown_in(membership.study, viewer).values("subject"))
    return get_object_or_404(subjects, number=number)


def _frame(membership: Membership) -> dict[str, object]:
    return {"study": membership.study, "hide_tabs": not membership.is_analyst}


def _choices(boards: Sequence[Board], filters: Filters) -> dict[str, object]:
    """What is chosen stays on offer, even where nobody matches it."""
    teams = {person.team for board in boards for person in board.everyone} | {filters.team}
    grades = dict.fromkeys([*(grade for board in boards for grade in board.grades), filters.grade])
    return {
        "filters": filters,
        "teams": sorted(filter(None, teams)),
        "grades": list(filter(None, grades)),
        "by_team_only": not any(board.viewer.sees_people for board in boards),
    }
