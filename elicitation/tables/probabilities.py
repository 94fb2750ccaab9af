"""Fuzzy probability votes: the columns Event and State, and then one for each expert."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from elicitation import limits
from elicitation.tables.cells import BLANKS, fold, read_quantity
from elicitation.tables.table import Labels, Table, TableError, is_aside
from hra_core import SEVEN_GRADES

Vote = Sequence[float | None]
BETWEEN_CORNERS = re.compile(r" ?[;|] ?|, | / ")


@dataclass(frozen=True)
class VotesTable:
    """`events[event][state]` has each expert's triangle, or three blanks."""

    experts: list[str]
    events: dict[str, dict[str, list[Vote]]]
    notices: list[str]


def read_triangle(parts: Sequence[str]) -> list[float]:
    """Raises ValueError with the cause."""
    corners = [corner for part in parts if (corner := read_quantity(part, largest=1)) is not None]
    if len(corners) != 3 or len(parts) != 3:
        raise ValueError(_("give a lowest, a best and a highest value"))
    if not all(0 <= corner <= 1 for corner in corners):
        raise ValueError(_("a probability lies from 0 to 1, so write five percent as 5% or 0.05"))
    if corners != sorted(corners):
        raise ValueError(_("the values must rise from the lowest through the best to the highest"))
    return corners


def read_votes(table: Table) -> VotesTable:
    table.require_distinct_columns()
    event_at, state_at = table.column("event", "psf", "factor"), table.column("state", "level")
    columns = [
        at for at, label in enumerate(table.header) if at not in (event_at, state_at) and not is_aside(label)
    ]
    if event_at is None or state_at is None or not columns or "" in table.header:
        raise TableError(_("The header should read: Event, State, and then a name for each expert."))
    if len(columns) > limits.EXPERTS:
        raise TableError(_("A panel can have at most %d experts.") % limits.EXPERTS)
    names, event, problems = Labels(), "", []
    events: dict[str, dict[str, list[Vote]]] = {}
    for row in table.rows:
        state = row.cells[state_at]
        if is_aside(state or row.cells[0]):
            continue
        event = names.names[names(row.cells[event_at] or event)]
        states = events.setdefault(event, {})
        if not event or not state:
            problems.append(table.at(row, state_at if event else event_at, _("give a name")))
        elif fold(state) in map(fold, states):
            problems.append(table.at(row, state_at, _("%s is listed twice") % state, event))
        states[state] = []
        for column in columns:
            try:
                states[state].append(_read_vote(row.cells[column]))
            except ValueError as cause:
                problems.append(table.at(row, column, cause, f"{event}, {state}"))
    if problems:
        raise TableError(*problems)
    return VotesTable([table.header[column] for column in columns], events, list(table.notices))


def _read_vote(cell: str) -> Vote:
    word = re.sub(r"^(fifty|50)\W?(fifty|50)$", "fifty-fifty", fold(cell))
    if word in BLANKS:
        return [None] * 3
    if word in SEVEN_GRADES:
        return SEVEN_GRADES[word]
    bare = cell.strip("()[] ")
    parts = BETWEEN_CORNERS.split(bare)
    if len(parts := parts if len(parts) > 1 else bare.split(",")) != 3:
        raise ValueError(
            _("“%(cell)s” is neither a grade (%(grades)s) nor three values such as “0.001; 0.002; 0.01”")
            % {"cell": cell, "grades": ", ".join(SEVEN_GRADES)}
        )
    return read_triangle(parts)
