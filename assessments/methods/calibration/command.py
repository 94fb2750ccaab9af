"""`concord analyze calibration`."""

import argparse
from collections.abc import Iterator

from assessments.methods.calibration.result import (
    CalibrationResult,
    PoolFigures,
    calibration_finding,
    calibration_result,
    worth,
)
from assessments.methods.command import FileCommand, columns, finding_paragraphs, print_notices, table_of
from assessments.presenting.figures import figure, probability, quantity
from elicitation.methods.calibration.reader import headings_of, read_calibration
from elicitation.structures import by
from hra_core.calibration import Score


class CalibrationCommand(FileCommand[CalibrationResult]):
    description = "Score and weigh experts by Cooke's classical model."

    def analyze(self, arguments: argparse.Namespace) -> CalibrationResult:
        table = read_calibration(found := table_of(arguments))
        print_notices(found.notes())
        texts, truths, scales = zip(*((q.text, q.true, bool(q.is_log)) for q in table.questions), strict=True)
        return calibration_result(table.experts, texts, table.quantiles, truths, scales, table.percents)

    def describe(self, result: CalibrationResult) -> Iterator[str]:
        yield from finding_paragraphs(calibration_finding(result, by(result.experts, result.experts)))
        scores: list[tuple[str, Score | PoolFigures]] = [
            *result.experts.items(),
            ("Pool, performance weights", result.pooled.performance),
            ("Pool, equal weights", result.pooled.equal),
            *([("Pool, no cut-off", result.pooled.uncut)] if result.pooled.uncut else []),
        ]
        yield columns(
            ["Expert", "Calibration", "Information", "Weight", "No cut-off", "Left-out score"],
            (
                [
                    name,
                    probability(s.calibration),
                    figure(s.information),
                    figure(result.weights.get(name)),
                    figure(result.uncut_weights.get(name)),
                    probability(worth(s.left_out) if isinstance(s, PoolFigures) and s.left_out else None),
                ]
                for name, s in scores
            ),
        )
        yield columns(
            ["Pooled by performance", *headings_of(result.percents), "True value"],
            (
                [question, *map(quantity, [*values, result.true_values[question]])]
                for question, values in result.pooled.performance.quantiles.items()
            ),
        )
