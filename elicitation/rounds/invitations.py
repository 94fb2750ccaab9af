"""Mailing experts their links."""

import smtplib
from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import Expert, Invitation, Round, Study
from elicitation.questionnaires.base import questions_of
from elicitation.studies.links import link_of
from elicitation.web import mail
from elicitation.web.jobs import enqueue

State = Invitation.State
# Longer than every step of a mail server's answer could take together.
SENDING_PATIENCE = timedelta(minutes=5)
TASK = "elicitation.tasks.send_invitation"


@transaction.atomic
def invite(round_: Round, experts: Iterable[Expert]) -> int:
    """Queue a mail to each expert who can be reached and has something to answer."""
    if not settings.MAIL_IS_SET_UP or not round_.is_open:
        return 0
    asks = questions_of(round_)
    invitations = Invitation.objects.bulk_create(
        [
            Invitation(round=round_, expert=expert)
            for expert in experts
            if expert.can_be_mailed and asks.size(expert.number)
        ],
        update_conflicts=True,
        unique_fields=["round", "expert"],
        update_fields=["state", "error", "is_reminder", "changed_at"],
    )
    for invitation in invitations:
        enqueue(TASK, invitation.pk)
    return len(invitations)


def invite_to_open_rounds(study: Study, experts: Sequence[Expert]) -> None:
    for round_ in study.rounds.filter(state=Round.State.OPEN):
        invite(round_, experts)


def invite_the_unreached(round_: Round) -> int:
    reached = round_.invitations.exclude(state=State.FAILED).values("expert")
    return invite(round_, round_.study.experts.exclude(pk__in=reached))


def send(invitation_id: int) -> None:
    row = Invitation.objects.filter(pk=invitation_id)
    if not row.filter(state=State.QUEUED).update(state=State.SENDING, changed_at=timezone.now()):
        return
    invitation = row.select_related("expert", "round__study", "round__opened_by").get()
    expert, round_ = invitation.expert, invitation.round
    if not (round_.is_open and round_.opened_by and expert.can_be_mailed):
        row.delete()
        return
    asks = questions_of(round_)
    context = {
        "expert": expert,
        "round": round_,
        "link": link_of(expert),
        "is_reminder": invitation.is_reminder,
        "minutes": asks.minutes(asks.size(expert.number)),
    }
    title = round_.study.title
    if round_.study.rounds.opened().exclude(pk=round_.pk).exists():
        title = f"{title} ({round_})"
    subject = (_("Reminder: %s") if invitation.is_reminder else _("Your judgment is asked for: %s")) % title
    try:
        mail.send(expert.email, subject, "mail/invitation.txt", context, reply_to=round_.opened_by.email)
        state, error = State.SENT, ""
    except (OSError, ValueError, ImproperlyConfigured) as failure:
        state, error = State.FAILED, _explain(failure)
    row.filter(state=State.SENDING).update(state=state, error=error, changed_at=timezone.now())


def recover(*, restarted: bool) -> None:
    """Queue again what the queue lost. A mail cut off while sending is left for the analyst to resend."""
    now = timezone.now()
    sending = Invitation.objects.filter(state=State.SENDING)
    queued = Invitation.objects.filter(state=State.QUEUED)
    if not restarted:
        sending = sending.filter(changed_at__lt=now - SENDING_PATIENCE)
        queued = queued.filter(changed_at__lt=now - settings.PATIENCE)
    sending.update(state=State.FAILED, error=_("Sending was interrupted, so the mail may not have gone out."))
    for invitation_id in queued.values_list("pk", flat=True):
        enqueue(TASK, invitation_id)


def _explain(failure: Exception) -> str:
    if isinstance(failure, smtplib.SMTPRecipientsRefused | ValueError):
        return _("The mail server refused this address. Check its spelling.")
    if isinstance(failure, smtplib.SMTPResponseException):
        return _("The mail server refused the mail (code %d). Tell your administrator.") % failure.smtp_code
    return _("The mail server could not be reached.")
