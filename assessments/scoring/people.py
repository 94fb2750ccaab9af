"""Where each assessed subject of a study stands, and why any needs attention."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Count, Max, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assessments.models import Assessment, Assessments
from assessments.presenting.description import BY_NAME
from assessments.presenting.figures import figure, percent
from assessments.presenting.visibility import FEW_PEOPLE, Viewer
from assessments.runs.guards import Guard, guards_of
from assessments.runs.publishing import current_publications
from elicitation.models import Membership, Study, Subject
from elicitation.studies.methods import method_of
from hra_core.arrays import Floats
from hra_core.raters import least_drop


class Point(NamedTuple):
    """An assessment's columns. `losses` has the names of its factors, and what each costs."""

    subject_id: int
    run_id: int
    date: date
    score: float
    shown: str
    span: float
    coverage: float
    grade: str
    level: int | None
    levels: int
    near: str
    critical: str
    basis: str
    has_few_voters: bool
    interval: Sequence[float] | None
    adjusted: float | None
    error: float | None
    circle: int | None
    costliest: Sequence[str] | None
    losses: tuple[tuple[str, ...], Floats]
    guard: Guard

    @property
    def voters(self) -> int:
        """As an Audience counts them."""
        return self.has_few_voters or self.guard.voters

    @property
    def places(self) -> int:
        return 1 if self.span > 10 else 3

    @property
    def is_low(self) -> bool:
        """In the worse half of the grades, not counting a middle one."""
        return self.level is not None and 2 * self.level >= self.levels


def _fall(before: Point, after: Point) -> float:
    if before.adjusted is None or after.adjusted is None:
        return before.score - after.score
    return before.adjusted - after.adjusted


def _is_a_drop(before: Point, after: Point) -> bool:
    """Entered values have no error. Where only one of two ratings has one, it stands for both."""
    errors = (before.error or after.error or 0, after.error or before.error or 0)
    return _fall(before, after) >= least_drop(after.span, *errors) - 1e-9


class Person:
    """`points` run up to the end of the period, oldest first."""

    def __init__(self, number: int, name: str, team: str, points: Sequence[Point]) -> None:
        self.number, self.name, self.team, self.points = number, name, team, points
        self.complete = [point for point in points if point.coverage == 1]
        # A partial entry must not hide a low grade, so it stands only where nothing is complete.
        self.latest = (self.complete or points)[-1]
        self.previous = self.complete[-2] if len(self.complete) > 1 else None
        self.has_dropped = bool(self.previous and _is_a_drop(self.previous, self.latest))

    @property
    def change(self) -> float | None:
        return self.previous and self.latest.score - self.previous.score

    @cached_property
    def needs_attention(self) -> bool:
        latest = self.latest
        return bool(latest.critical or latest.is_low or self.points[-1].coverage < 1 or self.has_dropped)

    def reasons(self) -> Iterator[str]:
        latest = self.latest
        if latest.critical:
            yield _("Critical or insufficient: %s.") % latest.critical
        if latest.is_low:
            yield _("Low grade: %s.") % latest.grade
        if self.previous and self.has_dropped:
            values = {
                "by": figure(_fall(self.previous, latest), latest.places),
                "date": date_format(self.previous.date, "j M Y"),
            }
            if self.previous.basis != latest.basis:
                yield _("Down %(by)s since %(date)s, though the weights or bands have changed too.") % values
            elif None in (self.previous.circle, latest.circle):
                yield _("Down %(by)s since %(date)s.") % values
            else:
                yield _("Down %(by)s since %(date)s, allowing for the raters' leniency.") % values
        if (last := self.points[-1]).coverage < 1:
            values = {"date": date_format(last.date, "j M Y"), "share": percent(last.coverage)}
            yield _("The assessment of %(date)s covers only %(share)s of the weight.") % values


def shown_in(study: Study, viewer: Viewer) -> Assessments:
    """What may count in this viewer's figures: nothing while the study's model is withdrawn."""
    published = current_publications().filter(study=study, run__kind=method_of(study).main_kind)
    rows = Assessment.objects.current().filter(subject__study__in=published.values("study"))
    return rows.filter(subject__in=viewer.subjects(study)) if viewer.teams else rows


def people_in(study: Study, viewer: Viewer, until: date | None, subject: int | None = None) -> list[Person]:
    """The most urgent first. The list may be shared, and must not be changed."""
    subjects = viewer.subjects(study).values_list("pk", "number", "name", "team")
    rows = shown_in(study, viewer).filter(date__lte=until or date.max)
    # Assessments are added or deleted, never changed, so these tell when they must be read again.
    version = tuple(rows.order_by("run").values_list("run").annotate(Count("pk"), Max("created_at")))
    runs = study.runs.light().filter(pk__in=[run for run, *_rest in version])
    guards = guards_of(study, viewer, runs) if version else {}
    if subject is not None:
        return _people(subjects.filter(number=subject), rows.filter(subject__number=subject), viewer, guards)
    erasures = sum(run.erasures for run in runs)
    return _remembered(study, viewer, until, tuple(subjects), tuple(guards.items()), version, erasures)


@lru_cache(maxsize=32)
def _remembered(
    study: Study,
    viewer: Viewer,
    until: date | None,
    subjects: tuple[Any, ...],
    guards: tuple[tuple[int, Guard], ...],
    *_version: object,
) -> list[Person]:
    return _people(
        subjects, shown_in(study, viewer).filter(date__lte=until or date.max), viewer, dict(guards)
    )


def _people(
    subjects: Iterable[tuple[int, int, str, str]],
    rows: QuerySet[Assessment],
    viewer: Viewer,
    guards: Mapping[int, Guard],
) -> list[Person]:
    points, no_team = (
        _points(rows.filter(run__in=guards).values_list(*Point._fields[:-1]), guards),
        _("No team"),
    )
    people = [
        Person(number, name, team or no_team, points[pk])
        for pk, number, name, team in subjects
        if pk in points
    ]
    return sorted(
        people if viewer.sees_people else _in_batches(people),
        key=lambda p: (not p.latest.critical, not p.latest.is_low, not p.has_dropped, p.latest.score),
    )


def point_of(assessment: Assessment, guard: Guard) -> Point:
    """Of one that need not be saved."""
    row = [getattr(assessment, name) for name in Point._fields[:-1]]
    return _points([row], {assessment.run_id: guard})[assessment.subject_id][0]


def _points(rows: Iterable[Sequence[Any]], guards: Mapping[int, Guard]) -> dict[int, list[Point]]:
    points: dict[int, list[Point]] = {}
    factors: dict[tuple[str, ...], tuple[str, ...]] = {}
    for *columns, losses in rows:
        names, guard = factors.setdefault(tuple(losses), tuple(losses)), guards[columns[1]]
        point = Point._make([*columns, (names, np.array([*losses.values()])), guard])
        if point.critical:
            point = point._replace(critical=guard.critical(point.critical, names))
        points.setdefault(point.subject_id, []).append(point)
    return points


def _in_batches(people: Iterable[Person]) -> Iterator[Person]:
    """Without names. A team's figures move on only when five of it have new assessments.

    So no figure, and no change in one, rests on fewer.
    """
    teams: dict[str, dict[date, dict[int, Point]]] = {}
    for person in people:
        for point in person.complete:
            teams.setdefault(person.team, {}).setdefault(point.date, {})[person.number] = point
    for team, days in teams.items():
        waiting, shown = dict[int, Point](), dict[int, list[Point]]()
        for day in sorted(days):
            waiting |= days[day]
            if len(waiting) >= FEW_PEOPLE:
                for number, point in waiting.items():
                    shown.setdefault(number, []).append(point._replace(date=day))
                waiting = {}
        yield from (Person(number, "", team, points) for number, points in shown.items())


def get_subject(membership: Membership, number: int) -> Subject:
    """To a manager, a subject with nothing published does not exist."""
    subjects, viewer = membership.study.subjects.all(), Viewer.of(membership)
    if not viewer.may_see(BY_NAME):
        raise Http404
    if not membership.is_analyst:
        subjects = subjects.filter(pk__in=shown_in(membership.study, viewer).values("subject"))
    return get_object_or_404(subjects, number=number)
