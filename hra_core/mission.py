"""A phased mission (Sun et al., 2022, after SPAR-H and THERP): what it is made of, and its limits."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from hra_core.arrays import require_choice
from hra_core.errors import InputError

# THERP's α for each level of dependence on the phase before.
ALPHA = {"zero": None, "low": 19, "moderate": 6, "high": 1, "complete": 0}
RULES = ("always", "spar-h")
MOST_PHASES, MOST_STAGES, MOST_COMBINATIONS = 200, 10, 50_000
MOST_ERROR_FACTOR = 1000
# Lets through probabilities that were rounded when they were written down, such as 0.333 three times.
SUM_TOLERANCE = 0.005


@dataclass(frozen=True)
class Level:
    name: str
    multiplier: float
    probability: float


@dataclass(frozen=True)
class Psf:
    """A performance shaping factor. It acts on the named `stages`, or on all of them for None."""

    name: str
    levels: Sequence[Level]
    stages: Sequence[str] | None = None

    def acts_on(self, stage: str) -> bool:
        return self.stages is None or stage in self.stages

    @property
    def best(self) -> Level:
        return min(self.levels, key=lambda level: level.multiplier)


@dataclass(frozen=True)
class Phase:
    """`dependence` is on the phase before. `probabilities` replaces the priors of the PSFs that it names."""

    name: str
    dependence: str = "zero"
    probabilities: Mapping[str, Sequence[float]] = field(default_factory=dict)

    def prior(self, psf: Psf) -> list[float]:
        given = self.probabilities.get(psf.name, [level.probability for level in psf.levels])
        return [probability / math.fsum(given) for probability in given]


@dataclass(frozen=True)
class Mission:
    """Every phase runs all `stages` in order, each with its nominal error probability.

    `adjustment` says when multipliers are kept from pushing a probability past 1 by SPAR-H's formula:
    always, or by SPAR-H's own rule only where three or more are above 1. `error_factor` is empty, or has
    for each stage how many times higher or lower its nominal probability may be (5 to 95%); 1 is exact.
    """

    stages: Sequence[str]
    nominal_hep: Sequence[float]
    factors: Sequence[Psf]
    phases: Sequence[Phase]
    adjustment: Literal["always", "spar-h"] = "always"
    error_factor: Sequence[float] = ()

    def __post_init__(self) -> None:
        require_choice("adjustment", self.adjustment, RULES)
        check_size(len(self.phases), len(self.stages), [len(psf.levels) for psf in self.factors])
        if problems := [*self._stage_problems(), *self._psf_problems(), *self._phase_problems()]:
            raise InputError("\n".join(problems))

    def without_dependence(self) -> "Mission":
        return replace(self, phases=[replace(phase, dependence="zero") for phase in self.phases])

    def with_levels(self, fixed: Mapping[tuple[str, str], str]) -> "Mission":
        """The mission with PSFs set to a level for certain: `fixed[phase, psf]` is the level's name."""
        priors = [dict(phase.probabilities) for phase in self.phases]
        for (phase, psf), level in fixed.items():
            at, factor, chosen = self.locate(phase, psf, level)
            priors[at][psf] = [float(place == chosen) for place in range(len(self.factors[factor].levels))]
        return replace(
            self, phases=[replace(p, probabilities=own) for p, own in zip(self.phases, priors, strict=True)]
        )

    def locate(self, phase: str, psf: str, level: str) -> tuple[int, int, int]:
        factor = place_of(psf, [factor.name for factor in self.factors], "PSF")
        levels = [level.name for level in self.factors[factor].levels]
        return self.phase_at(phase), factor, place_of(level, levels, f"level of {psf}")

    def phase_at(self, name: str) -> int:
        return place_of(name, [phase.name for phase in self.phases], "phase")

    def _stage_problems(self) -> Iterable[str]:
        yield from _naming_problems("stage", self.stages, "The mission")
        if len(self.nominal_hep) != len(self.stages):
            yield (
                f"There are {len(self.stages)} stages but {len(self.nominal_hep)} "
                "nominal error probabilities."
            )
        for stage, hep in zip(self.stages, self.nominal_hep, strict=False):
            if not 0 <= hep <= 1:
                yield f"Stage “{stage}” has the nominal error probability {hep:g}; it must be from 0 to 1."
        if self.error_factor and len(self.error_factor) != len(self.stages):
            yield f"There are {len(self.stages)} stages but {len(self.error_factor)} error factors."
        for stage, factor in zip(self.stages, self.error_factor, strict=False):
            if not 1 <= factor <= MOST_ERROR_FACTOR:
                yield (
                    f"Stage “{stage}” has the error factor {factor:g}; "
                    f"it must be from 1 to {MOST_ERROR_FACTOR}."
                )

    def _psf_problems(self) -> Iterable[str]:
        if self.factors:
            yield from _naming_problems("PSF", [psf.name for psf in self.factors], "The mission")
        for psf in self.factors:
            yield from _naming_problems("level", [level.name for level in psf.levels], f"“{psf.name}”")
            for level in psf.levels:
                if not 1e-6 <= level.multiplier <= 1e6:
                    yield (
                        f"“{psf.name}”, “{level.name}” has the multiplier {level.multiplier:g}; it "
                        "must be from 1e-6 to 1e6."
                    )
            for stage in set(psf.stages or ()) - set(self.stages):
                yield f"“{psf.name}” acts on “{stage}”, which is not a stage."
            if problem := prior_problem([level.probability for level in psf.levels]):
                yield f"“{psf.name}”: {problem}"

    def _phase_problems(self) -> Iterable[str]:
        yield from _naming_problems("phase", [phase.name for phase in self.phases], "The mission")
        sizes = {psf.name: len(psf.levels) for psf in self.factors}
        for phase in self.phases:
            if phase.dependence not in ALPHA:
                yield (
                    f"Phase “{phase.name}” has the dependence “{phase.dependence}”; it must be "
                    f"one of {', '.join(ALPHA)}."
                )
            for name, prior in phase.probabilities.items():
                if name not in sizes:
                    yield f"Phase “{phase.name}” gives probabilities for “{name}”, which is not a PSF."
                elif len(prior) != sizes[name]:
                    yield (
                        f"Phase “{phase.name}” gives {len(prior)} probabilities for the "
                        f"{sizes[name]} levels of “{name}”."
                    )
                elif problem := prior_problem(prior):
                    yield f"Phase “{phase.name}”, “{name}”: {problem}"


def check_size(phases: int, stages: int, levels: Sequence[int]) -> None:
    if phases > MOST_PHASES:
        raise InputError(
            f"That is {phases} phases, and the limit is {MOST_PHASES}. Merge phases or split the mission."
        )
    if stages > MOST_STAGES:
        raise InputError(
            f"That is {stages} stages, and the limit is {MOST_STAGES}. Merge some, or make them phases."
        )
    if math.prod(levels) > MOST_COMBINATIONS or len(levels) > 30:
        raise InputError(
            f"That is {math.prod(levels):,} combinations of the levels of "
            f"{len(levels)} PSFs, and the limit is "
            f"{MOST_COMBINATIONS:,} of 30. Drop the levels that never occur, or merge "
            "those with like multipliers."
        )


def prior_problem(probabilities: Sequence[float]) -> str:
    if not all(0 <= probability <= 1 for probability in probabilities):
        return "each probability must be from 0 to 1."
    if abs((total := math.fsum(probabilities)) - 1) > SUM_TOLERANCE:
        return f"the probabilities add up to {total:.6g}, not 1."
    return ""


def proposed_dependence(*, same_crew: bool, close_in_time: bool, same_place: bool, added_cues: bool) -> str:
    """SPAR-H's tree."""
    if not same_crew:
        return "moderate" if close_in_time else "low"
    if close_in_time:
        return "complete" if same_place else "high"
    return ("low", "moderate", "high")[same_place + (not added_cues)]


def place_of(name: str, names: Sequence[str], kind: str) -> int:
    if name not in names:
        raise InputError(f"“{name}” is not a {kind}. Choose from: {', '.join(names)}.")
    return names.index(name)


def _naming_problems(kind: str, names: Sequence[str], owner: str) -> Iterable[str]:
    if not names:
        yield f"{owner} needs at least one {kind}."
    for name in sorted({name for name in names if names.count(name) > 1}):
        yield f"{owner} has more than one {kind} named “{name}”."
