"""The analysis of a workplace round."""

from django.utils.translation import gettext_lazy as _

from assessments.methods.index.workplace.description import WorkplaceOutcome, describe, ratings_in
from assessments.methods.index.workplace.result import WorkplaceResult, WorkplaceSnapshot, rated
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Correction
from assessments.runs.publishing import published_run
from assessments.runs.snapshots import submitted_answers
from assessments.runs.structures import Options
from elicitation.methods.index.workplace import Workplace
from elicitation.models import Round, Study
from elicitation.structures import Frozen, fields_of


class WorkplaceAnalysis(Analysis[WorkplaceSnapshot, Options, WorkplaceResult]):
    title = _("Workplace ratings")
    method = _(
        "The experts marked each workplace from 0 to 10 on five conditions and three principles. Its rating "
        "is the mean of the two groups' mean marks, and sets its position, from 1 to 5, in the complex "
        "index."
    )
    checks = _(
        "The intervals show how far the experts differ, and come from drawing the panel again from its "
        "experts. This method has no test of agreement or of one expert's consistency."
    )
    limits = _(
        "All requirements in a group count alike, so a good mark can hide a bad one. The ratings are "
        "judgments, not ergonomic measurements."
    )
    sources = ("savic-1998",)
    corrections = (Correction(_("the intervals, which were too narrow"), ["workplaces.*.interval"]),)

    def snapshot(self, study: Study, round_: Round | None, options: Options) -> WorkplaceSnapshot:
        assert round_
        asked = Workplace.of(round_)
        return WorkplaceSnapshot(
            workplaces=asked.workplaces, items=asked.items, **fields_of(submitted_answers(round_, options))
        )

    def compute(self, snapshot: WorkplaceSnapshot, options: Options, seed: int) -> WorkplaceResult:
        return rated(snapshot, seed)

    def describe(self, outcome: WorkplaceOutcome) -> Description:
        return describe(outcome)


class PublishedRating(Frozen):
    run: int
    name: str
    rating: float
    shown: str


def published_ratings(study: Study) -> dict[str, PublishedRating]:
    """By the workplaces' keys."""
    if not (run := published_run(study, "workplace")):
        return {}
    return {
        workplace.key: PublishedRating(run.number, workplace.name, own.rating, own.shown)
        for workplace, own in ratings_in(WorkplaceAnalysis().open(run))
        if own.rating is not None
    }
