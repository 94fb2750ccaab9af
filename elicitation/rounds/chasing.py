"""Deadlines and reminders."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from elicitation.models import Invitation, Round, User
from elicitation.rounds.lifecycle import close_round
from elicitation.rounds.progress import progress_of
from elicitation.studies.history import record
from elicitation.web import postman

# Nobody is reminded sooner than this after their last mail about a round, whoever asks.
QUIET_TIME = timedelta(hours=12)


@transaction.atomic
def remind(round_: Round, by: User | None, quiet: timedelta = QUIET_TIME) -> int:
    """Mail those who have not finished and have had no mail about this round for the quiet time."""
    if not settings.MAIL_IS_SET_UP or not round_.is_open:
        return 0
    now = timezone.now()
    rested = round_.invitations.filter(
        state__in=[Invitation.State.SENT, Invitation.State.FAILED], changed_at__lte=now - quiet
    )
    if not rested.exists():
        return 0
    count = 0
    for entry in progress_of(round_):
        # The conditional update lets only one of two simultaneous requests through.
        if (
            entry.invitation
            and entry.is_awaited
            and entry.expert.can_be_mailed
            and rested.filter(pk=entry.invitation.pk).update(
                **postman.AFRESH, is_reminder=True, due_at=now, changed_at=now
            )
        ):
            count += 1
    if count:
        postman.call()
        record(round_.study, by, "reminded", round=round_.number, count=count)
    return count


def close_overdue_rounds() -> None:
    for round_ in Round.objects.filter(state=Round.State.OPEN, deadline__lte=timezone.now()):
        close_round(round_, None)


def send_scheduled_reminders() -> None:
    for round_ in Round.objects.filter(state=Round.State.OPEN).exclude(deadline__lte=timezone.now()):
        if round_.remind_after_days:
            remind(round_, None, timedelta(days=round_.remind_after_days))
