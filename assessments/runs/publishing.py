"""Deciding what managers see."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Publication, Run
from elicitation.models import User
from elicitation.refusals import Refusal


def current_publications() -> QuerySet[Publication]:
    published = Publication.objects.filter(ended_at=None).select_related("run", "published_by")
    return published.defer("run__snapshot", "run__result")


@transaction.atomic
def publish(run: Run, by: User, reason: str = "") -> None:
    """Show this run to managers, in place of the one that they saw before."""
    if run.state != Run.State.DONE:
        raise Refusal(_("Only a finished analysis can be published."))
    doubt = run.finding.doubt
    if doubt and not reason.strip():
        raise Refusal(_("%s Say why you publish all the same.") % doubt)
    run.study.lock()
    current_publications().filter(study=run.study).update(ended_at=timezone.now())
    run.publications.create(study=run.study, published_by=by, doubt=doubt, reason=reason.strip())


def withdraw(run: Run) -> None:
    current_publications().filter(run=run).update(ended_at=timezone.now())
