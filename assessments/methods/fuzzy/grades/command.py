"""`concord analyze grades`."""

import argparse
from collections.abc import Iterator, Mapping, Sequence

from assessments.methods.command import FileCommand, columns, paragraph, print_notices, table_of
from assessments.methods.fuzzy.grades import wording
from assessments.methods.fuzzy.grades.result import SubjectFigures, grades_result
from assessments.presenting.figures import figure, percent, score_text
from elicitation.methods.fuzzy.grades_reader import GradesTable, read_grades
from elicitation.structures import Frozen, by
from hra_core import GradeScale, InputError
from hra_core.fuzzy import OPERATORS
from hra_core.grading import midpoints


class ScaleUsed(Frozen):
    operator: str
    scores: Mapping[str, float]
    bands: Mapping[str, float | None]


class LabelledSubject(Frozen):
    membership: Mapping[str, float | None]
    score: float | None
    grade: str | None
    largest: str | None
    coverage: float
    unrated: Sequence[str]
    groups: Mapping[str, Mapping[str, float | None]]
    factor_scores: Mapping[str, float | None]
    points_lost: Mapping[str, float | None]


class GradesFile(Frozen):
    finding: str
    warnings: Sequence[str]
    options: ScaleUsed
    local_weights: Mapping[str, float]
    global_weights: Mapping[str, float]
    distribution: Mapping[str, int]
    subjects: Mapping[str, LabelledSubject]


class GradesCommand(FileCommand[GradesFile]):
    description = "Grade subjects by fuzzy comprehensive evaluation of vote counts or shares."

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        add = parser.add_argument
        add(
            "--operator",
            choices=OPERATORS,
            default="weighted-average",
            help="default: %(default)s; with the others a better vote can lower a score",
        )
        add("--scores", type=float, nargs="+", metavar="N", help="one for each grade, best first")
        add(
            "--grade-order",
            choices=["best-first", "worst-first"],
            help="of the columns, if their names don't say",
        )
        add("--sums", choices=["rescale"], help="read rows of shares that don't add up to 1 or 100")
        bands = parser.add_mutually_exclusive_group()
        bands.add_argument(
            "--bands", type=float, nargs="+", metavar="N", help="where all but the last band start"
        )
        bands.add_argument("--midpoints", action="store_true", help="start bands halfway between the scores")

    def analyze(self, arguments: argparse.Namespace) -> GradesFile:
        table = read_grades(found := table_of(arguments))
        print_notices(found.notes())
        scale = _scale(tuple(table.grades), arguments)
        result = grades_result(table.subjects, table.votes, table.tree, scale, arguments.operator)
        leaves = [table.factors[index] for index in table.tree.leaves]
        return GradesFile(
            finding=wording.about_all(result, scale, leaves),
            warnings=list(wording.warnings(result, arguments.operator)),
            options=ScaleUsed(
                arguments.operator, by(scale.names, scale.scores), by(scale.names, [*scale.floors, None])
            ),
            local_weights=by(table.factors, table.tree.local_weights.tolist()),
            global_weights=by(table.factors, table.tree.global_weights.tolist()),
            distribution=by(scale.names, result.bands),
            subjects={subject.id: _labelled(subject, table, leaves) for subject in result.subjects},
        )

    def describe(self, result: GradesFile) -> Iterator[str]:
        yield paragraph(result.finding)
        yield from (paragraph(f"Warning: {warning}") for warning in result.warnings)
        scores, bands = result.options.scores, result.options.bands
        floors = [floor for floor in bands.values() if floor is not None]
        yield columns(
            ["Subject", "Score", "Grade", "Most votes", *scores],
            (
                [
                    name,
                    score_text(subject.score, floors),
                    subject.grade or f"none ({percent(subject.coverage)} rated)",
                    subject.largest or "–",
                    *(figure(share, 4) for share in subject.membership.values()),
                ]
                for name, subject in result.subjects.items()
            ),
        )
        worth, starts = (", ".join(f"{value:g}" for value in values) for values in (scores.values(), floors))
        yield paragraph(f"Operator: {result.options.operator}. Scores: {worth}. Bands start at: {starts}.")


def _scale(names: tuple[str, ...], arguments: argparse.Namespace) -> GradeScale:
    if names != GradeScale.names and not arguments.scores:
        raise InputError(
            f"The grade columns are {', '.join(names) or 'missing'}, not {', '.join(GradeScale.names)}. "
            "Remove any that is not a grade, or give each its score with --scores, best first."
        )
    scores = tuple(arguments.scores or GradeScale.scores)
    usual = (
        GradeScale.floors if scores == GradeScale.scores and not arguments.midpoints else midpoints(scores)
    )
    return GradeScale(names, scores, tuple(arguments.bands or usual))


def _labelled(subject: SubjectFigures, table: GradesTable, leaves: list[str]) -> LabelledSubject:
    groups = [name for index, name in enumerate(table.factors) if index in table.tree.groups]
    losses = by(leaves, subject.losses)
    return LabelledSubject(
        membership=by(table.grades, subject.membership),
        score=subject.score,
        grade=None if subject.grade is None else table.grades[subject.grade],
        largest=None if subject.largest is None else table.grades[subject.largest],
        coverage=subject.coverage,
        unrated=[leaf for leaf, loss in losses.items() if loss is None],
        groups=by(groups, [by(table.grades, row) for row in subject.group_membership]),
        factor_scores=by(table.factors, subject.factor_scores),
        points_lost=losses,
    )
