"""Entering, correcting and rescoring assessments. Nothing else changes a score."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Assessment
from assessments.runs.publishing import published_run
from assessments.scoring.base import Scorer, scorer_type
from assessments.scoring.forms import Values
from elicitation.models import Study, Subject, User
from elicitation.rules.refusals import Link, Refusal
from elicitation.studies.history import record
from elicitation.studies.methods import method_of
from elicitation.web.navigation import RUNS

ROWS_PER_QUERY = 500


@dataclass(frozen=True)
class Entry:
    subject: Subject
    date: date
    values: Values


def scorer_of(study: Study) -> Scorer:
    """Raises Refusal, with what to do first, while there is no model to apply."""
    if not (scorer := scorer_type(study)):
        raise Refusal(_("This method takes no entered values."))
    if not (run := published_run(study, method_of(study).main_kind)):
        raise Refusal(_("Publish an analysis first: its weights score the assessments."), RUNS.link(study))
    return scorer(run)


def outdated(scorer: Scorer) -> QuerySet[Assessment]:
    return Assessment.objects.entered_in(scorer.study).exclude(basis=scorer.basis)


@transaction.atomic
def enter(study: Study, by: User, entry: Entry, *, correcting: bool = False) -> Assessment:
    study.lock()
    same = Assessment.objects.entered_in(study).filter(subject=entry.subject, date=entry.date)
    if (held := same.first()) and not correcting:
        problem = _("%s has an assessment on this date. Correct that one instead.") % entry.subject.name
        raise Refusal(problem, Link(_("that assessment"), held.get_absolute_url()))
    if not (saved := _save(scorer_of(study), by, [entry])):
        raise Refusal(_("Give at least one value."))
    record(study, by, "corrected" if correcting else "assessed", subject=entry.subject.number)
    return saved[0]


@transaction.atomic
def enter_many(study: Study, by: User, entries: Sequence[Entry]) -> None:
    """Each replaces any assessment of its subject on its date."""
    study.lock()
    if saved := _save(scorer_of(study), by, entries):
        record(study, by, "measured", count=len(saved))


@transaction.atomic
def rescore(study: Study, by: User, since: date | None = None) -> int:
    study.lock()
    scorer = scorer_of(study)
    old = outdated(scorer).filter(date__gte=since or date.min).select_related("subject").defer("details")
    if saved := _save(scorer, by, [Entry(row.subject, row.date, row.values) for row in old]):
        record(study, by, "rescored", count=len(saved), run=scorer.run.number)
    return len(saved)


@transaction.atomic
def delete(assessment: Assessment, by: User) -> None:
    """With its earlier versions."""
    subject = assessment.subject
    subject.assessments.filter(date=assessment.date, entered_by__isnull=False).delete()
    record(subject.study, by, "unassessed", subject=subject.number)


def _save(scorer: Scorer, by: User, entries: Sequence[Entry]) -> list[Assessment]:
    rows = []
    for entry, row in zip(entries, scorer.assess([entry.values for entry in entries]), strict=True):
        if row:
            row.subject, row.date, row.entered_by = entry.subject, entry.date, by
            rows.append(row)
    wanted = {(row.subject_id, row.date) for row in rows}
    held = Assessment.objects.entered_in(scorer.study).values_list("pk", "subject", "date")
    replaced, now = [pk for pk, subject, day in held if (subject, day) in wanted], timezone.now()
    for start in range(0, len(replaced), ROWS_PER_QUERY):
        Assessment.objects.filter(pk__in=replaced[start : start + ROWS_PER_QUERY]).update(replaced_at=now)
    return Assessment.objects.bulk_create(rows, batch_size=ROWS_PER_QUERY)
