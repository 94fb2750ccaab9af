"""The assessments that publishing a grades run adds to its subjects' histories."""

from collections.abc import Iterator

from assessments.methods.fuzzy.grades.structures import GradesOutcome, as_graded
from assessments.models import Assessment
from assessments.presenting.visibility import FEW_VOTERS
from assessments.runs.snapshots import digest
from elicitation.studies.tree import leaf_names


def assessments_of(outcome: GradesOutcome) -> Iterator[Assessment]:
    run, snapshot, scores = outcome.run, outcome.snapshot, outcome.snapshot.scale.scores
    ids = {str(number): pk for number, pk in run.study.subjects.values_list("number", "pk")}
    leaves, names = snapshot.leaves, list(leaf_names(snapshot.tree).values())
    model = [{leaf.key: leaf.overall for leaf in leaves}, snapshot.scale, outcome.options.operator]
    basis = digest(model + ["adjusted"] * outcome.options.grade_on_adjusted)
    for subject in as_graded(outcome).subjects:
        if subject.id in ids and subject.score is not None:
            coverage = subject.coverage if subject.grade is None else 1
            yield snapshot.bands.graded(
                Assessment(
                    subject_id=ids[subject.id],
                    run=run,
                    basis=basis,
                    date=snapshot.date,
                    span=scores[0] - scores[-1],
                    losses={
                        name: loss
                        for name, loss in zip(names, subject.losses, strict=True)
                        if loss is not None
                    },
                    has_few_voters=snapshot.fewest_votes[subject.id] < FEW_VOTERS,
                    score=subject.score,
                    interval=subject.interval,
                    coverage=coverage,
                    adjusted=subject.adjusted,
                    error=subject.error,
                    circle=subject.circle,
                    costliest=[names[at] for at in subject.costliest],
                ),
                places=2,
            )
