"""Fuzzy probability votes: the columns Event and State, and then one for each expert."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold, tidy
from elicitation.tables.cells import is_blank, is_figure, read_quantity
from elicitation.tables.layouts import Layout
from elicitation.tables.problems import TableError
from elicitation.tables.screening import Expected
from elicitation.tables.table import Table
from hra_core import SEVEN_GRADES

Vote = Sequence[float | None]
BETWEEN_CORNERS = re.compile(r" ?[;|] ?|, | / ")


@dataclass(frozen=True)
class VotesTable:
    """`events[event][state]` has each expert's triangle, or three blanks."""

    experts: list[str]
    events: dict[str, dict[str, list[Vote]]]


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
    layout, problems = Layout(table, ["Event", "State"], ["Vote"], Expected(_is_vote)), list[str]()
    experts, events = Labels(), Labels()
    votes: dict[str, dict[str, dict[int, Vote]]] = {}
    spelling: dict[tuple[str, str], str] = {}
    for given in layout.read():
        event = events.names[events(given.labels[0])]
        state = spelling.setdefault((event, fold(given.labels[1])), given.labels[1])
        own, expert = (
            votes.setdefault(event, {}).setdefault(state, {}),
            experts(given.expert.name or _("Expert")),
        )
        try:
            if not (event and state) or expert in own:
                raise ValueError(
                    _("%s is listed twice") % state if event and state else _("name the event and its state")
                )
            own[expert] = read_vote(given.cells[0], SEVEN_GRADES)
        except ValueError as cause:
            problems.append(given.problem(table, cause))
    if len(experts.names) > limits.EXPERTS:
        raise TableError(_("A panel can have at most %d experts.") % limits.EXPERTS)
    if problems or not votes:
        raise TableError(*problems or [_("The table holds totals or remarks, but no votes.")])
    everyone = range(len(experts.names))
    filled = {
        event: {state: [own.get(expert, [None] * 3) for expert in everyone] for state, own in states.items()}
        for event, states in votes.items()
    }
    return VotesTable(experts.names, filled)


def _is_vote(cell: str) -> bool:
    """Or a slip for one, which must be refused and not left out."""
    return bool(get_close_matches(grade_in(cell), SEVEN_GRADES, 1)) or any(map(is_figure, corners_in(cell)))


def corners_in(cell: str) -> list[str]:
    bare = tidy(cell).strip("()[] ")
    parts = BETWEEN_CORNERS.split(bare)
    return parts if len(parts) > 1 else bare.split(",")


def grade_in(cell: str) -> str:
    return re.sub(r"^(fifty|50)\W?(fifty|50)$", "fifty-fifty", fold(cell))


def read_vote(cell: str, grades: Mapping[str, Vote]) -> Vote:
    if is_blank(cell):
        return [None] * 3
    if (word := grade_in(cell)) in grades:
        return grades[word]
    if len(parts := corners_in(cell)) != 3:
        raise ValueError(
            _("“%(cell)s” is neither a grade (%(grades)s) nor three values such as “0.001; 0.002; 0.01”")
            % {"cell": cell, "grades": ", ".join(grades)}
        )
    return read_triangle(parts)
