"""A result of tasks in sentences, for pages and the terminal."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.tasks.result import Split, TaskFigures
from assessments.presenting.figures import figure, one_in, probability
from assessments.presenting.findings import ExpertNames, any_of, largest, listing
from hra_core.tasks import LEAST_HEP

MOST_NAMED = 3


class Ranked(NamedTuple):
    key: str
    name: str
    own: TaskFigures


def ranked(tasks: Mapping[str, TaskFigures], names: Mapping[str, str]) -> list[Ranked]:
    """Those that have a name, the likeliest to fail first."""
    return sorted(
        (Ranked(key, name, tasks[key]) for key, name in names.items() if key in tasks),
        key=lambda row: -row.own.hep,
    )


def quoted(names: Sequence[str]) -> str:
    shown = [f"“{name}”" for name in names]
    if len(shown) > MOST_NAMED + 1:
        shown[MOST_NAMED:] = [_("%d others") % (len(shown) - MOST_NAMED)]
    return listing(shown)


def headline(rows: Sequence[Ranked]) -> str:
    top = largest([(row.name, row.own.hep) for row in rows])
    values = {"names": quoted(top), "hep": probability(rows[0].own.hep), "often": one_in(rows[0].own.hep)}
    if len(rows) == 1:
        return _("The chance that %(names)s fails is %(hep)s, %(often)s.") % values
    return (
        ngettext(
            "%(names)s has the highest error probability: %(hep)s, %(often)s.",
            "%(names)s share the highest error probability: %(hep)s, %(often)s.",
            len(top),
        )
        % values
    )


def warnings(rows: Sequence[Ranked], experts: ExpertNames) -> Iterator[str]:
    if divided := [row.name for row in rows if row.own.is_divided]:
        yield _("The experts differ more than tenfold on %s.") % quoted(divided)
    leaning: dict[str, list[str]] = {}
    for row in rows:
        if row.own.dominant:
            leaning.setdefault(experts[row.own.dominant] if experts else _("One expert"), []).append(row.name)
    for expert, names in list(leaning.items())[:MOST_NAMED]:
        yield _("%(expert)s accounts for more than half of the figure for %(tasks)s.") % {
            "expert": expert,
            "tasks": quoted(names),
        }
    if len(leaning) > MOST_NAMED:
        yield _("Other tasks rest mostly on one expert too. Each task's page says who.")
    if tiny := [row.name for row in rows if row.own.hep < LEAST_HEP * (1 - 1e-9)]:
        yield _("The figure is below 1 in 100,000 for %s, which no judgment can support.") % quoted(tiny)
    if crowded := [row.name for row in rows if row.own.crowded]:
        yield _(
            "More than four conditions were chosen for %s, which tends to count one cause twice."
        ) % quoted(crowded)


def firmness(rows: Sequence[Ranked], experts: ExpertNames, *, is_weighted: bool) -> Iterator[str]:
    first, *others = rows
    panel = sorted(
        {expert for row in rows for expert in row.own.without}, key=lambda expert: (len(expert), expert)
    )
    if others and panel and not math.isclose(first.own.hep, others[0].own.hep):
        swings = [
            expert
            for expert in panel
            if max(row.own.without.get(expert, row.own.hep) for row in others)
            > first.own.without.get(expert, first.own.hep) * (1 + 1e-9)
        ]
        yield (
            _("Another task comes first if %s is left out.") % any_of(swings, experts)
            if swings
            else _("No other task overtakes it, whichever expert is left out.")
        )
    if is_weighted:
        most = max(max(row.own.equal / row.own.hep, row.own.hep / row.own.equal) for row in rows)
        yield _("With equal expert weights, no figure differs by more than a factor of %s.") % figure(most, 2)


def choices_in_words(split: Split) -> str:
    return f"{split.about}: " + ", ".join(f"{choice} ({count})" for choice, count in split.chosen)
