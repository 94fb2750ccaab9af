"""Plain-text mail, and what a mail server makes of it."""

import re
import smtplib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from elicitation.rules.labels import tidy

GO_ON_WITH_THE_TEXT = 354
FAULTS = (OSError, ValueError, ImproperlyConfigured)


class NotSetUp(BaseEmailBackend):
    """In place of Django's default, which would try a mail server on this host."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        raise ImproperlyConfigured("Mail is not set up. Set EMAIL_URL.")


class Delivery(NamedTuple):
    """`error` is blank for a mail that the server took. One that `stops_all` is no fault of this mail's."""

    error: str = ""
    reply: str = ""
    is_temporary: bool = False
    stops_all: bool = False


def message(
    to: str, subject: str, template: str, context: Mapping[str, Any], *, reply_to: str = ""
) -> EmailMessage:
    return EmailMessage(
        subject=" ".join(subject.split()),
        body=render_to_string(template, context).strip() + "\n",
        to=[to],
        reply_to=[reply_to] if reply_to else None,
    )


class Line:
    """One connection to the mail server, opened when it is first needed and kept for the next mail."""

    def __init__(self) -> None:
        self._backend: BaseEmailBackend | None = None
        self._heard = (0, b"")

    def send(self, mail: EmailMessage) -> Delivery:
        is_reused = self._backend is not None
        try:
            backend = self._backend or self._open()
        except FAULTS as fault:
            return _judged(fault)._replace(stops_all=True)
        self._heard = (0, b"")
        try:
            backend.send_messages([mail])
        except FAULTS as fault:
            delivery = _judged(fault)
            if delivery.reply and not delivery.reply.startswith("421"):
                return delivery
            self.close()
            if self._heard[0] == GO_ON_WITH_THE_TEXT:
                # The server may have taken it, and trying again could deliver it twice.
                return Delivery(interrupted())
            # A server hangs up on a connection that it finds too old or too busy.
            return self.send(mail) if is_reused and delivery.is_temporary else delivery
        return Delivery(reply=_said(*self._heard))

    def close(self) -> None:
        if backend := self._backend:
            self._backend = None
            with suppress(OSError):
                backend.close()

    def _open(self) -> BaseEmailBackend:
        backend: BaseEmailBackend = get_connection()
        backend.open()
        # smtplib tells neither how far a broken exchange came, nor what the server said to a good one.
        if smtp := getattr(backend, "connection", None):
            hear = smtp.getreply

            def getreply() -> tuple[int, bytes]:
                code, text = self._heard = hear()
                return code, text

            smtp.getreply = getreply
        self._backend = backend
        return backend


def interrupted() -> str:
    return _("Sending was interrupted, so the mail may not have gone out.")


def _judged(fault: Exception) -> Delivery:
    """RFC 5321, 4.2.1: a reply that starts with 4 asks for another try, and one with 5 is final."""
    if isinstance(fault, smtplib.SMTPRecipientsRefused):
        ((code, text),) = fault.recipients.values()
        error = _("The mail server refused this address. Check its spelling.")
    elif isinstance(fault, smtplib.SMTPResponseException):
        code, text = fault.smtp_code, fault.smtp_error  # type: ignore[assignment]
        error = _("The mail server refused the mail. Tell your administrator.")
    elif isinstance(fault, OSError) and not isinstance(fault, smtplib.SMTPNotSupportedError):
        return Delivery(_("The mail server could not be reached."), is_temporary=True)
    elif isinstance(fault, ValueError):
        return Delivery(_("This address cannot be mailed. Check its spelling."))
    else:
        return Delivery(_("The mail settings do not suit the mail server. Tell your administrator."))
    if 500 <= code < 600:
        return Delivery(error, _said(code, text))
    return Delivery(_("The mail server asked us to try again later."), _said(code, text), is_temporary=True)


def _said(code: int, text: bytes | str) -> str:
    """A spam filter may quote the link that it objects to."""
    words = tidy(text.decode(errors="replace") if isinstance(text, bytes) else text)
    return re.sub(r"\S*/(e|link)/\S+", "[link]", f"{code} {words}")[:500] if code else ""
