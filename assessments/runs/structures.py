"""What the snapshots, options and results of all analyses share. Nothing here needs a database."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Generic, Self, TypeVar

import msgspec

from elicitation.structures import Frozen, dump

V = TypeVar("V")
# Takes the expert who wrote a comment, the key of its question and its text, and gives the text to keep.
Rewrite = Callable[[str, str, str], str]
Interval = tuple[float, float]


class Options(Frozen, kw_only=True):
    expert_weights: str = "equal"


class Snapshot(Frozen, kw_only=True):
    """All that a run takes from the database. Experts go by number, so a name can go without altering it.

    `experts` are those who count, and `voices` their weights, which have a mean of 1. A follow-up has its
    `round`, and the snapshots of the rounds before as `earlier`, which a subclass narrows to its own type.
    """

    experts: Sequence[str] = ()
    voices: Sequence[float] = ()
    fewest_voters: int = 0
    uncounted: Sequence[str] = ()
    unsubmitted: int = 0
    on_paper: Sequence[str] = ()
    round: int | None = None
    # The number that people know that round by.
    ordinal: int | None = None
    earlier: Sequence["Snapshot"] = ()

    @property
    def is_weighted(self) -> bool:
        return len(set(self.voices)) > 1

    @property
    def judges(self) -> int:
        """How many experts' judgment it rests on, or 0 if their number says nothing of its firmness."""
        return len(self.experts)

    @property
    def behind_each_figure(self) -> int:
        """The fewest experts whose answers any of its main figures combines, or 0 if none answered."""
        return self.fewest_voters

    def answers(self) -> Mapping[str, Mapping[str, object]]:
        """By expert and question, as they were stored, without blanks."""
        raise NotImplementedError

    def tallied(self) -> Mapping[str, Mapping[str, object]]:
        """By subject and factor, any votes that are known only as counts."""
        return {}

    def covers(self, expert: str, question: str) -> bool:
        """Whether it would hold an answer to this. With no expert, the question is a factor of counts."""
        return True

    def said_by(self, expert: str) -> Mapping[str, object]:
        """For their personal data."""
        raise NotImplementedError

    def rewritten(self, comment: Rewrite, other: Callable[[str], str]) -> Self:
        """With its free text changed, on which no figure depends. An emptied comment goes."""
        raise NotImplementedError


class Answers(Snapshot, Generic[V], kw_only=True):
    """`values` and `comments` are by expert and then by question."""

    values: Mapping[str, Mapping[str, V | None]] = {}
    comments: Mapping[str, Mapping[str, str]] = {}

    def given(self, expert: str, question: str) -> V | None:
        return self.values[expert].get(question)

    def answers(self) -> Mapping[str, Mapping[str, object]]:
        return {
            expert: {
                key: json.loads(json.dumps(dump(value))) if isinstance(value, Frozen) else value
                for key, value in own.items()
                if value is not None
            }
            for expert, own in self.values.items()
        }

    def said_by(self, expert: str) -> Mapping[str, object]:
        return {"answers": self.values[expert], "comments": self.comments.get(expert, {})}

    def rewritten(self, comment: Rewrite, other: Callable[[str], str]) -> Self:
        comments = {
            expert: {key: kept for key, text in said.items() if (kept := comment(expert, key, text))}
            for expert, said in self.comments.items()
        }
        return msgspec.structs.replace(self, comments=comments)


class RoundStanding(Frozen):
    """One round's measure of agreement, and by key each figure's name and value."""

    round: int
    experts: int
    agreement: float | None
    figures: Mapping[str, tuple[str, float | None]]
