"""The assessments that publishing a grades run adds to its subjects' histories."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from assessments.methods.fuzzy.grades.firmness import bands_in
from assessments.methods.fuzzy.grades.snapshot import leaves_of, votes_of
from assessments.models import Assessment, Run
from assessments.presenting.findings import FEW_VOTERS
from assessments.runs.snapshots import digest
from elicitation.studies.tree import paths_of


def assessments_of(run: Run) -> Iterator[Assessment]:
    snapshot, scores = run.snapshot, run.snapshot["scale"]["scores"]
    ids = {str(number): pk for number, pk in run.study.subjects.values_list("number", "pk")}
    leaves, paths = leaves_of(snapshot), paths_of(snapshot["tree"])
    uses = Counter(leaf["name"] for leaf in leaves)
    names = [leaf["name"] if uses[leaf["name"]] == 1 else paths[leaf["key"]] for leaf in leaves]
    basis = digest(
        [{leaf["key"]: leaf["global"] for leaf in leaves}, snapshot["scale"], run.options["operator"]]
    )
    voters = votes_of(snapshot | {"voices": np.ones(len(snapshot["experts"]))}).sum(axis=2)
    are_few = ((voters > 0) & (voters < FEW_VOTERS)).any(axis=1).tolist()
    for subject, has_few_voters in zip(run.result["subjects"], are_few, strict=True):
        if subject["id"] in ids and subject["score"] is not None:
            coverage = subject["coverage"] if subject["grade"] is None else 1
            yield Assessment(
                subject_id=ids[subject["id"]],
                run=run,
                basis=basis,
                date=snapshot["date"],
                span=scores[0] - scores[-1],
                losses={
                    name: loss
                    for name, loss in zip(names, subject["losses"], strict=True)
                    if loss is not None
                },
                has_few_voters=has_few_voters,
                **bands_in(snapshot).grade(subject["score"], subject["interval"], coverage, places=2),
            )
