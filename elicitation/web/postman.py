"""Delivering the mail that is due, in a thread of its own, so that it and analyses never wait for each other.

It reads the database and needs no broker. Any number may run, since each mail is claimed first.
"""

import logging
import threading
from collections.abc import Callable
from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from elicitation import registry
from elicitation.models.mail import Outgoing
from elicitation.web.mail import Delivery, Line, interrupted

logger = logging.getLogger(__name__)
State = Outgoing.State
# Each wait is twice the last, up to an hour, and together they last just over a day.
WAITS = [timedelta(seconds=min(50 * 2**n, 3600)) for n in range(30)]
# Longer than every step of a mail server's answer could take together.
SENDING_PATIENCE = timedelta(minutes=5)
AFRESH = {"state": State.QUEUED, "error": "", "reply": "", "attempts": 0}
_bell = threading.Event()


class Mailbag(NamedTuple):
    """A kind of mail. `write` gives None for one that is no longer wanted."""

    rows: QuerySet[Any]
    write: Callable[[Any], EmailMessage | None]
    after_sending: Callable[[Any], object] = lambda row: None


def call() -> None:
    """Say that there is new mail. Where tasks run at once and there is no worker, it goes out now."""
    is_eager = getattr(settings, "CELERY_TASK_ALWAYS_EAGER", False)
    transaction.on_commit(deliver_due if is_eager else _bell.set)


def start() -> None:
    if settings.MAIL_IS_SET_UP:
        threading.Thread(target=_keep_delivering, daemon=True, name="postman").start()


def deliver_due() -> None:
    line = Line()
    try:
        while _has_room() and (bag := next((bag for bag in _bags() if _due(bag).exists()), None)):
            if row := _due(bag).order_by("attempts", "pk").first():
                _deliver(bag, row, line)
    finally:
        line.close()


def recover(*, restarted: bool) -> None:
    """A mail that was cut off while sending may have gone out, so it is not repeated unasked."""
    silent = timezone.now() - SENDING_PATIENCE * (not restarted)
    for bag in _bags():
        cut_off = bag.rows.filter(state=State.SENDING, changed_at__lte=silent)
        if cut_off.exists():
            cut_off.update(state=State.FAILED, error=interrupted(), reply="")
    call()


def _keep_delivering() -> None:
    while True:
        _bell.clear()
        try:
            deliver_due()
        except Exception:
            logger.exception("Mail could not be delivered")
            connection.close()
            threading.Event().wait(5)
        _bell.wait(1)


def _bags() -> list[Mailbag]:
    return [import_string(entry) for entry in registry.MAIL]


def _due(bag: Mailbag) -> QuerySet[Any]:
    return bag.rows.filter(state=State.QUEUED, due_at__lte=timezone.now())


def _has_room() -> bool:
    since = timezone.now() - timedelta(minutes=1)
    return bool(sum(bag.rows.filter(tried_at__gt=since).count() for bag in _bags()) < settings.MAIL_RATE)


def _deliver(bag: Mailbag, row: Any, line: Line) -> None:
    now = timezone.now()
    if not _due(bag).filter(pk=row.pk).update(state=State.SENDING, tried_at=now, changed_at=now):
        return
    mine = bag.rows.filter(pk=row.pk, state=State.SENDING)
    if not (row := mine.first()):
        return
    if not (mail := bag.write(row)):
        mine.delete()
        return
    delivery = line.send(mail)
    _settle(mine, row.attempts, delivery)
    if not delivery.error:
        bag.after_sending(row)
        return
    logger.warning("%s %d was not mailed: %s %s", type(row).__name__, row.pk, delivery.error, delivery.reply)
    # A silent server would otherwise cost one timeout for each of them.
    for others in map(_due, _bags() * delivery.stops_all):
        for attempts in set(others.values_list("attempts", flat=True)):
            _settle(others.filter(attempts=attempts), attempts, delivery)


def _settle(rows: QuerySet[Any], attempts: int, delivery: Delivery) -> None:
    now, error = timezone.now(), delivery.error
    state, due_at = State.FAILED if error else State.SENT, now
    if delivery.is_temporary and attempts < len(WAITS):
        state, due_at = State.QUEUED, now + WAITS[attempts]
    elif delivery.is_temporary:
        error += " " + _("Concord tried for a day, and has given up.")
    rows.update(
        state=state, error=error, reply=delivery.reply, attempts=attempts + 1, due_at=due_at, changed_at=now
    )
