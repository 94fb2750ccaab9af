"""A person's one page: a sheet that can be handed to them and, on screen, the assessment in full."""

import math
from collections.abc import Iterator

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assessments.actions.access import visible_actions
from assessments.actions.entries import entries
from assessments.dashboard.board import Board
from assessments.dashboard.filters import Filters, filters_in
from assessments.models import Run
from assessments.presenting.description import BY_NAME, Audience
from assessments.presenting.figures import figure
from assessments.presenting.page import laid_out
from assessments.presenting.visibility import Viewer
from assessments.runs.access import Reading, frame, reading_for
from assessments.runs.analysis import analysis_of
from assessments.runs.guards import guards_of, rated_in
from assessments.runs.publishing import current_publications
from assessments.scoring.base import scorer_type
from assessments.scoring.people import Person, Point, point_of, shown_in
from elicitation.models import Membership, Subject
from elicitation.studies.names import removed_subject
from elicitation.web.pages import SignedInRequest, paged

MOST_FACTORS, MOST_STRENGTHS, ROWS_OF_HISTORY = 5, 3, 6
FEWEST_BESIDE_SENSITIVE = 10


def person_page(
    request: SignedInRequest, membership: Membership, number: int, reading: Reading | None = None
) -> HttpResponse:
    """As of their latest assessment, or of a `reading` of a run that rates them, published or not."""
    study, viewer = membership.study, reading.viewer if reading else Viewer.of(membership)
    subject, filters = study.subjects.filter(number=number).first(), filters_in(request.GET)
    name = subject.name if subject else removed_subject(number)
    past, board = (Board(study, viewer, Filters(until=filters.until), number) for _both in range(2))
    if reading:
        board.everyone = _as_of(reading, subject, past)
    else:
        board.everyone = past.everyone
    person, context = next(iter(board.people), None), frame(membership)
    run = reading.run if reading else person and study.runs.light().get(pk=person.latest.run_id)
    if run and (analysis := analysis_of(run.kind)).rates_subjects:
        reading = reading or reading_for(membership, run, current_publications().filter(run=run).first())
        if not (
            viewer.may_see(BY_NAME)
            and (detail := analysis.about_subject(reading.outcome(analysis), number, name))
        ):
            raise Http404
        context |= reading.context() | {
            "finding": detail.finding,
            "layout": laid_out(viewer.sections(detail.sections), request),
        }
    if person and run:
        most = min(MOST_FACTORS, math.ceil(len(person.latest.losses[0]) / 2))
        context |= {
            "most": most,
            "standing": _standing(name, person.latest),
            "firmness": _firmness(person.latest, is_rated=analysis_of(run.kind).rates_subjects),
            "strengths": _strengths(board, run, most),
            "trend": " ".join(_trend(person)),
        }
    history = shown_in(study, viewer).filter(subject__number=number).for_listing()
    context |= {
        "name": name,
        "subject": subject,
        "takes_values": bool(scorer_type(study)),
        "board": board,
        "past": past,
        "person": person,
        "page": paged(request, history.reverse(), ROWS_OF_HISTORY),
        "entries": entries(membership, visible_actions(study, viewer).filter(subject__number=number)),
    }
    return render(request, "dashboard/subject.html", context)


def _as_of(reading: Reading, subject: Subject | None, past: Board) -> list[Person]:
    run, analysis = reading.run, analysis_of(reading.run.kind)
    made = (
        own
        for own in analysis.assessments(reading.outcome(analysis))
        if subject and own.subject_id == subject.pk
    )
    if not (subject and (assessment := next(made, None))):
        return []
    point = point_of(assessment, guards_of(run.study, reading.viewer, [run])[run.pk])
    points = [own for person in past.everyone for own in person.points]
    earlier = [own for own in points if (own.date, own.run_id) < (point.date, point.run_id)]
    # A partial rating is shown as itself here, and not passed over for the last complete one.
    return [
        Person(
            subject.number,
            subject.name,
            subject.team or _("No team"),
            [*earlier * (point.coverage == 1), point],
        )
    ]


def _standing(name: str, point: Point) -> str:
    values = {
        "name": name,
        "score": point.shown,
        "date": date_format(point.date, "j F Y"),
        "grade": point.grade,
    }
    if point.coverage < 1:
        words = _(
            "%(name)s has a provisional score of %(score)s from %(date)s, and no grade until it is complete."
        )
    elif point.grade:
        words = _("%(name)s was graded “%(grade)s” on %(date)s, with a score of %(score)s.")
    else:
        words = _("%(name)s scored %(score)s on %(date)s, where 1 is the best.")
    return words % values


def _firmness(point: Point, *, is_rated: bool) -> str:
    if not point.interval:
        return _("There is too little to say how firm this is.")
    low, high = (figure(end, point.places) for end in point.interval)
    said = [
        _("A much larger panel of experts would very likely give between %(low)s and %(high)s.")
        % {"low": low, "high": high}
    ]
    if point.near:
        said.insert(0, _("This grade is not firm: it could also be %s.") % point.near)
    elif point.grade:
        said.insert(0, _("This grade is firm."))
    return " ".join(said + [_("That takes the measured values as exact.")] * (not is_rated))


def _strengths(board: Board, run: Run, most: int) -> list[str] | None:
    """Those that fall least short of their best, unless they are to be worked on. None where withheld."""
    point, hidden = board.people[0].latest, board.people[0].latest.guard.sensitive
    losses = dict(zip(point.losses[0], point.losses[1].tolist(), strict=True))
    factors = [own for own in rated_in(run) if own.weight and own.name in losses.keys() - hidden]
    # Of few factors, two short lists and the score could give away the sensitive one.
    is_telling = hidden and len(factors) < FEWEST_BESIDE_SENSITIVE
    if point.coverage < 1 or is_telling or not board.viewer.may_see(Audience(voters=point.voters)):
        return None
    short = {own.name: round(losses[own.name] / own.weight, 9) for own in factors}
    best = sorted(factors, key=lambda own: (short[own.name], -own.weight))[:MOST_STRENGTHS]
    to_work_on = {name for name, _loss in board.priorities.rows[:most]}
    limit = min((short[name] for name in to_work_on & short.keys()), default=math.inf)
    return [own.name for own in best if own.name not in to_work_on and (hidden or short[own.name] <= limit)]


def _trend(person: Person) -> Iterator[str]:
    if not (before := person.previous):
        yield (
            _("This is the first complete assessment.")
            if person.complete
            else _("No assessment is complete yet.")
        )
        return
    yield _("The time before, on %(date)s, the score was %(score)s.") % {
        "date": date_format(before.date, "j F Y"),
        "score": before.shown,
    }
    if before.basis != person.latest.basis:
        yield _("The way of scoring has changed since, which may explain part of the difference.")
    elif person.has_dropped:
        yield _("It has clearly fallen since.")
