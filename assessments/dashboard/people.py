"""Where each assessed subject of a study stands, and why any needs attention."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assessments.findings import figure, percent
from assessments.models import Assessment
from assessments.runs.publishing import current_publications
from elicitation.models import Study

# A fall counts as a drop from this share of the score's range.
NOTABLE_DROP = 0.05


class Point(NamedTuple):
    """An assessment's columns. `losses_json` is parsed only for those that are used."""

    subject_id: int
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
    losses_json: str

    @property
    def places(self) -> int:
        return 1 if self.span > 10 else 3

    @property
    def is_low(self) -> bool:
        """In the worse half of the grades, not counting a middle one."""
        return self.level is not None and 2 * self.level >= self.levels


@dataclass
class Person:
    """`points` run up to the end of the period, oldest first."""

    number: int
    name: str
    team: str
    points: Sequence[Point]

    @cached_property
    def complete(self) -> list[Point]:
        return [point for point in self.points if point.coverage == 1]

    @cached_property
    def latest(self) -> Point:
        """A partial entry must not hide a low grade, so it stands only where nothing is complete."""
        return (self.complete or self.points)[-1]

    @property
    def previous(self) -> Point | None:
        return self.complete[-2] if len(self.complete) > 1 else None

    @property
    def change(self) -> float | None:
        return self.previous and self.latest.score - self.previous.score

    @property
    def has_dropped(self) -> bool:
        return (self.change or 0) <= 1e-9 - NOTABLE_DROP * self.latest.span

    @property
    def needs_attention(self) -> bool:
        latest = self.latest
        return bool(latest.critical or latest.is_low or self.points[-1].coverage < 1 or self.has_dropped)

    @property
    def urgency(self) -> tuple[bool, bool, bool, float]:
        """Sorts the most urgent first."""
        return not self.latest.critical, not self.latest.is_low, not self.has_dropped, self.latest.score

    def reasons(self) -> Iterator[str]:
        latest = self.latest
        if latest.critical:
            yield _("In a critical position on %s.") % latest.critical
        if latest.is_low:
            yield _("Low grade: %s.") % latest.grade
        if self.previous and self.has_dropped:
            values = {
                "by": figure(self.previous.score - latest.score, latest.places),
                "date": date_format(self.previous.date, "j M Y"),
            }
            if self.previous.basis == latest.basis:
                yield _("Down %(by)s since %(date)s.") % values
            else:
                yield _("Down %(by)s since %(date)s, though the model has changed too.") % values
        if (last := self.points[-1]).coverage < 1:
            values = {"date": date_format(last.date, "j M Y"), "share": percent(last.coverage)}
            yield _("The assessment of %(date)s covers only %(share)s of the weight.") % values


def shown_in(study: Study) -> QuerySet[Assessment]:
    """What managers may see: nothing while the study's model is withdrawn."""
    published = current_publications().filter(study=study, run__kind=study.method.main_kind)
    return Assessment.objects.filter(Assessment.CURRENT, subject__study__in=published.values("study"))


def people_in(study: Study, until: date | None, subject: int | None = None) -> list[Person]:
    subjects, rows = study.subjects.all(), shown_in(study).filter(date__lte=until or date.max)
    if subject is not None:
        subjects, rows = subjects.filter(number=subject), rows.filter(subject__number=subject)
    points: dict[int, list[Point]] = {}
    for row in rows.annotate(losses_json=Cast("losses", TextField())).values_list(*Point._fields):
        points.setdefault(row[0], []).append(Point(*row))
    no_team = _("No team")
    return [
        Person(number, name, team or no_team, points[pk])
        for pk, number, name, team in subjects.values_list("pk", "number", "name", "team")
        if pk in points
    ]
