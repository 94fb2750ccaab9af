"""Deciding what managers see."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Publication, Run
from elicitation.models import Study, User
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record


def current_publications() -> QuerySet[Publication]:
    published = Publication.objects.filter(ended_at=None).select_related("run", "published_by")
    return published.defer("run__snapshot", "run__result")


def published_run(study: Study, kind: str) -> Run | None:
    """The latest of its kind that managers can see."""
    return study.runs.filter(kind=kind, pk__in=current_publications().values("run")).light().first()


def replaced_by(run: Run) -> QuerySet[Publication]:
    return current_publications().filter(study=run.study, slot=run.analysis.slot(run))


def successor_of(study: Study, number: int) -> Run | None:
    """What is published in the place of a run that once was."""
    slots = study.publications.filter(run__number=number).values("slot")
    return next((now.run for now in current_publications().filter(study=study, slot__in=slots)), None)


def headlines(studies: Any) -> dict[int, Publication]:
    """Each study's main published result: of its method's main kind if any, from the latest round."""

    def order(publication: Publication) -> tuple[int, int]:
        run = publication.run
        return run.kind == publication.study.method.main_kind, run.round_id or 0

    published = current_publications().filter(study__in=studies).select_related("study")
    return {publication.study_id: publication for publication in sorted(published, key=order)}


@transaction.atomic
def publish(run: Run, by: User, reason: str = "") -> None:
    """Show this run to managers, in place of the one that they saw before."""
    if run.state != Run.State.DONE:
        raise Refusal(_("Only a finished analysis can be published."))
    if not run.analysis.can_be_published:
        raise Refusal(_("This analysis scores the experts themselves, so it is for analysts only."))
    doubt = run.finding.doubt
    if doubt and not reason.strip():
        raise Refusal(_("%s Say why you publish all the same.") % doubt)
    run.study.lock()
    for earlier in replaced_by(run):
        withdraw(earlier.run, by)
    slot = run.analysis.slot(run)
    run.publications.create(study=run.study, slot=slot, published_by=by, doubt=doubt, reason=reason.strip())
    run.analysis.on_publish(run)
    record(run.study, by, "published", run=run.number)


@transaction.atomic
def withdraw(run: Run, by: User) -> None:
    run.study.lock()
    if current_publications().filter(run=run).update(ended_at=timezone.now()):
        run.analysis.on_withdraw(run)
        record(run.study, by, "withdrew", run=run.number)
