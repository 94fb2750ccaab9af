"""A study's log of who did what, and when."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime

from django.utils.translation import gettext_lazy as _

from elicitation.models import LogEntry, Study, User
from elicitation.studies.names import expert_names, subject_labels

ACTIONS = {
    "created": _("created the study"),
    "imported": _("imported the study from a bundle"),
    "archived": _("archived the study"),
    "restored": _("restored the study"),
    "opened": _("opened round %(round)d"),
    "followed": _("opened round %(round)d as a follow-up to round %(earlier)d"),
    "reopened": _("reopened round %(round)d"),
    "closed": _("closed round %(round)d"),
    "expired": _("closed round %(round)d at its deadline"),
    "unopened": _("returned round %(round)d to draft"),
    "scheduled": _("changed the deadline or reminders of round %(round)d"),
    "reminded": _("sent reminders for round %(round)d (%(count)d)"),
    "entered": _("entered answers from paper or a file for %(expert)s in round %(round)d"),
    "counted": _("entered vote counts for %(subject)s in round %(round)d"),
    "withheld": _("changed which comments of round %(round)d are withheld (%(count)d now)"),
    "accepted": _("decided on proposals from round %(round)d (%(count)d)"),
    "shortlisted": _("kept %(count)d factors after round %(round)d"),
    "consented": _("recorded the consent of %(expert)s"),
    "declined": _("recorded that %(expert)s declined"),
    "rejoined": _("recorded that %(expert)s takes part after all"),
    "excluded": _("excluded %(expert)s from new analyses"),
    "included": _("counted %(expert)s in again"),
    "weighted": _("set the typed weight of %(expert)s to %(weight)g"),
    "revoked": _("revoked the link of %(expert)s"),
    "reissued": _("reissued the link of %(expert)s"),
    "removed": _("removed %(expert)s from the panel"),
    "ran": _("ran analysis %(run)d"),
    "published": _("published analysis %(run)d"),
    "assessed": _("entered an assessment of %(subject)s"),
    "corrected": _("corrected an assessment of %(subject)s"),
    "unassessed": _("deleted an assessment of %(subject)s"),
    "measured": _("uploaded assessments (%(count)d)"),
    "rescored": _("rescored assessments (%(count)d) with analysis %(run)d"),
    "erased expert": _("erased the personal data of %(expert)s"),
    "erased subject": _("erased the personal data of %(subject)s"),
    "withdrew": _("withdrew analysis %(run)d"),
}


def record(study: Study, by: User | None, action: str, **details: float) -> None:
    """Rounds, runs, experts and subjects are given by their numbers."""
    assert action in ACTIONS
    LogEntry.objects.create(study=study, by=by, action=action, details=details)


def record_each(study: Study, by: User, action: str, details: Iterable[Mapping[str, float]]) -> None:
    assert action in ACTIONS
    LogEntry.objects.bulk_create(LogEntry(study=study, by=by, action=action, details=own) for own in details)


def lines(study: Study, entries: Iterable[LogEntry]) -> Iterator[tuple[datetime, str, str]]:
    experts, subjects = expert_names(study), subject_labels(study)
    for entry in entries:
        details = dict(entry.details)
        if number := details.get("expert"):
            details["expert"] = experts[str(number)]
        if number := details.get("subject"):
            details["subject"] = subjects[str(number)][0]
        yield entry.at, entry.by.name if entry.by else "Concord", ACTIONS[entry.action] % details
