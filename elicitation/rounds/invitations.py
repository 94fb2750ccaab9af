"""Mailing experts their links."""

from collections.abc import Iterable, Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from elicitation.models import Expert, Invitation, Round, Study
from elicitation.questionnaires.base import questions_of
from elicitation.studies.languages import ENGLISH, language_of, worded
from elicitation.studies.links import link_of
from elicitation.web import mail, postman

State = Invitation.State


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
            if expert.can_be_mailed and asks.size_left(expert.number)
        ],
        update_conflicts=True,
        unique_fields=["round", "expert"],
        update_fields=[*postman.AFRESH, "is_reminder", "due_at", "changed_at"],
    )
    if invitations:
        postman.call()
    return len(invitations)


def invite_to_open_rounds(study: Study, experts: Sequence[Expert]) -> None:
    for round_ in study.rounds.filter(state=Round.State.OPEN):
        invite(round_, experts)


def invite_the_unreached(round_: Round) -> int:
    reached = round_.invitations.exclude(state=State.FAILED).values("expert")
    return invite(round_, round_.study.experts.exclude(pk__in=reached))


def _write(invitation: Invitation) -> EmailMessage | None:
    with translation.override(language_of(invitation.expert) or ENGLISH):
        return _worded(invitation)


def _worded(invitation: Invitation) -> EmailMessage | None:
    expert, round_ = invitation.expert, invitation.round
    if not (round_.is_open and round_.opened_by and expert.can_be_mailed):
        return None
    asks = questions_of(round_)
    context = {
        "expert": expert,
        "round": round_,
        "study": (study := worded(round_.study)),
        "link": link_of(expert),
        "is_reminder": invitation.is_reminder,
        "minutes": asks.minutes(asks.size_left(expert.number)),
    }
    title = study.title
    if round_.study.rounds.opened().exclude(pk=round_.pk).exists():
        title = f"{title} ({round_})"
    subject = (_("Reminder: %s") if invitation.is_reminder else _("Your judgment is asked for: %s")) % title
    return mail.message(
        expert.email, subject, "mail/invitation.txt", context, reply_to=round_.opened_by.email
    )


def _note_link_as_known(invitation: Invitation) -> None:
    if (expert := invitation.expert).has_new_link:
        Expert.objects.filter(pk=expert.pk, link_key=expert.link_key).update(has_new_link=False)


MAILBAG = postman.Mailbag(Invitation.objects.all(), _write, _note_link_as_known)
