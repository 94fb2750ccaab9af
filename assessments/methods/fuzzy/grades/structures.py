"""What a grades run stores, and the arrays that are made of its snapshot."""

import datetime
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import msgspec
import numpy as np
from msgspec import UNSET, UnsetType
from numpy.typing import NDArray

from assessments.methods.fuzzy.grades.result import GradesResult
from assessments.methods.fuzzy.weights import Weighted
from assessments.runs.analysis import Outcome
from assessments.runs.structures import Options, Rewrite, Snapshot
from assessments.scoring.bands import Bands
from elicitation.methods.fuzzy.grades import page_of, vote_key
from elicitation.methods.fuzzy.scale import StoredScale
from elicitation.structures import Frozen, by
from hra_core import FactorTree
from hra_core.arrays import Floats


class Ballot(NamedTuple):
    """An expert's votes on one subject: a character for each leaf, the grade's place or a dash."""

    subject: str
    expert: str
    votes: str


class Remark(NamedTuple):
    subject: str
    expert: str
    leaf: int
    text: str


class Counted(Frozen):
    """Votes that are known only as counts, by leaf and grade."""

    source: str
    counts: Sequence[Sequence[int]]


class GradesSnapshot(Snapshot, dict=True):
    """`dropped` and `unasked` name the factors that were deleted or added after the round opened."""

    tree: Sequence[Weighted]
    weights_run: int | None
    weights_doubt: str
    weights_are_stale: bool
    dropped: Sequence[str]
    unasked: Sequence[str]
    subjects: Sequence[str]
    ballots: Sequence[Ballot]
    tallies: Mapping[str, Counted]
    comments: Sequence[Remark]
    scale: StoredScale
    date: datetime.date
    # The factors that were asked once for a team or the site, and each subject's team.
    scopes: Mapping[str, str] = {}
    teams: Mapping[str, int] = {}

    @property
    def judges(self) -> int:
        """Counts show how many voted, but not whether they were the same for another subject."""
        panel = len(self.experts) * bool(self._raters.keys() - self.tallies)
        return min(filter(None, [*map(self.voters_on, self.tallies), panel]), default=0)

    def voters_on(self, subject: str) -> int:
        tally = self.tallies.get(subject)
        return self._raters[subject] + (max(map(sum, tally.counts)) if tally else 0)

    @cached_property
    def fewest_votes(self) -> dict[str, int]:
        """By subject, on any factor that has a vote, or else 0."""
        votes = self.votes([1] * len(self.experts)).sum(axis=2)
        fewest = np.where(votes > 0, votes, np.inf).min(axis=1)
        return by(self.subjects, np.nan_to_num(fewest, posinf=0).astype(int).tolist())

    @property
    def leaves(self) -> list[Weighted]:
        return [row for row in self.tree if not row.is_group]

    @property
    def bands(self) -> Bands:
        return Bands(self.scale.names, self.scale.floors)

    def raters(self) -> Counter[str]:
        """How many experts graded each subject on anything."""
        return self._raters

    @cached_property
    def _raters(self) -> Counter[str]:
        return Counter(ballot.subject for ballot in self.ballots if ballot.votes.strip("-"))

    def answers(self) -> Mapping[str, Mapping[str, object]]:
        leaves, found = (
            [leaf.key for leaf in self.leaves],
            {expert: dict[str, object]() for expert in self.experts},
        )
        for subject, expert, votes in self.ballots:
            found[expert] |= {
                vote_key(page_of(subject, self.scopes.get(key, ""), self.teams), key): int(v)
                for key, v in zip(leaves, votes, strict=True)
                if v != "-"
            }
        return found

    def tallied(self) -> Mapping[str, Mapping[str, object]]:
        return {
            subject: {
                leaf.key: list(row) for leaf, row in zip(self.leaves, own.counts, strict=True) if any(row)
            }
            for subject, own in self.tallies.items()
        }

    def covers(self, expert: str, question: str) -> bool:
        """It leaves out factors that were dropped, and votes on subjects that were taken from an expert."""
        subject, _dash, leaf = question.partition("-") if expert else ("", "", question)
        return leaf in self._leaf_keys and (not expert or (subject, expert) in self._rated)

    @cached_property
    def _leaf_keys(self) -> set[str]:
        return {leaf.key for leaf in self.leaves}

    @cached_property
    def _rated(self) -> set[tuple[str, str]]:
        scopes = {"", *self.scopes.values()}
        return {
            (page_of(own.subject, scope, self.teams), own.expert) for own in self.ballots for scope in scopes
        }

    def said_by(self, expert: str) -> Mapping[str, object]:
        return {
            "ballots": {ballot.subject: ballot.votes for ballot in self.ballots if ballot.expert == expert},
            "comments": [remark.text for remark in self.comments if remark.expert == expert],
        }

    def rewritten(self, comment: Rewrite, other: Callable[[str], str]) -> Self:
        kept = (r._replace(text=comment(r.expert, vote_key(r.subject, ""), r.text)) for r in self.comments)
        tallies = {subject: Counted(other(own.source), own.counts) for subject, own in self.tallies.items()}
        return msgspec.structs.replace(
            self, comments=[remark for remark in kept if remark.text], tallies=tallies
        )

    def factor_tree(self) -> FactorTree:
        places = {row.key: place for place, row in enumerate(self.tree)}
        return FactorTree(
            [places.get(row.parent) for row in self.tree], [row.local or 0 for row in self.tree]
        )

    def grades(self) -> NDArray[np.int8]:
        """Ballots × leaves, with a grade's place or −1."""
        characters = np.frombuffer("".join(ballot.votes for ballot in self.ballots).encode(), np.int8)
        return np.maximum(characters - ord("0"), -1).astype(np.int8).reshape(-1, len(self.leaves))

    def places(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each ballot, the place of its expert and that of its subject."""
        experts, subjects = (
            {key: at for at, key in enumerate(keys)} for keys in (self.experts, self.subjects)
        )
        return (
            np.array([experts[ballot.expert] for ballot in self.ballots], dtype=np.intp),
            np.array([subjects[ballot.subject] for ballot in self.ballots], dtype=np.intp),
        )

    def counts(self) -> Floats:
        """The votes known only as counts, as subjects × leaves × grades."""
        counts = np.zeros((len(self.subjects), len(self.leaves), len(self.scale.names)))
        for place, subject in enumerate(self.subjects):
            if tally := self.tallies.get(subject):
                counts[place] = tally.counts
        return counts

    def votes(self, voices: Sequence[float]) -> Floats:
        """Counts and weighted ballots together. A counted vote weighs as much as the average expert's."""
        counts, grades, (raters, rated) = self.counts(), self.grades(), self.places()
        voice = np.array(voices, dtype=np.float64)[raters]
        cells = (rated[:, None] * counts.shape[1] + np.arange(counts.shape[1])) * counts.shape[2] + grades
        weights = np.broadcast_to(voice[:, None], grades.shape)[grades >= 0]
        return counts + np.bincount(cells[grades >= 0], weights, counts.size).reshape(counts.shape)


class GradesSettings(Options):
    """`weights_run` is offered only where there is a run of pairs."""

    operator: str
    date: datetime.date | None
    weights_run: int | UnsetType = UNSET
    grade_on_adjusted: bool = False


GradesOutcome = Outcome[GradesSnapshot, GradesSettings, GradesResult]


def as_graded(outcome: GradesOutcome) -> GradesResult:
    """With the scores that the analyst chose to grade on."""
    return outcome.result.on_adjusted_scores() if outcome.options.grade_on_adjusted else outcome.result
