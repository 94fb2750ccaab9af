"""How a panel's agreement and figures moved through a round and those that it follows up."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TypeVar

from django.utils.translation import gettext as _

from assessments.presenting.charts import STYLES, Lines
from assessments.presenting.description import Figure, Section, Text, Words
from assessments.presenting.figures import figure, probability
from assessments.presenting.tables import Cell, Table
from assessments.runs.structures import RoundStanding, Snapshot
from hra_core import InputError

S = TypeVar("S", bound=Snapshot)
# A measure of agreement, and by key each figure's name and value.
Stand = tuple[float | None, Mapping[str, tuple[str, float | None]]]


def trend(earlier: Sequence[S], latest: S, stand: Callable[[S], Stand]) -> list[RoundStanding]:
    rounds = []
    for taken in [*earlier, latest] if earlier and latest.experts else ():
        with suppress(InputError):
            rounds.append(RoundStanding(taken.ordinal or taken.round or 0, len(taken.experts), *stand(taken)))
    return rounds if len(rounds) > 1 else []


def trend_sections(rounds: Sequence[RoundStanding], agreement: Words, measure: Words) -> Iterator[Section]:
    if not rounds:
        return
    last = sorted(rounds[-1].figures.items(), key=lambda entry: (-(entry[1][1] or 0), entry[1][0]))
    series = [(name, [r.figures.get(key, (name, None))[1] for r in rounds]) for key, (name, _value) in last]
    agreed, steps = (str(agreement), [r.agreement for r in rounds]), [_("Round %d") % r.round for r in rounds]
    title = _("From round to round")
    yield Section(
        title,
        [
            Text(
                _(
                    "Seeing the others' answers draws a panel together, whether or not it draws it nearer "
                    "the truth."
                )
            ),
            Figure(
                "rounds-agreement",
                Lines(steps, [agreed], _("Agreement")),
                _("Line chart of agreement by round. The table below has the same figures."),
            ),
            Figure(
                "rounds-figures",
                Lines(steps, series[: len(STYLES)], str(measure)),
                _("Line chart of the six largest figures by round. The table below has them all."),
            ),
            Table(title, [agreed, *series])
            .column(_("Figure"), lambda row: row[0])
            .across(
                enumerate(steps),
                lambda row, at: Cell(row[1][at], figure(row[1][at]) if row is agreed else None),
                shown=probability,
            )
            .rows(style=lambda row: "group" * (row is agreed)),
            Text(_("Experts in each round: %s.") % ", ".join(str(r.experts) for r in rounds), "help"),
        ],
    )
