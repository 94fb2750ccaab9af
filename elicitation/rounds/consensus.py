"""Each item's median and middle half, whether that settles it, and how far it has moved."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from elicitation.models import Round
from elicitation.questionnaires.base import Question, kind_of, questions_of
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rounds.follow_ups import FEWEST_OTHERS


@dataclass(frozen=True)
class Spread:
    """Of one question's answers. Where they lie on no scale, it has only `bins`, each a label and a count."""

    key: str
    label: str
    count: int
    bins: list[tuple[str, int]]
    position: float | None = None
    median: str = ""
    quartiles: tuple[str, str] = ("", "")
    iqr: float | None = None
    is_settled: bool = False
    moved: float | None = None

    @property
    def most(self) -> int:
        return max((count for _label, count in self.bins), default=1)


def rule_of(round_: Round) -> float:
    return kind_of(round_).consensus if round_.consensus is None else round_.consensus


def rule_in_words(round_: Round) -> str:
    """Blank for a kind whose answers lie on no scale."""
    rule = _(
        "An item is settled if three or more answered, and the middle half of them spans at most %(most)g, "
        "counted in %(unit)s."
    )
    return rule % {"most": rule_of(round_), "unit": unit} if (unit := kind_of(round_).distance) else ""


def items_of(round_: Round) -> list[Spread]:
    """Of submitted answers, every expert who is not excluded counting alike."""
    before = {own.key: own.position for own in _spreads(round_.follows)} if round_.follows else {}
    return [
        own
        if (old := before.get(own.key)) is None or own.position is None
        else replace(own, moved=abs(own.position - old))
        for own in _spreads(round_)
    ]


def _spreads(round_: Round) -> Iterator[Spread]:
    if not (asks := questions_of(round_)).distance:
        return
    given: dict[int, dict[str, Any]] = {}
    answers = submitted_in(round_).filter(response__expert__is_excluded=False, value__isnull=False)
    for expert, key, value in answers.values_list("response__expert__number", "question", "value"):
        given.setdefault(expert, {})[key] = value
    found: dict[str, tuple[str, Question, list[Any]]] = {}
    for expert in sorted(given):
        for labels, question in asks.asked(expert):
            values = found.setdefault(question.key, (" · ".join(labels), question, []))[2]
            values += [given[expert][question.key]] if question.key in given[expert] else []
    for key, (label, question, values) in found.items():
        counts = Counter(place for value in values for place in asks.bins_of(question, value))
        bins = [(name, counts[at]) for at, name in enumerate(asks.bins(question)) if counts[at]]
        if not (positions := [at for value in values if (at := asks.position(question, value)) is not None]):
            yield Spread(key, label, len(values), bins)
            continue
        low, median, high = np.quantile(positions, [0.25, 0.5, 0.75]).tolist()
        is_settled = len(values) >= FEWEST_OTHERS and high - low <= rule_of(round_) + 1e-9
        below, above = (np.quantile(positions, [0.25, 0.5, 0.75], method=way) for way in ("lower", "higher"))
        ends, middle = [low, high], [median]
        if asks.has_named_steps:
            # What lies between two answers may be a step that nobody chose.
            ends, middle = [below[0], above[2]], [below[1], above[1]]
        first, last = (asks.at(question, end) for end in ends)
        yield Spread(
            key,
            label,
            len(values),
            bins,
            median,
            " – ".join(dict.fromkeys(asks.at(question, own) for own in middle)),
            (first, last),
            high - low,
            is_settled,
        )
