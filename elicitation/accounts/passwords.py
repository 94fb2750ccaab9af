"""Mailing someone a link with which to choose a password."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.accounts.links import password_link
from elicitation.models import User
from elicitation.web import mail
from elicitation.web.jobs import enqueue

# Stops the public reset form from being used to flood a mailbox.
PAUSE_BETWEEN_MAILS = timedelta(minutes=2)


def request_link(email: str) -> None:
    now = timezone.now()
    people = User.objects.filter(email__iexact=email, is_active=True, is_demo=False)
    due = people.exclude(reset_requested_at__gt=now - PAUSE_BETWEEN_MAILS)
    if settings.MAIL_IS_SET_UP and due.update(reset_requested_at=now):
        enqueue("elicitation.tasks.send_password_link", people.get().pk)


def send_link(user_id: int) -> None:
    user = User.objects.get(pk=user_id)
    context = {"user": user, "link": password_link(user)}
    mail.send(user.email, _("Choose your Concord password"), "mail/password.txt", context)
