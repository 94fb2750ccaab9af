"""Matching what a table gives for one expert with the questions that a round asks them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from elicitation.answering.filing import Filed
from elicitation.answering.responses import Skip
from elicitation.questionnaires.base import Question, Questionnaire, Said
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.tables.cells import is_blank
from elicitation.tables.layouts import OPTIONAL, Given, Labels

Turn = Callable[[Any], Any]


class UnknownQuestion(ValueError):  # noqa: N818
    pass


class Asked:
    """One expert's questions, by the ways in which a table may spell their labels."""

    def __init__(self, asks: Questionnaire, expert: int) -> None:
        self.asks, self.questions = asks, dict(asks.asked(expert))
        self.index: dict[Labels, list[Labels]] = {}
        self._values: dict[tuple[str, Labels], Any] = {}
        optional = asks.label_columns.index(OPTIONAL) if OPTIONAL in asks.label_columns else None
        for labels in self.questions:
            self.index.setdefault(spelt := folded(labels), []).append(labels)
            if optional is not None and spelt[optional]:
                self.index.setdefault((*spelt[:optional], "", *spelt[optional + 1 :]), []).append(labels)

    @cached_property
    def names(self) -> dict[str, str]:
        return {fold(name): name for name in {name for labels in self.questions for name in labels}}

    def strays(self, given: Given) -> Labels:
        """Its labels that no question has."""
        return tuple(name for name in folded(given.labels) if name and name not in self.names)

    def suggestion(self, given: Given) -> str:
        near = [
            match for name in self.strays(given) for match in get_close_matches(name, self.names, 1, 0.75)
        ]
        return _("Did you mean “%s”?") % self.names[near[0]] if near else ""

    def value(self, question: Question, cells: Labels) -> Any:
        """None for empty cells. Raises ValueError with the cause."""
        if (place := (question.key, cells)) not in self._values:
            # A grade may well be called "None".
            is_skipped = all(map(is_blank, cells)) and all(
                cells[0] != choice.label for choice in question.choices
            )
            value = None if is_skipped else self.asks.from_cells(question, cells)
            self._values[place] = Skip.SKIP if value is None and any(cells) else value
        return self._values[place]


@dataclass
class Response:
    """A value of None in `taken` is an empty cell, which changes no stored answer."""

    asked: Asked
    taken: dict[Labels, Filed] = field(default_factory=dict)

    def take(self, given: Given, others: Callable[[Labels], Iterable[tuple[Labels, Turn]]]) -> None:
        """`others` gives other spellings, each with what it does to the answer. Raises ValueError."""
        index, turn = self.asked.index, None
        if not (matches := index.get(spelt := folded(given.labels))):
            matches, turn = next(
                ((index[own], turn) for own, turn in others(spelt) if own in index), ([], None)
            )
        if not matches:
            if any(given.cells):
                raise UnknownQuestion(
                    _("this round has no such question; the blank file has its exact names")
                )
            return
        if len(matches) > 1:
            raise ValueError(_("several groups have this name, so add a Group column"))
        if len(given.comment or "") > limits.TEXT_LENGTH:
            raise ValueError(_("shorten the comment to %d characters") % limits.TEXT_LENGTH)
        value = self.asked.value(self.asked.questions[matches[0]], given.cells)
        value = turn(value) if turn and value not in (None, Skip.SKIP) else value
        if (earlier := self.taken.get(matches[0])) is None or earlier.value is None:
            self.taken[matches[0]] = Filed(value, given.comment or None)
        elif value not in (None, earlier.value):
            raise ValueError(_("an earlier row or column gives this expert another answer"))

    def changes(self, stored: Mapping[str, Said]) -> tuple[dict[str, Filed], list[str]]:
        """By question, what differs from what is stored; and the questions that are left with no answer."""
        changes, blanks, nothing, none = {}, [], Said(), Filed(None, None)
        for labels, question in self.asked.questions.items():
            old, new = stored.get(question.key, nothing), self.taken.get(labels, none)
            if new.value is None and old.value is None and not old.skipped:
                blanks.append(question.key)
            if old is not nothing:
                is_same = self._is_same(question, old, new.value)
                new = Filed(
                    None if is_same else new.value, None if new.comment == old.comment else new.comment
                )
            if new != none:
                changes[question.key] = new
        return changes, blanks

    def _is_same(self, question: Question, old: Said, value: Any) -> bool:
        if value is None or value is Skip.SKIP or old.value is None:
            return value is None or (value is Skip.SKIP and old.skipped)
        asks = self.asked.asks
        return bool(value == old.value) or asks.to_cells(question, old.value) == asks.to_cells(
            question, value
        )


def folded(labels: Sequence[str]) -> Labels:
    return tuple(map(fold, labels))
