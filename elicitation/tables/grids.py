"""Headings that survey tools make of a grid's question and one of its items: "How much? [Noise]"."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables.choices import LEFT_OUT
from elicitation.tables.problems import Ambiguity, clipped
from elicitation.tables.table import Table

BRACKETED = re.compile(r"(.*?) ?\[((?:[^\[\]]|\[[^\[\]]*\])+)\]")
JOINTS = re.compile(r" - |/|: |\.(?=[^\W\d])")
FEWEST_ITEMS = 3


def grid_items(table: Table, columns: Sequence[int], *, is_form: bool) -> dict[int, str]:
    """The item of each column that belongs to a grid. "Noise [dB]" does not: it shares no question."""
    grids: dict[str, dict[int, str]] = {}
    for at in columns:
        for question, item in _splits(table.header[at], is_form):
            grids.setdefault(question, {})[at] = item
    taken: dict[str, dict[int, str]] = {}
    # The question that the most columns share, and of those the longest.
    for question, items in sorted(grids.items(), key=lambda grid: (-len(grid[1]), -len(grid[0]))):
        is_asked = "?" in question or (len(items) > 1 and len(question.split()) > 2)
        is_grid = is_asked or len(items) >= FEWEST_ITEMS or len(items) == len(columns) > 1
        if is_grid and not any(items.keys() & other.keys() for other in taken.values()):
            taken[question] = items
    return _one_of_each(table, taken)


def _splits(heading: str, is_form: bool) -> list[tuple[str, str]]:
    if is_form and (joints := list(JOINTS.finditer(heading))):
        splits = [(heading[: joint.start()], heading[joint.end() :].strip()) for joint in joints]
    else:
        splits = []
    if bracketed := BRACKETED.fullmatch(heading):
        splits.append((bracketed[1], bracketed[2]))
    return [(question, item) for question, item in splits if item]


def _one_of_each(table: Table, grids: dict[str, dict[int, str]]) -> dict[int, str]:
    """Two questions about the same items, such as how much and how often, cannot both be read."""
    names = [fold(item) for items in grids.values() for item in set(items.values())]
    if len(set(names)) < len(names):
        questions = {str(n): question for n, question in enumerate(grids, start=1)}
        if (chosen := table.choices.question) not in questions:
            raise Ambiguity(
                _("Several questions ask about the same items. Which one should be read?"),
                "question",
                {n: clipped(question) for n, question in questions.items()},
                _("Say which with --question: %s.")
                % ", ".join(f"{n} ({clipped(q)})" for n, q in questions.items()),
            )
        for question, items in grids.items():
            for at in items if question != questions[chosen] else ():
                table.give(at, LEFT_OUT, _("another question"))
        grids = {questions[chosen]: grids[questions[chosen]]}
    return {at: item for items in grids.values() for at, item in items.items()}
