"""`concord analyze index`."""

import argparse
from collections.abc import Iterator, Mapping

from assessments.methods.command import FileCommand, columns, paragraph, print_notices, table_of
from assessments.methods.index.result import IndexFigures, index_figures
from assessments.presenting.figures import figure
from assessments.presenting.findings import listing
from elicitation.methods.index.reader import check_times, criteria_columns
from elicitation.structures import Frozen, by, load
from elicitation.tables.measurements import read_measurements
from hra_core import CRITERIA, InputError, Operator


class IndexWeights(Frozen):
    weights: Mapping[str, float]


class IndexFile(Frozen):
    options: IndexWeights
    subjects: Mapping[str, IndexFigures]


class IndexCommand(FileCommand[IndexFile]):
    description = "Give operators their positions on five criteria, and their complex reliability index."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        meaning = f"the weights of {listing(CRITERIA).lower()} (default: equal)"
        parser.add_argument("--weights", metavar="A,B,C,D,E", help=meaning)
        parser.add_argument(
            "--first", choices=["day", "month"], help="what comes first in dates like 01/02/2026"
        )

    def analyze(self, arguments: argparse.Namespace) -> IndexFile:
        try:
            weights = list(by(CRITERIA, map(float, (arguments.weights or "1,1,1,1,1").split(","))).values())
        except ValueError:
            raise InputError(
                f"--weights is “{arguments.weights}”; give five numbers, such as 3,5,4,1,2."
            ) from None
        rows = read_measurements(table := table_of(arguments), criteria_columns(), check_times, dated=False)
        notices = table.notes()
        operators = [(row, load(row.values, Operator)) for row in rows]
        notices += [
            f"{row.subject} is not over the time limit, so “Late only at times” changes nothing."
            for row, operator in operators
            if operator.late_only_at_times and operator.response_time <= operator.time_limit
        ]
        print_notices(
            notices if arguments.weights else [*notices, "No --weights were given, so they are equal."]
        )
        return IndexFile(
            IndexWeights(by(CRITERIA, weights)),
            {
                f"{row.subject}, {row.date}" if row.date else row.subject: index_figures(operator, weights)
                for row, operator in operators
            },
        )

    def describe(self, result: IndexFile) -> Iterator[str]:
        subjects = result.subjects.items()
        yield columns(
            ["Subject", "Index", *CRITERIA, "Best next step"],
            (
                [name, figure(s.index), *map(str, s.positions.values()), s.next_step or "–"]
                for name, s in subjects
            ),
        )
        for name, subject in subjects:
            if subject.critical:
                yield paragraph(f"Warning: {name} is at position 1 or 2 in {listing(subject.critical)}.")
        weights = ", ".join(f"{weight:g}" for weight in result.options.weights.values())
        yield paragraph(f"Weights: {weights}. The index runs from 0.2 to 1, and is not a probability.")
