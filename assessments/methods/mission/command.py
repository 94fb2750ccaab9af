"""`concord analyze mission`."""

import argparse
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import msgspec
from msgspec import UNSET, UnsetType

from assessments.methods.command import FileCommand, columns, paragraph, print_notices
from assessments.methods.mission.result import (
    Gain,
    Solved,
    gains,
    growth,
    mission_figures,
    step_warnings,
    verdict,
)
from assessments.methods.mission.xdsl import TOOLS, to_xdsl
from assessments.presenting.figures import percent, probability, reliability
from assessments.runs.structures import Interval
from elicitation.methods.mission.mission_reader import read_mission
from elicitation.structures import Frozen, by
from elicitation.tables.reading import read_file
from hra_core import Diagnosis, InputError, Mission, diagnose
from hra_core.mission import RULES
from hra_core.mission_doubt import MissionDoubt
from hra_core.network import Network

T = TypeVar("T")
# By PSF, and then by level.
ByLevel = Mapping[str, Mapping[str, T]]


class PhaseFigures(Frozen):
    """By stage, and then for the mission so far. A file with a diagnosis gives `posterior` and `growth`."""

    reliability: Mapping[str, float]
    failure: Mapping[str, float]
    mission_reliability: float
    mission_failure: float
    prior: ByLevel[float] | UnsetType = UNSET
    posterior: ByLevel[float] | UnsetType = UNSET
    growth: ByLevel[float | None] | UnsetType = UNSET


class Labelled(Frozen):
    mission_reliability: float
    mission_failure: float
    phases: Mapping[str, PhaseFigures]


class Adjusted(Frozen):
    adjustment: str


class MissionReport(Labelled):
    """`interval` is on `mission_failure`, and comes from the error factors."""

    name: str
    finding: str
    options: Adjusted
    independent: Labelled
    gains: Sequence[Gain]
    evidence_probability: float | None
    interval: Interval | None
    warnings: Sequence[str]


class MissionCommand(FileCommand[MissionReport]):
    description = "Solve a phased mission's Bayesian network."
    formats = "a mission in TOML"

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        meaning = "damp large multipliers always (the default), or only from three adverse PSFs"
        parser.add_argument("--adjustment", choices=RULES, default="always", help=meaning)
        for tool, name in TOOLS.items():
            parser.add_argument(
                f"--xdsl-{tool}", type=Path, metavar="FILE", help=f"also write the network for {name}"
            )

    def analyze(self, arguments: argparse.Namespace) -> MissionReport:
        file = read_mission(
            read_file(arguments.file), encoding=arguments.encoding, adjustment=arguments.adjustment
        )
        print_notices(file.notices)
        mission = file.mission
        solved, diagnosis = (
            mission_figures(MissionDoubt(Network(mission))),
            diagnose(mission, file.evidence) if file.evidence else None,
        )
        whole = _labelled(mission, solved)
        for tool in TOOLS:
            try:
                if path := getattr(arguments, f"xdsl_{tool}"):
                    path.write_bytes(to_xdsl(mission, file.name, tool))
            except OSError as error:
                raise InputError(f"{path} cannot be written: {error.strerror}.") from None
        return MissionReport(
            whole.mission_reliability,
            whole.mission_failure,
            {
                name: _with_levels(mission, at, own, diagnosis)
                for at, (name, own) in enumerate(whole.phases.items())
            },
            name=file.name,
            finding=verdict(mission, solved),
            options=Adjusted(mission.adjustment),
            independent=_labelled(mission, solved.independent),
            gains=gains(mission, whole.mission_failure, solved.failure_if_best),
            evidence_probability=diagnosis.probability if diagnosis else None,
            interval=solved.interval[-1] if solved.interval else None,
            warnings=step_warnings(mission),
        )

    def describe(self, result: MissionReport) -> Iterator[str]:
        phases = result.phases
        yield paragraph(result.finding)
        yield from (paragraph(f"Warning: {warning}") for warning in result.warnings)
        yield columns(
            ["Reliability", *next(iter(phases.values())).failure, "Mission so far"],
            (
                [name, *map(reliability, [*p.failure.values(), p.mission_failure])]
                for name, p in phases.items()
            ),
        )
        yield columns(
            ["PSF at its best level", "Reliability", "Failures avoided"],
            ([f"{g.psf}: {g.level}", reliability(g.failure), percent(g.share)] for g in result.gains),
        )
        if result.evidence_probability is not None:
            yield columns(
                ["Given the diagnosis, more likely", "Prior", "Posterior", "Growth"],
                (
                    [
                        f"{name}: {psf} {level}",
                        probability(p.prior[psf][level]),
                        probability(p.posterior[psf][level]),
                        f"{rise:+.0%}",
                    ]
                    for name, p in phases.items()
                    if p.prior and p.posterior and p.growth
                    for psf, levels in p.growth.items()
                    for level, rise in levels.items()
                    if rise and rise > 1e-9
                ),
            )
        yield f"Adjustment: {result.options.adjustment}."


def _labelled(mission: Mission, solved: Solved) -> Labelled:
    phases = {
        phase.name: PhaseFigures(
            by(mission.stages, solved.stage_reliability[at]),
            by(mission.stages, solved.stage_failure[at]),
            solved.mission_reliability[at],
            solved.mission_failure[at],
        )
        for at, phase in enumerate(mission.phases)
    }
    return Labelled(solved.mission_reliability[-1], solved.mission_failure[-1], phases)


def _with_levels(mission: Mission, at: int, phase: PhaseFigures, diagnosis: Diagnosis | None) -> PhaseFigures:
    def by_level(rows: Iterable[Iterable[T]]) -> ByLevel[T]:
        return {
            psf.name: by([level.name for level in psf.levels], row)
            for psf, row in zip(mission.factors, rows, strict=True)
        }

    priors = [mission.phases[at].prior(psf) for psf in mission.factors]
    phase = msgspec.structs.replace(phase, prior=by_level(priors))
    if not diagnosis:
        return phase
    rises = (map(growth, *pair) for pair in zip(priors, diagnosis.posterior[at], strict=True))
    return msgspec.structs.replace(phase, posterior=by_level(diagnosis.posterior[at]), growth=by_level(rises))
