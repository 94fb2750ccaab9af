"""A study's log of who did what, and when."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.models import LogEntry, Study, User
from elicitation.studies.names import expert_names, subject_labels

TOPICS = {
    "set-up": _("Set-up"),
    "members": _("Members and their accounts"),
    "people": _("Experts and subjects"),
    "rounds": _("Rounds and answers"),
    "results": _("Analyses and assessments"),
    "actions": _("Actions"),
    "downloads": _("Downloads"),
}
BY_TOPIC: dict[str, dict[str, StrOrPromise]] = {
    "set-up": {
        "created": _("created the study"),
        "imported": _("imported the study from a bundle"),
        "archived": _("archived the study"),
        "restored": _("restored the study"),
        "set": _("set %(what)s"),
        "changed": _("changed %(what)s"),
        "attached": _("attached %(what)s"),
        "detached": _("removed the file %(what)s"),
        "cleared": _("removed %(what)s"),
    },
    "members": {
        "admitted": _("added %(member)s as a member"),
        "rights": _("changed what %(member)s may see"),
        "dismissed": _("removed %(member)s as a member"),
        "handed over": _("handed the study over to %(member)s"),
        "account link taken": _("took a password link for the account of %(member)s"),
        "account reset": _("noted that the password of %(member)s was reset with a link"),
        "account readdressed": _("changed the address of the account of %(member)s"),
    },
    "people": {
        "seated": _("added experts (%(count)d)"),
        "listed": _("added subjects (%(count)d)"),
        "readdressed": _("changed the name or address of %(expert)s"),
        "assigned": _("changed who rates whom"),
        "renamed": _("changed the name of %(subject)s"),
        "moved": _("moved %(subject)s to another team"),
        "unlisted": _("removed %(subject)s"),
        "reweighted": _("changed the typed weight of %(expert)s"),
        "consented": _("recorded the consent of %(expert)s"),
        "declined": _("recorded that %(expert)s declined"),
        "rejoined": _("recorded that %(expert)s takes part after all"),
        "excluded": _("excluded %(expert)s from new analyses"),
        "included": _("counted %(expert)s in again"),
        "weighted": _("set the typed weight of %(expert)s to %(weight)g"),
        "revoked": _("revoked the link of %(expert)s"),
        "reissued": _("reissued the link of %(expert)s"),
        "removed": _("removed %(expert)s from the panel"),
        "erased expert": _("erased the personal data of %(expert)s"),
        "erased subject": _("erased the personal data of %(subject)s"),
    },
    "rounds": {
        "adjusted": _("changed %(what)s of round %(round)d"),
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
    },
    "results": {
        "ran": _("ran analysis %(run)d"),
        "published": _("published analysis %(run)d"),
        "withdrew": _("withdrew analysis %(run)d"),
        "reviewed": _("recorded a review of analysis %(run)d"),
        "approved": _("approved analysis %(run)d"),
        "assessed": _("entered an assessment of %(subject)s"),
        "corrected": _("corrected an assessment of %(subject)s"),
        "unassessed": _("deleted an assessment of %(subject)s"),
        "measured": _("uploaded assessments (%(count)d)"),
        "rescored": _("rescored assessments (%(count)d) with analysis %(run)d"),
    },
    "actions": {
        "raised": _("added action %(item)d"),
        "amended": _("changed %(what)s of action %(item)d"),
        "noted": _("added a note to action %(item)d"),
    },
    "downloads": {
        "downloaded": _("downloaded %(what)s"),
        "downloaded expert": _("downloaded the personal data of %(expert)s"),
        "downloaded subject": _("downloaded the personal data of %(subject)s"),
        "fetched": _("read %(what)s through the API"),
    },
}
ACTIONS = {action: words for own in BY_TOPIC.values() for action, words in own.items()}
# A script asks for one page after another, and each would be a line.
FETCHES_NOTED_EVERY = timedelta(hours=1)


class Line(NamedTuple):
    at: datetime
    who: str
    action: str
    what: str
    before: str
    after: str


def record(study: Study, by: User | None, action: str, **details: float | str) -> None:
    """Rounds, runs, experts and subjects are given by their numbers."""
    assert action in ACTIONS
    LogEntry.objects.create(study=study, by=by, action=action, details=details)


def record_each(study: Study, by: User, action: str, details: Iterable[Mapping[str, float]]) -> None:
    assert action in ACTIONS
    LogEntry.objects.bulk_create(LogEntry(study=study, by=by, action=action, details=own) for own in details)


def record_fetch(study: Study, by: User, what: str) -> None:
    lately = study.log.filter(by=by, action="fetched", at__gt=timezone.now() - FETCHES_NOTED_EVERY)
    if not lately.filter(details__what=what).exists():
        record(study, by, "fetched", what=what)


def lines(study: Study, entries: Iterable[LogEntry]) -> Iterator[Line]:
    experts, subjects = expert_names(study), subject_labels(study)
    ordinals = dict(study.rounds.exclude(ordinal=None).values_list("number", "ordinal"))
    for entry in entries:
        details = dict(entry.details)
        details |= {
            part: ordinals.get(details[part], details[part]) for part in details.keys() & {"round", "earlier"}
        }
        if number := details.get("expert"):
            details["expert"] = experts[str(number)]
        if number := details.get("subject"):
            details["subject"] = subjects[str(number)][0]
        yield Line(
            entry.at,
            entry.by.name if entry.by else "Concord",
            entry.action,
            ACTIONS[entry.action] % details,
            details.get("before", ""),
            details.get("after", ""),
        )
