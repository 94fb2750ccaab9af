"""A mission's network written out node by node, each with its full probability table."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hra_core.arrays import Floats
from hra_core.mission import Mission
from hra_core.network import given_the_phase_before, own_outcome

OUTCOMES = ("Fails", "Succeeds")


@dataclass(frozen=True)
class Node:
    """A PSF or a stage, by its `place` among them, or the mission up to and including its phase."""

    mission: Mission
    phase: int
    kind: Literal["psf", "stage", "mission"]
    place: int = 0

    @property
    def key(self) -> str:
        return f"{self.kind}_{self.phase + 1}" + ("" if self.kind == "mission" else f"_{self.place + 1}")

    @property
    def name(self) -> str:
        if self.kind == "mission":
            return "Mission so far"
        return (
            self.mission.factors[self.place].name if self.kind == "psf" else self.mission.stages[self.place]
        )

    @property
    def label(self) -> str:
        return f"{self.mission.phases[self.phase].name}: {self.name}"

    @property
    def states(self) -> list[str]:
        if self.kind == "psf":
            return [level.name for level in self.mission.factors[self.place].levels]
        return list(OUTCOMES)

    @property
    def parents(self) -> list["Node"]:
        mission, phase = self.mission, self.phase
        if self.kind == "psf":
            return []
        if self.kind == "mission":
            last = Node(mission, phase, "stage", len(mission.stages) - 1)
            return [last, Node(mission, phase - 1, "mission")] if phase else [last]
        parents = [
            Node(mission, phase, "psf", at)
            for at, psf in enumerate(mission.factors)
            if psf.acts_on(self.name)
        ]
        if self._dependence != "zero":
            parents.append(Node(mission, phase - 1, "stage", self.place))
        return [*parents, Node(mission, phase, "stage", self.place - 1)] if self.place else parents

    @property
    def rows(self) -> int:
        return math.prod(len(parent.states) for parent in self.parents)

    def table(self) -> Floats:
        """A column for each state, and a row for each combination of the parents', the last fastest."""
        if self.kind == "psf":
            return np.array([self.mission.phases[self.phase].prior(self.mission.factors[self.place])])
        if self.kind == "mission":
            return np.array([[1.0, 0.0]] * (self.rows - 1) + [[0.0, 1.0]])
        acting = [psf for psf in self.mission.factors if psf.acts_on(self.name)]
        before = [False] if self._dependence == "zero" else [True, False]
        own = own_outcome(self.mission, self.place, acting)[:, :, None]
        table = np.stack(given_the_phase_before(own, self._dependence, before), axis=-1).reshape(-1, 2)
        if self.place:
            return np.stack([np.broadcast_to([1.0, 0.0], table.shape), table], axis=1).reshape(-1, 2)
        return table

    @property
    def _dependence(self) -> str:
        return self.mission.phases[self.phase].dependence if self.phase else "zero"


def nodes_of(mission: Mission) -> list[Node]:
    """Every node, after its parents."""
    return [
        node
        for phase in range(len(mission.phases))
        for node in (
            *(Node(mission, phase, "psf", place) for place in range(len(mission.factors))),
            *(Node(mission, phase, "stage", place) for place in range(len(mission.stages))),
            Node(mission, phase, "mission"),
        )
    ]
