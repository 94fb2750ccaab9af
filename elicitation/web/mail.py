"""Plain-text mail."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.template.loader import render_to_string


class NotSetUp(BaseEmailBackend):
    """In place of Django's default, which would try a mail server on this host."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        raise ImproperlyConfigured("Mail is not set up. Set EMAIL_URL.")


def send(to: str, subject: str, template: str, context: Mapping[str, Any], *, reply_to: str = "") -> None:
    """Raises OSError (SMTP's errors too), ValueError for an unusable address, or ImproperlyConfigured."""
    EmailMessage(
        subject=" ".join(subject.split()),
        body=render_to_string(template, context).strip() + "\n",
        to=[to],
        reply_to=[reply_to] if reply_to else None,
    ).send()
