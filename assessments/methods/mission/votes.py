"""One event's pooled votes, and what is doubtful about them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assessments.presenting.figures import probability
from assessments.presenting.findings import listing, who
from elicitation.structures import Frozen
from hra_core import pool_votes
from hra_core.arrays import WithBlanks
from hra_core.triangles import SUM_SLACK, Reduction, membership, reduced


class EventVotes(Frozen):
    """By state. `floor` is the least that the scale can say, and the votes of `off_sum` miss 100%.

    A state is `on_floor` when every vote is for the lowest grade, and `touches_floor` when any is. `if_zero`
    then has the probabilities with those votes taken as 0.
    """

    triangles: Sequence[Sequence[float] | None]
    values: Sequence[float | None]
    grades: Sequence[str | None]
    probabilities: Sequence[float | None]
    on_floor: Sequence[bool]
    floor: float
    off_sum: Sequence[str]
    touches_floor: Sequence[bool] = ()
    if_zero: Sequence[float] = ()


def votes_result(
    votes: WithBlanks,
    experts: Sequence[str],
    scale: Sequence[Any],
    reduction: Reduction,
    voices: Sequence[float] | None = None,
) -> EventVotes:
    """`scale` has each grade's name and triangle."""
    pooled = pool_votes(votes, reduction=reduction, expert_weights=voices)
    lowest = min((triangle for _name, triangle in scale), key=lambda own: float(reduced(own, reduction)))
    floor, given = float(reduced(lowest, reduction)), np.array(votes, dtype=np.float64)
    is_lowest = (given == lowest).all(axis=2) & (floor > 0)
    lowered = pool_votes(np.where(is_lowest[..., None], 0, given), reduction=reduction, expert_weights=voices)

    def in_words(value: float | None) -> str | None:
        fits = [0 if value is None else membership(tuple(triangle), value) for _name, triangle in scale]
        return scale[int(np.argmax(fits))][0] if any(fits) else None

    return EventVotes(
        triangles=[[c for c in triangle if c is not None] or None for triangle in pooled.triangles],
        values=list(pooled.values),
        grades=[in_words(value) for value in pooled.values],
        probabilities=list(pooled.probabilities),
        on_floor=[value is not None and abs(value - floor) < 1e-12 for value in pooled.values],
        floor=floor,
        touches_floor=is_lowest.any(axis=1).tolist(),
        if_zero=[p or 0 for p in lowered.probabilities] if is_lowest.any() and any(lowered.values) else (),
        off_sum=[
            e
            for e, total in zip(experts, pooled.sums, strict=True)
            if total is not None and abs(total - 1) > SUM_SLACK
        ],
    )


def vote_warnings(
    event: str, states: Sequence[str], result: EventVotes, experts: Mapping[str, str] | None
) -> Iterator[str]:
    if unvoted := [state for state, value in zip(states, result.values, strict=True) if value is None]:
        yield _("No data for %(event)s: %(states)s. Its other states are normalised without that.") % {
            "event": event,
            "states": listing(unvoted),
        }
    if result.off_sum:
        yield _("%(event)s: the votes of %(who)s add up to far from 100%%, and were scaled.") % {
            "event": event,
            "who": who(result.off_sum, experts),
        }


def on_lowest_grade(states: Sequence[str], result: EventVotes) -> list[str]:
    """Results of revision 1 know only of the states that got it from everyone."""
    touched = result.touches_floor or result.on_floor
    return [state for state, is_low in zip(states, touched, strict=True) if is_low and result.floor]


def lowest_grade_warning(where: str, floor: float, if_zero: str) -> str:
    """`if_zero` completes "If they meant zero, …"."""
    sentences = [
        _("Some votes are for the scale's lowest grade, which counts as %(floor)s, in %(where)s.")
        % {"floor": probability(floor), "where": where},
        if_zero and _("If they meant zero, %s.") % if_zero,
        _("Where something is rare, ask for the experts' own numbers."),
    ]
    return " ".join(filter(None, sentences))
