"""Deciding what managers see."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Assessment, Publication, Run
from assessments.runs.analysis import analysis_of
from elicitation.models import Study, User
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record
from elicitation.studies.methods import method_of


def current_publications() -> QuerySet[Publication]:
    published = Publication.objects.filter(ended_at=None).select_related("run", "published_by")
    return published.defer("run__snapshot", "run__result")


def published_run(study: Study, kind: str) -> Run | None:
    """The latest of its kind that managers can see."""
    return study.runs.filter(kind=kind, pk__in=current_publications().values("run")).light().first()


def replaced_by(run: Run) -> QuerySet[Publication]:
    return current_publications().filter(study=run.study, slot=_slot(run))


def successor_of(study: Study, number: int) -> Run | None:
    """What is published in the place of a run that once was."""
    slots = study.publications.filter(run__number=number).values("slot")
    return next((now.run for now in current_publications().filter(study=study, slot__in=slots)), None)


def headlines(studies: Any) -> dict[int, Publication]:
    """Each study's main published result: of its method's main kind if any, from the latest round."""

    def order(publication: Publication) -> tuple[int, int]:
        run = publication.run
        return run.kind == method_of(publication.study).main_kind, run.round_id or 0

    published = current_publications().filter(study__in=studies).select_related("study")
    return {publication.study_id: publication for publication in sorted(published, key=order)}


@transaction.atomic
def publish(run: Run, by: User, reason: str = "") -> None:
    """Show this run to managers, in place of the one that they saw before."""
    if run.state != Run.State.DONE:
        raise Refusal(_("Only a finished analysis can be published."))
    if (analysis := analysis_of(run.kind)).scores_experts:
        raise Refusal(_("This analysis scores the experts themselves, so it is for analysts only."))
    doubt = run.finding.doubt
    if doubt and not reason.strip():
        raise Refusal(_("%s Say why you publish all the same.") % doubt)
    run.study.lock()
    for earlier in replaced_by(run):
        withdraw(earlier.run, by)
    run.publications.create(
        study=run.study, slot=_slot(run), published_by=by, doubt=doubt, reason=reason.strip()
    )
    Assessment.objects.bulk_create(analysis.assessments(analysis.open(run)))
    record(run.study, by, "published", run=run.number)


@transaction.atomic
def withdraw(run: Run, by: User) -> None:
    run.study.lock()
    if current_publications().filter(run=run).update(ended_at=timezone.now()):
        run.assessments.filter(entered_by=None).delete()
        record(run.study, by, "withdrew", run=run.number)


def _slot(run: Run) -> str:
    """Publishing a run replaces the published run that has the same slot."""
    return (
        f"{run.kind}-{run.round.number}" if run.round and analysis_of(run.kind).rates_subjects else run.kind
    )
