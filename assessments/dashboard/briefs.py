"""A published study in a few lines, for the pages that list many studies.

Working one out reads the whole study, so it is kept until the study is edited or its history grows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from statistics import fmean
from typing import Any, NamedTuple

from django.db.models import Aggregate, Count, OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.actions.access import visible_actions
from assessments.dashboard.board import Board
from assessments.dashboard.filters import Filters
from assessments.models import Action
from assessments.presenting.figures import figure, one_in, probability
from assessments.presenting.findings import Finding, listing
from assessments.presenting.visibility import Viewer
from assessments.runs.access import Reading, headline_readings, reading_for
from elicitation.models import LogEntry, Membership

MOST_NAMED = 2


class Line(NamedTuple):
    text: str
    url: str
    detail: str = ""


class Due(NamedTuple):
    on: date
    owner: int
    line: Line


@dataclass(frozen=True)
class Brief:
    """`attention` of `assessed` people need it. `teams` and `grades` are what its filters can offer."""

    title: str
    method: str
    url: str
    finding: Finding
    published_at: datetime
    is_provisional: bool
    corrected: str
    viewer: Viewer
    assessed: int
    attention: int
    dropped: int
    concern: Line | None
    change: Line | None
    actions: Sequence[Due]
    teams: frozenset[str]
    grades: Sequence[str]


class Seat(NamedTuple):
    """A member's place in a study, with what tells that the study has changed."""

    pk: int
    study: int
    role: str
    teams: tuple[str, ...]
    created_at: datetime
    edit_key: str
    lines_of_history: int


def seats(memberships: QuerySet[Membership]) -> list[Seat]:
    columns = ("pk", "study", "role", "teams", "study__created_at", "study__edit_key")
    rows = memberships.values_list(*columns, over(LogEntry.objects.all(), "study", Count("pk")))
    return [Seat(pk, study, role, tuple(teams), *version) for pk, study, role, teams, *version in rows]


def over(rows: QuerySet[Any], study: str, total: Aggregate) -> Subquery:
    """Of those in a membership's study. `study` leads from a row to its own."""
    theirs = rows.filter(**{study: OuterRef("study")}).order_by().values(study)
    return Subquery(theirs.annotate(total=total).values("total"))


@lru_cache(maxsize=4096)
def brief_of(seat: Seat, filters: Filters) -> Brief | None:
    """None while nothing is published."""
    membership = Membership.objects.select_related("study").filter(pk=seat.pk).first()
    if not (membership and (reading := headline_readings([membership]).get(seat.study))):
        return None
    study, viewer, shown = membership.study, reading.viewer, reading.publication
    board, redacted = Board(study, viewer, filters.allowed(viewer)), viewer.redactor(study)
    url = reverse("dashboard:study", args=[study.pk]) + filters.query
    if not (board.everyone or reading.finding.gains or reading.finding.risks):
        url = reading.run.get_absolute_url()
    assert shown
    return Brief(
        title=study.title,
        method=str(reading.run.analysis.title if reading.finding.risks else study.method.name),
        url=url,
        finding=reading.finding,
        published_at=shown.published_at,
        is_provisional=bool(shown.doubt),
        corrected=reading.run.corrected,
        viewer=viewer,
        assessed=len(board.people),
        attention=len(board.attention),
        dropped=sum(person.has_dropped for person in board.people),
        concern=_people_of_concern(board, url) if board.everyone else _likeliest_failure(reading, url),
        change=_change_of_scores(board, url)
        if board.everyone
        else _change_of_figures(membership, reading, url),
        actions=[
            Due(own.due, own.owner_id, Line(redacted(own.title), own.get_absolute_url()))
            for own in visible_actions(study, viewer).filter(state__in=Action.LIVE)
        ],
        teams=frozenset(person.team for person in board.everyone),
        grades=list(board.grades),
    )


def _people_of_concern(board: Board, url: str) -> Line | None:
    if not (count := len(board.attention)):
        return None
    if not board.viewer.sees_people:
        return Line(ngettext("%d person", "%d people", count) % count, url)
    names = [person.name for person in board.attention]
    if count > MOST_NAMED + 1:
        names[MOST_NAMED:] = [_("%d others") % (count - MOST_NAMED)]
    return Line(listing(names), f"{url}#people")


def _likeliest_failure(reading: Reading, url: str) -> Line | None:
    finding = reading.finding
    if risks := finding.risks:
        values = {"task": risks[0][1], "odds": one_in(risks[0][2])}
        return Line(_("“%(task)s” fails most often, %(odds)s") % values, url)
    if finding.gains:
        return Line(finding.rivals.rstrip(".") or _("Fixing %s would help most") % finding.gains[0][0], url)
    return None


def _change_of_scores(board: Board, url: str) -> Line | None:
    again = [(person.previous.score, person.latest.score) for person in board.people if person.previous]
    # An observer could subtract the mean of some from the mean of all.
    if not again or (not board.viewer.sees_people and len(again) < len(board.people)):
        return None
    before, after = (figure(fmean(scores), board.places) for scores in zip(*again, strict=True))
    words = ngettext(
        "One score went from %(before)s to %(after)s",
        "The mean score went from %(before)s to %(after)s",
        len(again),
    )
    text = _("The mean score is still %(after)s") if before == after else words
    dropped = sum(person.has_dropped for person in board.people)
    detail = _("%(count)d assessed again, %(dropped)s with a clear drop") % {
        "count": len(again),
        "dropped": dropped or _("none"),
    }
    if any(person.previous and person.previous.basis != person.latest.basis for person in board.people):
        detail += _(", and the model changed")
    return Line(text % {"before": before, "after": after}, url, detail)


def _change_of_figures(membership: Membership, reading: Reading, url: str) -> Line | None:
    """The one that moved most since the result that this one replaced."""
    shown = reading.publication
    assert shown
    replaced = shown.study.publications.filter(
        slot=shown.slot,
        ended_at__gt=shown.published_at - timedelta(minutes=1),
        run__number__lt=shown.run.number,
    ).last()
    if not (replaced and reading.gauges):
        return None
    old = reading_for(membership, replaced.run).gauges
    pairs = [
        (old[key], new) for key, new in reading.gauges.items() if key in old and old[key].value and new.value
    ]
    if not pairs:
        return None
    before, after = max(pairs, key=lambda pair: abs(math.log(pair[1].value / pair[0].value)))
    values = {
        "measure": after.measure,
        "before": probability(before.value),
        "after": probability(after.value),
    }
    if values["before"] == values["after"]:
        return None
    return Line(_("%(measure)s went from %(before)s to %(after)s") % values, url)
