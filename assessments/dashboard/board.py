"""One study's assessments, summed up under the dashboard's filters."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import numpy as np
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assessments.dashboard.filters import Filters
from assessments.presenting.charts import STYLES, Lines
from assessments.presenting.description import Audience
from assessments.presenting.findings import apart, most_lost
from assessments.presenting.visibility import Priorities, Viewer
from assessments.runs.publishing import current_publications
from assessments.scoring.people import Person, Point, people_in
from elicitation.models import Study
from hra_core.leaders import lead_of

MOST_STEPS = 12
SHADES = 5


class Team(NamedTuple):
    """`grades` has each grade with its count and its shade."""

    name: str
    query: str
    size: int
    mean: float | None
    grades: list[tuple[str, int, int]]


class Trend(NamedTuple):
    dates: list[date]
    series: list[tuple[str, list[float | None]]]


@dataclass
class Board:
    study: Study
    viewer: Viewer
    filters: Filters
    subject: int | None = None

    @cached_property
    def everyone(self) -> list[Person]:
        return people_in(self.study, self.viewer, self.filters.until, self.subject)

    @cached_property
    def people(self) -> list[Person]:
        """Those who pass the filters, the most urgent first. A grade is their latest in the period."""
        team, grade, since = self.filters.team, self.filters.grade, self.filters.since or date.min
        return [
            person
            for person in self.everyone
            if team in ("", person.team)
            and grade in ("", person.latest.grade)
            and person.points[-1].date >= since
        ]

    @cached_property
    def attention(self) -> list[Person]:
        return [person for person in self.people if person.needs_attention]

    @property
    def places(self) -> int:
        return self.everyone[0].latest.places

    @cached_property
    def mean(self) -> float | None:
        return _mean(self.people)

    @cached_property
    def near_count(self) -> int:
        return sum(bool(person.latest.near) for person in self.people)

    @property
    def has_sensitive(self) -> bool:
        """Whether this viewer's flags leave out some factor."""
        return any(person.latest.guard.sensitive for person in self.people)

    @cached_property
    def has_mixed_models(self) -> bool:
        return len({point.basis for person in self.people for point in person.points}) > 1

    @cached_property
    def grades(self) -> dict[str, int]:
        """From best to worst, each with its shade."""
        found = {
            (p.level, p.levels, p.grade) for person in self.everyone if (p := person.latest).level is not None
        }
        return {
            grade: round((SHADES - 1) * (level or 0) / (levels - 1)) for level, levels, grade in sorted(found)
        }

    @cached_property
    def by_team(self) -> dict[str, list[Person]]:
        teams = defaultdict(list)
        for person in self.people:
            teams[person.team].append(person)
        return dict(sorted(teams.items()))

    @cached_property
    def teams(self) -> list[Team]:
        rows = []
        for name, members in self.by_team.items():
            counts = Counter(person.latest.grade for person in members)
            rows.append(
                Team(
                    name,
                    replace(self.filters, team=name).query,
                    len(members),
                    _mean(members),
                    [(grade, counts[grade], shade) for grade, shade in self.grades.items()],
                )
            )
        return sorted(rows, key=lambda row: row.mean or 0)

    @cached_property
    def priorities(self) -> Priorities:
        """The mean points that each factor costs."""
        alike, lost, pooled = defaultdict(list), defaultdict[str, float](float), self._pooled
        for factors, losses in (point.losses for point in pooled):
            alike[factors].append(losses)
        for factors, rows in alike.items():
            for factor, total in zip(factors, np.sum(rows, axis=0).tolist(), strict=True):
                lost[factor] += total / len(pooled)
        guards = {point.guard for point in pooled}
        sensitive = {name for guard in guards for name in guard.sensitive}
        # A sensitive factor may be in the model of only some of them.
        exposed = min(
            (sum(len(rows) for own, rows in alike.items() if name in own) for name in sensitive), default=0
        )
        audience = Audience(voters=pooled[0].voters if pooled else 0, sensitive_of=exposed or bool(sensitive))
        ordered = sorted(lost.items(), key=lambda entry: (-round(entry[1], 9), entry[0]))
        return self.viewer.priorities(ordered, audience, sensitive)

    @cached_property
    def left_out(self) -> int:
        """How many are not in the priorities, for having too few raters."""
        return sum(bool(person.complete) for person in self.people) - len(self._pooled)

    @cached_property
    def _pooled(self) -> list[Point]:
        rated = [person.latest for person in self.people if person.complete]
        voters = {point.voters for point in rated}
        enough = {count for count in voters if self.viewer.may_see(Audience(voters=count))}
        return [point for point in rated if point.voters in enough] or rated

    @property
    def losses(self) -> list[tuple[str, float]]:
        """Those whose figures may be shown."""
        return [(name, loss) for name, loss in self.priorities.rows if loss is not None]

    @property
    def most_lost(self) -> str:
        return most_lost(self.losses, self.rivals)

    @cached_property
    def rivals(self) -> Sequence[str]:
        """The factors that cannot be told apart as costing most. Entered values are exact, and have none."""
        if not self.losses:
            return ()
        rated = self._pooled
        if len(rated) == 1:
            return rated[0].costliest or ()
        if all(point.error is None for point in rated):
            return ()
        names, means = zip(*self.losses, strict=True)
        places = {
            own: [own.index(n) if n in own else -1 for n in names] for own in {p.losses[0] for p in rated}
        }
        losses = np.array([np.append(point.losses[1], np.nan)[places[point.losses[0]]] for point in rated])
        return [names[at] for at in lead_of(np.array(means), losses, np.ones(len(rated))).group]

    @cached_property
    def apart(self) -> str:
        """Circles of raters are numbered within a run, so each run's people are looked at in turn."""
        runs = defaultdict(list)
        for person in self.people:
            if person.latest.circle is not None:
                runs[person.latest.run_id].append((person.team, person.latest.circle))
        mixed = _("These were rated in different rounds, so a gap between them may be the raters' leniency.")
        return next(filter(None, map(apart, runs.values())), mixed * (len(runs) > 1))

    @cached_property
    def outdated(self) -> int:
        """How many stand on a score from an analysis that is no longer published."""
        published = set(current_publications().filter(study=self.study).values_list("run", flat=True))
        return sum(person.latest.run_id not in published for person in self.people)

    @cached_property
    def unassessed(self) -> int:
        return self.viewer.subjects(self.study).count() - len(self.everyone)

    @cached_property
    def trend(self) -> Trend | None:
        """At each date, the mean of everyone's latest complete score in the period."""
        since = self.filters.since or date.min
        if len({point.date for person in self.people for point in person.complete}) < 2:
            return None
        points = sorted(
            (
                (point.date, person.team, person.number, point.score)
                for person in self.people
                for point in person.points
                if point.date >= since and point.coverage == 1
            ),
            key=lambda point: point[0],
        )
        if len(dates := _thinned([point[0] for point in points])) < 2:
            return None
        latest: dict[str, dict[int, float]] = {team: {} for team in self.by_team}
        series: dict[str, list[float | None]] = {team: [] for team in latest}
        overall = []
        for (day, team, number, score), following in zip(points, [*points[1:], (None,)], strict=True):
            latest[team][number] = score
            if day in dates and following[0] != day:
                overall.append(fmean(score for own in latest.values() for score in own.values()))
                for name, own in latest.items():
                    series[name].append(fmean(own.values()) if own else None)
        lines = [(team, means) for team, means in series.items() if set(means) != {None}]
        if len(lines) > len(STYLES):
            lines = [(_("Everyone"), list(overall))]
        return Trend(dates, lines)

    def chart(self) -> Lines | None:
        if not self.trend:
            return None
        dates, series = self.trend
        intervals = []
        if self.subject is not None:
            series = [(self.people[0].name, series[0][1])]
            by_date = {point.date: point.interval for point in self.people[0].complete}
            intervals = [by_date.get(day) for day in dates]
        measure = _("Mean score") if self.subject is None else _("Score")
        return Lines(
            [date_format(day, "j M y") for day in dates],
            series,
            measure,
            [day.toordinal() for day in dates],
            self.everyone[0].latest.span / 4,
            intervals,
        )


def _mean(people: Sequence[Person]) -> float | None:
    scores = [person.latest.score for person in people if person.latest.coverage == 1]
    return fmean(scores) if scores else None


def _thinned(days: Sequence[date]) -> list[date]:
    """Each of these ordered dates or, if they are too many, the last of each month, quarter or year."""
    kept = list(dict.fromkeys(days))
    for months in (1, 3, 12):
        if len(kept) > MOST_STEPS:
            kept = list({(day.year, (day.month - 1) // months): day for day in kept}.values())
    return kept
