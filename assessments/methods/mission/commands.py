"""`concord analyze probabilities` and `concord analyze mission`."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from assessments.methods.command import FileCommand, columns, paragraph, print_notices, table_of
from assessments.methods.mission.result import gains, growth, mission_result, verdict
from assessments.methods.mission.votes import vote_warnings, votes_result
from assessments.methods.mission.xdsl import TOOLS, to_xdsl
from assessments.presenting.figures import percent, probability, reliability
from elicitation.methods.mission.mission_reader import read_mission
from elicitation.methods.mission.votes_reader import read_votes
from elicitation.structures import by
from elicitation.tables.reading import read_file
from hra_core import SEVEN_GRADES, InputError, Mission, diagnose
from hra_core.mission import RULES
from hra_core.triangles import REDUCTIONS


class ProbabilitiesCommand(FileCommand):
    description = "Pool seven-grade fuzzy votes into probabilities."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        meaning = "how a triangle becomes one value (default: %(default)s, which is (l + 2b + u)/4)"
        parser.add_argument("--reduction", choices=REDUCTIONS, default="mean-area", help=meaning)

    def analyze(self, arguments: argparse.Namespace) -> dict[str, Any]:
        table = read_votes(table_of(arguments))
        print_notices(table.notices)
        events, experts = table.events, table.experts
        pooled = {
            event: votes_result(
                list(states.values()), experts, list(SEVEN_GRADES.items()), arguments.reduction
            )
            for event, states in events.items()
        }
        return {
            "options": {"reduction": arguments.reduction},
            "experts": experts,
            **{
                part: {event: by(events[event], result[part]) for event, result in pooled.items()}
                for part in ("probabilities", "triangles", "values", "grades")
            },
            "warnings": [
                warning
                for event, result in pooled.items()
                for warning in vote_warnings(event, list(events[event]), result, by(experts, experts))
            ],
        }

    def describe(self, result: dict[str, Any]) -> Iterator[str]:
        for event, states in result["probabilities"].items():
            yield columns(
                [event, "Probability", "Lowest", "Best", "Highest", "In words"],
                (
                    [
                        state,
                        "no data" if p is None else probability(p),
                        *map(probability, result["triangles"][event][state] or [None] * 3),
                        result["grades"][event][state] or "–",
                    ]
                    for state, p in states.items()
                ),
            )
        yield from (paragraph(f"Warning: {warning}") for warning in result["warnings"])
        yield f"{len(result['experts'])} experts. Reduction: {result['options']['reduction']}."


class MissionCommand(FileCommand):
    description = "Solve a phased mission's Bayesian network."
    formats = "a mission in TOML"

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        meaning = "damp large multipliers always (the default), or only from three adverse PSFs"
        parser.add_argument("--adjustment", choices=RULES, default="always", help=meaning)
        for tool, name in TOOLS.items():
            parser.add_argument(
                f"--xdsl-{tool}", type=Path, metavar="FILE", help=f"also write the network for {name}"
            )

    def analyze(self, arguments: argparse.Namespace) -> dict[str, Any]:
        file = read_mission(
            read_file(arguments.file), encoding=arguments.encoding, adjustment=arguments.adjustment
        )
        print_notices(file.notices)
        mission = file.mission
        solved = mission_result(mission)
        result = {
            "name": file.name,
            "finding": verdict(mission, solved),
            "options": {"adjustment": mission.adjustment},
            **_labelled(mission, solved),
            "independent": _labelled(mission, solved["independent"]),
            "gains": gains(mission, solved["mission_failure"][-1], solved["failure_if_best"]),
        }
        diagnosis = diagnose(mission, file.evidence) if file.evidence else None
        result["evidence_probability"] = diagnosis and diagnosis.probability
        for at, phase in enumerate(mission.phases):
            priors = [phase.prior(psf) for psf in mission.factors]
            parts: dict[str, Any] = {"prior": priors}
            if diagnosis:
                parts["posterior"] = after = diagnosis.posterior[at]
                parts["growth"] = [list(map(growth, *pair)) for pair in zip(priors, after, strict=True)]
            for part, rows in parts.items():
                result["phases"][phase.name][part] = {
                    psf.name: by([level.name for level in psf.levels], row)
                    for psf, row in zip(mission.factors, rows, strict=True)
                }
        for tool in TOOLS:
            try:
                if path := getattr(arguments, f"xdsl_{tool}"):
                    path.write_bytes(to_xdsl(mission, file.name, tool))
            except OSError as error:
                raise InputError(f"{path} cannot be written: {error.strerror}.") from None
        return result

    def describe(self, result: dict[str, Any]) -> Iterator[str]:
        phases = result["phases"]
        yield paragraph(result["finding"])
        yield (
            "Without dependence its reliability would be "
            f"{reliability(result['independent']['mission_failure'])}."
        )
        yield columns(
            ["Reliability", *next(iter(phases.values()))["failure"], "Mission so far"],
            (
                [name, *map(reliability, [*p["failure"].values(), p["mission_failure"]])]
                for name, p in phases.items()
            ),
        )
        yield columns(
            ["PSF at its best level", "Reliability", "Failures avoided"],
            (
                [f"{g['psf']}: {g['level']}", reliability(g["failure"]), percent(g["share"])]
                for g in result["gains"]
            ),
        )
        if result["evidence_probability"] is not None:
            yield columns(
                ["Given the diagnosis, more likely", "Prior", "Posterior", "Growth"],
                (
                    [
                        f"{name}: {psf} {level}",
                        probability(p["prior"][psf][level]),
                        probability(p["posterior"][psf][level]),
                        f"{rise:+.0%}",
                    ]
                    for name, p in phases.items()
                    for psf, levels in p["growth"].items()
                    for level, rise in levels.items()
                    if rise and rise > 1e-9
                ),
            )
        yield f"Adjustment: {result['options']['adjustment']}."


def _labelled(mission: Mission, solved: dict[str, Any]) -> dict[str, Any]:
    return {
        "mission_reliability": solved["mission_reliability"][-1],
        "mission_failure": solved["mission_failure"][-1],
        "phases": {
            phase.name: {
                "reliability": by(mission.stages, solved["stage_reliability"][at]),
                "failure": by(mission.stages, solved["stage_failure"][at]),
                "mission_reliability": solved["mission_reliability"][at],
                "mission_failure": solved["mission_failure"][at],
            }
            for at, phase in enumerate(mission.phases)
        },
    }
