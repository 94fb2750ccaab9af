"""Handing work to Celery."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.db import DatabaseError, InterfaceError, connection, transaction
from django.utils.module_loading import import_string
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)
_paused_until = 0.0


def enqueue(task: str, row_id: int) -> None:
    """Queue a task, named by its dotted path, for a row once the transaction commits.

    A broker that is down fails nothing: the row still says that the work is due, and recovery
    queues it again.
    """

    def publish() -> None:
        global _paused_until
        if (start := time.monotonic()) < _paused_until:
            return
        try:
            import_string(task).apply_async([row_id], retry=False)
        except OperationalError as error:
            logger.warning("%s(%d) could not be queued: %s", task, row_id, error)
            # A broker that is silent would otherwise cost a page one timeout for each invitation.
            if time.monotonic() - start > 1:
                _paused_until = time.monotonic() + 10

    transaction.on_commit(publish)


@contextmanager
def heartbeat(beat: Callable[[], object], seconds: float) -> Iterator[None]:
    """Tell recovery that this worker lives, however long its work takes."""
    is_over = threading.Event()

    def keep_beating() -> None:
        while not is_over.wait(seconds):
            with suppress(DatabaseError, InterfaceError):
                beat()
            connection.close()

    threading.Thread(target=keep_beating, daemon=True).start()
    try:
        yield
    finally:
        is_over.set()
