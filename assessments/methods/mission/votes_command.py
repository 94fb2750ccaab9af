"""`concord analyze probabilities`."""

import argparse
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from assessments.methods.command import FileCommand, columns, paragraph, print_notices, table_of
from assessments.methods.mission.votes import (
    EventVotes,
    lowest_grade_warning,
    on_lowest_grade,
    vote_warnings,
    votes_result,
)
from assessments.presenting.figures import probability
from assessments.presenting.findings import listing
from elicitation.methods.mission.votes_reader import read_votes
from elicitation.structures import Frozen, by
from hra_core import SEVEN_GRADES
from hra_core.triangles import REDUCTIONS, Reduction

T = TypeVar("T")


class Reduced(Frozen):
    reduction: Reduction


class VotesFile(Frozen):
    """By event, and then by state."""

    options: Reduced
    experts: Sequence[str]
    probabilities: Mapping[str, Mapping[str, float | None]]
    triangles: Mapping[str, Mapping[str, Sequence[float] | None]]
    values: Mapping[str, Mapping[str, float | None]]
    grades: Mapping[str, Mapping[str, str | None]]
    warnings: Sequence[str]
    if_zero: Mapping[str, Mapping[str, float]]


class ProbabilitiesCommand(FileCommand[VotesFile]):
    description = "Pool seven-grade fuzzy votes into probabilities."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        meaning = "how a triangle becomes one value (default: %(default)s, which is (l + 2b + u)/4)"
        parser.add_argument("--reduction", choices=REDUCTIONS, default="mean-area", help=meaning)

    def analyze(self, arguments: argparse.Namespace) -> VotesFile:
        table = read_votes(found := table_of(arguments))
        print_notices(found.notes())
        events, experts = table.events, table.experts
        pooled = {
            event: votes_result(
                list(states.values()), experts, list(SEVEN_GRADES.items()), arguments.reduction
            )
            for event, states in events.items()
        }

        def labelled(part: Callable[[EventVotes], Sequence[T]]) -> dict[str, dict[str, T]]:
            return {event: by(events[event], part(votes)) for event, votes in pooled.items()}

        return VotesFile(
            options=Reduced(arguments.reduction),
            experts=experts,
            probabilities=labelled(lambda votes: votes.probabilities),
            triangles=labelled(lambda votes: votes.triangles),
            values=labelled(lambda votes: votes.values),
            grades=labelled(lambda votes: votes.grades),
            warnings=[
                warning
                for event, result in pooled.items()
                for warning in _warnings(event, list(events[event]), result, experts)
            ],
            if_zero={e: by(events[e], votes.if_zero) for e, votes in pooled.items() if votes.if_zero},
        )

    def describe(self, result: VotesFile) -> Iterator[str]:
        for event, states in result.probabilities.items():
            yield columns(
                [event, "Probability", "Lowest", "Best", "Highest", "In words"],
                (
                    [
                        state,
                        "no data" if p is None else probability(p),
                        *map(probability, result.triangles[event][state] or (None, None, None)),
                        result.grades[event][state] or "–",
                    ]
                    for state, p in states.items()
                ),
            )
        yield from (paragraph(f"Warning: {warning}") for warning in result.warnings)
        yield f"{len(result.experts)} experts. Reduction: {result.options.reduction}."


def _warnings(event: str, states: Sequence[str], votes: EventVotes, experts: Sequence[str]) -> Iterator[str]:
    if low := on_lowest_grade(states, votes):
        moved = [
            f"{s} would be {probability(p)}" for s, p in zip(states, votes.if_zero, strict=False) if s in low
        ]
        yield lowest_grade_warning(f"{event}: {listing(low)}", votes.floor, listing(moved))

    yield from vote_warnings(event, states, votes, by(experts, experts))
