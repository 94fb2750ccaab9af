"""`concord analyze estimates`, `spar-h` and `heart`."""

import argparse
from collections.abc import Iterator

from assessments.methods.command import FileCommand, columns, finding_paragraphs, print_notices, table_of
from assessments.methods.tasks import wording
from assessments.methods.tasks.result import TasksResult, Way, pool_tasks
from assessments.presenting.figures import figure, probability
from assessments.presenting.findings import Finding
from elicitation.methods.tasks.reader import read_worksheets
from elicitation.methods.tasks.slots import Sheet
from elicitation.rules import limits
from elicitation.rules.labels import Labels
from elicitation.structures import by
from hra_core import InputError
from hra_core.heart import HeartTable
from hra_core.spar_h import ADJUSTMENTS, SparHTable


class EstimatesCommand(FileCommand[TasksResult]):
    description = "Pool experts' low, best and high error probabilities of tasks."

    def way(self, arguments: argparse.Namespace) -> Way:
        return Way("estimates")

    def analyze(self, arguments: argparse.Namespace) -> TasksResult:
        way, table, experts, tasks = self.way(arguments), table_of(arguments), Labels(), Labels()
        given: dict[tuple[int, int], Sheet] = {
            (tasks(own.task), experts(own.given.expert.name or "Expert")): own.sheet
            for own in read_worksheets(table, way.name)
        }
        if len(experts.names) > limits.EXPERTS:
            raise InputError(f"A panel can have at most {limits.EXPERTS} experts.")
        print_notices(table.notes())
        sheets = {
            task: [given.get((at, expert), {}) for expert in range(len(experts.names))]
            for at, task in enumerate(tasks.names)
        }
        return TasksResult(way, pool_tasks(way, sheets, experts.names, None))

    def describe(self, result: TasksResult) -> Iterator[str]:
        rows = wording.ranked(result.tasks, by(result.tasks, result.tasks))
        experts = {expert: expert for row in rows for expert in row.own.by_expert}
        yield from finding_paragraphs(Finding(wording.headline(rows), list(wording.warnings(rows, experts))))
        yield columns(
            ["Task", "HEP", "5%", "Median", "95%", "Error factor", "Experts"],
            (
                [
                    name,
                    *map(probability, (own.hep, own.p05, own.median, own.p95)),
                    figure(own.error_factor, 1),
                    str(len(own.by_expert)),
                ]
                for _key, name, own in rows
            ),
        )
        if remedies := [(row, remedy) for row in rows for remedy in row.own.remedies[:1]]:
            yield columns(
                ["What would help most", "Now", "Then"],
                (
                    [f"{row.name}: {own.name}", probability(row.own.hep), probability(own.hep)]
                    for row, own in remedies
                ),
            )


class SparHCommand(EstimatesCommand):
    description = "Pool experts' SPAR-H worksheets into error probabilities of tasks."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "--adjust",
            choices=ADJUSTMENTS,
            default="spar-h",
            help="when to keep a part below 1 by NC/(N(C − 1) + 1) (default: with three adverse factors)",
        )

    def way(self, arguments: argparse.Namespace) -> Way:
        return Way("spar-h", arguments.adjust, spar_h=SparHTable())


class HeartCommand(EstimatesCommand):
    description = "Pool experts' HEART worksheets into error probabilities of tasks."

    def way(self, arguments: argparse.Namespace) -> Way:
        return Way("heart", heart=HeartTable())
