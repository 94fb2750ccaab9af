"""The assessments that publishing a grades run adds to its subjects' histories."""

from collections import Counter
from collections.abc import Iterator

from assessments.methods.fuzzy.grades.structures import GradesOutcome, as_graded
from assessments.models import Assessment
from assessments.presenting.visibility import FEW_VOTERS
from assessments.runs.snapshots import digest
from elicitation.studies.tree import paths_of


def assessments_of(outcome: GradesOutcome) -> Iterator[Assessment]:
    run, snapshot, scores = outcome.run, outcome.snapshot, outcome.snapshot.scale.scores
    ids = {str(number): pk for number, pk in run.study.subjects.values_list("number", "pk")}
    leaves, paths = snapshot.leaves, paths_of(snapshot.tree)
    uses = Counter(leaf.name for leaf in leaves)
    names = [leaf.name if uses[leaf.name] == 1 else paths[leaf.key] for leaf in leaves]
    model = [{leaf.key: leaf.overall for leaf in leaves}, snapshot.scale, outcome.options.operator]
    basis = digest(model + ["adjusted"] * outcome.options.grade_on_adjusted)
    voters = snapshot.votes([1] * len(snapshot.experts)).sum(axis=2)
    are_few = ((voters > 0) & (voters < FEW_VOTERS)).any(axis=1).tolist()
    for subject, has_few_voters in zip(as_graded(outcome).subjects, are_few, strict=True):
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
                    has_few_voters=has_few_voters,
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
