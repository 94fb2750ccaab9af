"""`concord analyze ahp`."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from fractions import Fraction

from assessments.methods.command import (
    FileCommand,
    columns,
    listed_options,
    paragraph,
    print_notices,
    table_of,
)
from assessments.methods.fuzzy.pairs.result import GroupFigures, group_figures
from assessments.presenting.figures import figure, interval, p_value, percent
from assessments.presenting.findings import agreement_gist, listing
from assessments.runs.firmness import Leading, heaviest_in_words
from assessments.runs.structures import Interval
from elicitation.methods.fuzzy.pairs_reader import read_pairs
from elicitation.structures import Frozen, by, fields_of
from hra_core import AhpOptions, pairs_firmness
from hra_core.ahp import RANDOM_INDEX
from hra_core.contradictions import worst_judgments
from hra_core.intervals import drawable


class WorstAnswer(Frozen):
    first: str
    second: str
    given: float
    suggested: float


class AhpFile(GroupFigures, kw_only=True):
    intervals: Mapping[str, Interval | None]
    lead: Leading
    worst: Mapping[str, Sequence[WorstAnswer]]


class AhpCommand(FileCommand[AhpFile]):
    description = "Derive weights and their consistency from pairwise judgments."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        add = parser.add_argument
        add("--priority", choices=["eigenvector", "geometric"], help="how a matrix becomes weights")
        add("--pooling", choices=["judgments", "weights"], help="what to take the experts' geometric mean of")
        add("--random-index", choices=RANDOM_INDEX, help="the table behind CR (default: %(default)s)")
        add("--max-cr", type=float, metavar="N", help="CR is acceptable below this (default: %(default)s)")
        add("--drop-inconsistent", action="store_true", help="leave out experts whose CR is not acceptable")
        add("--upper-triangle", action="store_true", help="read only the cells above a matrix's diagonal")
        add("--group", metavar="NAME", help="which group of items to analyse, by name or number")
        parser.set_defaults(**asdict(AhpOptions()))

    def analyze(self, arguments: argparse.Namespace) -> AhpFile:
        options = AhpOptions(**{field.name: getattr(arguments, field.name) for field in fields(AhpOptions)})
        arguments.triangle = "upper" if arguments.upper_triangle else ""
        table = read_pairs(found := table_of(arguments))
        print_notices(found.notes())
        result = group_figures(table.items, table.items, table.experts, table.ratios, options)
        worst = {
            expert: [
                WorstAnswer(
                    table.items[misfit.first], table.items[misfit.second], misfit.given, misfit.suggested
                )
                for misfit in worst_judgments(ratios)
            ]
            for expert, ratios in zip(table.experts, table.ratios, strict=True)
            if (result.judged_cr_of(expert) or 0) >= options.max_cr
        }
        firm = pairs_firmness(table.ratios, options=options)
        intervals, lead = by(table.items, drawable(firm.intervals)), Leading.of(firm, table.items)
        return AhpFile(**fields_of(result), worst=worst, intervals=intervals, lead=lead)

    def describe(self, result: AhpFile) -> Iterator[str]:
        verdict = "are consistent" if result.acceptable else "contradict each other"
        adjusted = f", or {figure(result.cr_adjusted)} allowing for the blanks" * bool(result.filled)
        yield paragraph(
            "Consistency cannot be judged: the answers only just link the items, so none can contradict."
            if result.cr_adjusted is None
            else f"The judgments {verdict}: CR = {figure(result.cr)}{adjusted}, against a limit of "
            f"{result.options.max_cr:g} (λmax = {figure(result.lambda_max)}, CI "
            f"= {figure(result.ci)})."
        )
        if len(result.experts) > 1 and (test := result.agreement):
            yield paragraph(
                f"{agreement_gist(test.satisfactory, len(result.experts))} W = {figure(test.w)}, "
                f"{p_value(test.p)}. "
                + "The weights are provisional. " * result.lacks_agreement
                + heaviest_in_words(result.weights, by(result.items, result.items), result.lead, figure)
            )
        if result.filled:
            pairs = listing([" with ".join(pair) for pair in result.filled])
            yield paragraph(f"Warning: CR is a lower bound, because blank pairs were inferred: {pairs}.")
        ranked = sorted(result.weights.items(), key=lambda entry: -entry[1])
        yield columns(
            ["Item", "Weight", "95% interval"],
            ([item, figure(weight, 4), interval(result.intervals[item], 4)] for item, weight in ranked),
        )
        if len(result.experts) > 1:
            yield f"Consensus among the experts: {percent(result.consensus)}."
            yield columns(
                ["Expert", "CR, allowing for blanks", "Counted"],
                (
                    [e, figure(cr), "no" if e in result.left_out else "yes"]
                    for e, cr in result.own_cr_adjusted.items()
                ),
            )
        for expert, misfits in result.worst.items():
            yield f"{expert}'s answers that fit worst:" + "".join(
                f"\n  {m.first} over {m.second}: {_step(m.given)}, where the rest "
                f"suggest {_step(m.suggested)}"
                for m in misfits
            )
        yield paragraph(f"Options: {listed_options(result.options)}.")


def _step(ratio: float) -> Fraction:
    return Fraction(ratio).limit_denominator(100)
