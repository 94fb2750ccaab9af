"""Handing work to Celery."""

import logging
import time

from django.db import transaction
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
