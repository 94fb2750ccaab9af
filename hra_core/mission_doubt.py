"""How far a mission's probability of failure may be off, and where SPAR-H's own rule misleads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats, ratio
from hra_core.intervals import around_logit, as_logit, effective_size, spread, t_95
from hra_core.mission import Mission
from hra_core.network import Network
from hra_core.triangles import draw_probabilities, pooled_triangles, reduced

DRAWS = 10_000
# An error factor spans 5 to 95%. On a log scale, 2.5 to 97.5% is 1.96/1.645 times as wide.
TO_95 = 1.19


@dataclass(frozen=True)
class VotedPrior:
    """`votes` is states × experts × 3. It is the prior of the PSF at place `psf` in these phases."""

    votes: Floats
    psf: int
    phases: Sequence[int]

    @property
    def answered(self) -> ArrayLike:
        """States × experts."""
        return ~np.isnan(self.votes[:, :, 0])

    def priors(self, voices: Floats, reduction: str) -> Floats:
        """For each row of expert weights."""
        values = reduced(pooled_triangles(self.votes, voices), reduction)
        return ratio(values, values.sum(axis=1, keepdims=True))


def in_phases(voted: Sequence[VotedPrior], priors: Sequence[Floats]) -> dict[tuple[int, int], Floats]:
    """A prior that several phases use is one uncertain quantity, so they share its rows."""
    return {(at, own.psf): rows for own, rows in zip(voted, priors, strict=True) for at in own.phases}


class MissionDoubt:
    """Three sources of doubt, added as squares on the logit of the probability of failure.

    They are the choice of experts (t times the jackknife's standard error), the vagueness of their votes
    (1.96 times the spread of draws from the pooled triangles), and the stages' error factors.
    """

    def __init__(
        self,
        network: Network,
        voted: Sequence[VotedPrior] = (),
        voices: ArrayLike = (),
        reduction: str = "mean-area",
        seed: int = 0,
    ) -> None:
        voice, rng = np.array(voices, dtype=np.float64), np.random.default_rng(seed)
        self.network, self.size = network, effective_size(voice)
        self.draws = network.affordable_draws(DRAWS, [(at, own.psf) for own in voted for at in own.phases])
        pooled = [pooled_triangles(own.votes, voice[None])[0] for own in voted]
        self.drawn = in_phases(voted, [draw_probabilities(own, self.draws, rng) for own in pooled])
        self.without: Mapping[tuple[int, int], Floats] = {}
        if len(voice) > 1:
            self.without = in_phases(voted, [_without_each(own, voice, reduction) for own in voted])
        mission = network.mission
        self.extremes = [
            _scaled(mission, power) for power in (TO_95, -TO_95) if max([1, *mission.error_factor]) > 1
        ]

    def intervals(self, *, independent: bool = False) -> Floats | None:
        """Phases × 2, on the probability that the mission has failed so far. None if all is exact."""

        def failure(network: Network, priors: Mapping[tuple[int, int], Floats] | None = None) -> Floats:
            return network.solve(priors, independent=independent).mission_failure

        terms = []
        if self.drawn:
            terms.append(1.96 * spread(as_logit(failure(self.network, self.drawn))))
        if self.without:
            logits = as_logit(failure(self.network, self.without))
            terms.append(t_95(self.size - 1) * np.sqrt(len(logits) - 1) * spread(logits))
        if self.extremes:
            high, low = (as_logit(failure(network)) for network in self.extremes)
            terms.append((high - low) / 2)
        if not terms:
            return None
        return around_logit(failure(self.network), np.sqrt(np.nansum(np.square(terms), axis=0)))


def _without_each(voted: VotedPrior, voice: Floats, reduction: str) -> Floats:
    """A level that only the one left out voted on keeps that vote."""
    whole = reduced(pooled_triangles(voted.votes, voice[None]), reduction)
    values = reduced(pooled_triangles(voted.votes, (1 - np.eye(len(voice))) * voice), reduction)
    values = np.where(np.isnan(values), whole, values)
    return ratio(values, values.sum(axis=1, keepdims=True))


def _scaled(mission: Mission, power: float) -> Network:
    pairs = zip(mission.nominal_hep, mission.error_factor, strict=True)
    return Network(replace(mission, nominal_hep=[min(1, hep * factor**power) for hep, factor in pairs]))


def crosses_spar_h_step(mission: Mission) -> bool:
    """Whether three adverse PSFs can hold at once, and give a lower chance of error than two would."""
    if mission.adjustment != "spar-h":
        return False
    cases = {
        (
            hep,
            tuple(
                tuple(level.multiplier for level, p in zip(psf.levels, phase.prior(psf), strict=True) if p)
                for psf in mission.factors
                if psf.acts_on(stage)
            ),
        )
        for stage, hep in zip(mission.stages, mission.nominal_hep, strict=True)
        for phase in mission.phases
    }
    return any(_falls(hep, multipliers) for hep, multipliers in cases)


def _falls(hep: float, multipliers: Sequence[Sequence[float]]) -> bool:
    for third, own in enumerate(multipliers):
        product, adverse = np.ones(1), np.zeros(1)
        for others in (*multipliers[:third], *multipliers[third + 1 :]):
            product = np.outer(product, others).ravel()
            adverse = np.add.outer(adverse, np.greater(others, 1)).ravel()
        two = hep * product[adverse == 2]
        three = np.outer([multiplier for multiplier in own if multiplier > 1], two)
        if (three / (three + 1 - hep) < np.minimum(1, two) - 1e-12).any():
            return True
    return False
