"""`concord analyze marks`."""

import argparse
from collections.abc import Iterator, Mapping
from dataclasses import replace

from assessments.methods.command import (
    FileCommand,
    columns,
    finding_paragraphs,
    listed_options,
    paragraph,
    print_notices,
    table_of,
)
from assessments.methods.linear import wording
from assessments.methods.linear.result import MarksFigures, marks_figures
from assessments.presenting.figures import figure, interval, p_value
from assessments.runs.firmness import Leading
from assessments.runs.structures import Interval
from elicitation.methods.linear.reader import Scale, read_marks
from elicitation.structures import by, fields_of
from hra_core import MarksOptions, marks_firmness
from hra_core.concordance import Concordance
from hra_core.intervals import drawable

OPTIONS = (
    ("lowest", float, "the lowest mark on the scale"),
    ("highest", float, "the highest mark on the scale"),
    ("min_w", float, "agreement needs W above this"),
    ("alpha", float, "agreement needs the permutation p below this"),
    ("tolerance", float, "stop when no weight moves by more than this divided by the number of factors"),
    ("max_iterations", int, "stop after this many iterations at the latest"),
    ("draws", int, "shuffles for the permutation test where it is not exact"),
    ("seed", int, "seed for those shuffles, and for the intervals"),
)


class MarksFile(MarksFigures, kw_only=True):
    intervals: Mapping[str, Interval | None]
    lead: Leading


class MarksCommand(FileCommand[MarksFile]):
    description = "Test experts' agreement on their marks and derive the linear reliability model."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--experts-in", choices=["rows", "columns"], help="if the labels don't say")
        parser.add_argument("--direction", choices=["high", "low", "ranks"], help="which marks matter most")
        parser.add_argument(
            "--ranks",
            dest="direction",
            action="store_const",
            const="ranks",
            help="read ranks, where 1 matters most",
        )
        for name, kind, meaning in OPTIONS:
            parser.add_argument(
                "--" + name.replace("_", "-"),
                type=kind,
                default=getattr(MarksOptions, name),
                metavar="N",
                help=f"{meaning} (default: %(default)s)",
            )

    def analyze(self, arguments: argparse.Namespace) -> MarksFile:
        options = MarksOptions(**{name: getattr(arguments, name) for name, _, _ in OPTIONS})
        table = read_marks(found := table_of(arguments), Scale(options.lowest, options.highest))
        print_notices(found.notes())
        options = replace(options, lowest=table.scale.lowest, highest=table.scale.highest)
        firm = marks_firmness(table.marks, options=options, seed=options.seed)
        return MarksFile(
            **fields_of(marks_figures(table.factors, table.experts, table.marks, options)),
            intervals=by(table.factors, drawable(firm.intervals)),
            lead=Leading.of(firm, table.factors),
        )

    def describe(self, result: MarksFile) -> Iterator[str]:
        factors = {name: name for name in result.factors}
        experts = {name: name for name in result.experts}
        symbols, ranked = result.symbols, result.model
        yield from finding_paragraphs(wording.finding(result, result.lead, factors, experts))
        yield paragraph("P = " + " + ".join(f"{figure(result.weights[f])}·F{symbols[f]}" for f in ranked))
        yield columns(
            ["Factor", "Weight", "95% interval", "Group mark", "Mean", "SD"],
            (
                [
                    f"F{symbols[factor]} {factor}",
                    figure(result.weights[factor]),
                    interval(result.intervals[factor]),
                    figure(result.group_marks[factor], 2),
                    figure(result.spread[factor].mean, 2),
                    figure(result.spread[factor].sd, 2),
                ]
                for factor in ranked
            ),
        )
        if not result.concordance.undefined:
            yield "\n".join(_tests(result.concordance))
        yield columns(
            ["Expert", "Closeness", "Competence", "Correlation with others"],
            (
                [
                    e,
                    *(
                        figure(by_expert[e], 2)
                        for by_expert in (result.closeness, result.competence, result.correlations)
                    ),
                ]
                for e in experts
            ),
        )
        yield paragraph(
            " ".join(wording.causes(result, factors, experts))
            + " Closeness to the panel is not accuracy, and the papers' competence can reward dissent."
            " P is an index for normal operation, not a probability."
        )
        yield paragraph(
            f"{len(factors)} factors, {len(experts)} experts, {result.iterations} iterations. "
            f"Options: {listed_options(result.options)}."
        )


def _tests(test: Concordance) -> Iterator[str]:
    how = f"{test.draws} draws" if test.draws else "exact"
    yield f"Kendall's W       {figure(test.w)} (S = {test.s:.12g}, T = {test.ties:.12g})"
    yield f"Permutation test  {p_value(test.p_permutation)} ({how})"
    yield (
        f"χ² test           {figure(test.chi2, 2)} on {test.df} df, {p_value(test.p_chi2)} "
        f"(critical value {figure(test.chi2_critical, 2)})"
    )
    yield f"Papers' variant   W = {figure(test.savic_w)} on {test.savic_df} df"
