"""Under `concord serve` the worker is a thread, and long work there would hold up every page."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings

# Its input ends when the server does, however that happens, and it then stops too.
IN_CHILD = """
import django, os, pkgutil, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
django.setup()
pkgutil.resolve_name(sys.argv[1])(int(sys.argv[2]))
"""


def do(work: Callable[[int], None], row_id: int, is_long: Callable[[int], bool]) -> None:
    """If the other process dies, its row falls silent and is recovered like any other."""
    if (
        not settings.QUEUE_IS_IN_MEMORY
        or getattr(settings, "CELERY_TASK_ALWAYS_EAGER", False)
        or not is_long(row_id)
    ):
        work(row_id)
        return
    command = [sys.executable, "-P", "-c", IN_CHILD, f"{work.__module__}.{work.__name__}", str(row_id)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as child:
        with suppress(AttributeError, OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, 19)
        child.wait()
