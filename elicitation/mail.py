"""Plain-text mail."""

from collections.abc import Mapping
from typing import Any

from django.core.mail import EmailMessage
from django.template.loader import render_to_string


def send(to: str, subject: str, template: str, context: Mapping[str, Any], *, reply_to: str = "") -> None:
    """Raises OSError, of which SMTP's errors are a kind, or ValueError for an unusable address."""
    EmailMessage(
        subject=" ".join(subject.split()),
        body=render_to_string(template, context).strip() + "\n",
        to=[to],
        reply_to=[reply_to] if reply_to else None,
    ).send()
