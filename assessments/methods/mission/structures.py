"""What a mission run stores."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from assessments.methods.mission.result import MissionFigures
from assessments.methods.mission.votes import EventVotes
from assessments.runs.analysis import Outcome
from assessments.runs.firmness import Firmness
from assessments.runs.structures import Answers, Options, RoundStanding
from elicitation.methods.mission.plan import Event, Plan, VotingScale, as_mission, events_of
from elicitation.methods.mission.probabilities import OwnVote, state_key, triangle_of
from elicitation.structures import Number
from hra_core import Mission
from hra_core.arrays import Floats
from hra_core.mission_doubt import VotedPrior
from hra_core.triangles import Reduction


class MissionSnapshot(Answers[int | OwnVote], kw_only=True):
    """It has a `scale`, and experts, only where a prior is voted."""

    plan: Plan
    scale: VotingScale = ()
    earlier: Sequence["MissionSnapshot"] = ()

    @property
    def voted(self) -> list[Event]:
        return [event for event in events_of(self.plan) if event.prior.voted]

    def voted_priors(self) -> list[VotedPrior]:
        return [VotedPrior(self.triangles(e), self.plan.psfs.index(e.psf), e.phases) for e in self.voted]

    def triangles(self, event: Event) -> Floats:
        """States × experts × 3."""
        votes = [
            [triangle_of(self.given(e, key), self.scale) for e in self.experts] for key in states_of(event)
        ]
        return np.array(votes, dtype=np.float64)


class MissionSettings(Options):
    adjustment: Literal["always", "spar-h"]
    reduction: Reduction


class MissionResult(MissionFigures):
    """`priors` and `votes` are by event. `failure_if_zero` is with votes for the lowest grade taken as 0."""

    priors: Mapping[str, Sequence[Number]]
    votes: Mapping[str, EventVotes]
    firmness: Firmness | None
    rounds: Sequence[RoundStanding] = ()
    failure_if_zero: float | None = None


MissionOutcome = Outcome[MissionSnapshot, MissionSettings, MissionResult]


def states_of(event: Event) -> dict[str, str]:
    """The question on each of its levels: its key and its label."""
    return {state_key(event.key, level.key): f"{event.name}: {level.name}" for level in event.psf.levels}


def mission_of(outcome: MissionOutcome) -> Mission:
    return as_mission(outcome.snapshot.plan, outcome.result.priors, outcome.options.adjustment)
