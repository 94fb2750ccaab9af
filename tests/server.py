"""`concord serve` as a real process."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

CONCORD = Path(sys.executable).with_name("concord")


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    links: dict
    log: Path

    def link(self, words):
        return next(link for label, link in self.links.items() if words in label)


@contextmanager
def serving(data, *options, concord=CONCORD, env=None, seconds=300):
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DATABASE_URL", "CONCORD_SECRET_KEY")
    }
    log = data.with_suffix(".log")
    with (
        log.open("a") as errors,
        subprocess.Popen(
            [concord, "serve", "--port", "0", "--data", data, *options],
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            cwd=data.parent,
            env=inherited | (env or {}),
        ) as process,
    ):
        watchdog = threading.Timer(seconds, process.kill)
        watchdog.start()
        try:
            links, label = {}, ""
            for line in process.stdout:
                if line.startswith("Concord is running at"):
                    break
                if line.startswith("  http"):
                    links[label] = line.strip()
                label = line
            else:
                raise AssertionError(f"The server did not start:\n{log.read_text()}")
            yield Server(process, line.split()[4].rstrip("/"), links, log)
        finally:
            watchdog.cancel()
            process.terminate()
