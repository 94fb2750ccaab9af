"""What a run of pairs stores."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from assessments.methods.fuzzy.pairs.result import GroupFigures
from assessments.methods.fuzzy.weights import Weighted
from assessments.runs.analysis import Outcome
from assessments.runs.firmness import Firmness
from assessments.runs.structures import Answers, Options, RoundStanding
from elicitation.methods.fuzzy.pairs import Group, matrices
from elicitation.structures import Frozen, dump, load
from elicitation.studies.tree import Node
from hra_core import AhpOptions
from hra_core.arrays import Floats


class PairsSnapshot(Answers[int], kw_only=True):
    """`typed` has the keys of the groups whose weights were typed in."""

    tree: Sequence[Node]
    typed: Sequence[str]
    groups: Sequence[Group]
    earlier: Sequence["PairsSnapshot"] = ()

    @property
    def behind_each_figure(self) -> int:
        """On short forms few judge any one pair, but a weight rests on all who compared its factor."""
        judges: dict[str, set[str]] = {}
        for expert, own in self.values.items():
            for pair in (pair for pair, value in own.items() if value is not None):
                for factor in pair.split("-"):
                    judges.setdefault(factor, set()).add(expert)
        return min(map(len, judges.values()), default=0)

    def ratios(self, group: Group) -> Floats:
        return matrices(group.items, [self.values[expert] for expert in self.experts])


class PairsSettings(Options):
    priority: Literal["eigenvector", "geometric"]
    pooling: Literal["judgments", "weights"]
    random_index: Literal["saaty-2005", "saaty-1980", "alonso-lamata"]
    max_cr: float
    drop_inconsistent: bool

    @property
    def for_the_core(self) -> AhpOptions:
        return load(dump(self), AhpOptions)


class PairsResult(Frozen):
    groups: Mapping[str, GroupFigures]
    tree: Sequence[Weighted]
    firmness: Firmness
    rounds: Sequence[RoundStanding] = ()


PairsOutcome = Outcome[PairsSnapshot, PairsSettings, PairsResult]


class Compared(NamedTuple):
    """A group's result, with the names that the experts saw."""

    name: str
    names: dict[str, str]
    figures: GroupFigures


def compared_in(outcome: PairsOutcome) -> list[Compared]:
    return [
        Compared(group.name, {item.key: item.name for item in group.items}, outcome.result.groups[group.key])
        for group in outcome.snapshot.groups
    ]
