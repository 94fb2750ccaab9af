"""Large files: through `concord serve` on SQLite while an expert keeps saving, and through the command."""

import io
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from benchmarks.server import CSRF, local
from benchmarks.timing import Row, shown, timed
from tests.elicitation.tables.test_sizes import bare_returns, far_apart, one_long_text
from tests.production.actions import open_study
from tests.server import CONCORD

SIGN_IN = """
from django.test import Client
(browser := Client()).force_login(User.objects.get(name="Alice"), "django.contrib.auth.backends.ModelBackend")
print(browser.cookies["sessionid"].value)
"""
BOUNDARY = "next-part"


class Analyst:
    def __init__(self, port: int, session: str) -> None:
        self.port, self.path, self.body = port, "", b""
        self.headers = {"Cookie": f"sessionid={session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}

    def go(self, path: str, posted: bytes | None = None) -> str:
        """The page at which it ends, once any job is done."""
        while True:
            connection = HTTPConnection("127.0.0.1", self.port, timeout=600)
            kind = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}
            connection.request("GET" if posted is None else "POST", path, posted, self.headers | kind)
            reply, posted = connection.getresponse(), None
            self.path, self.body = path, reply.read()
            if onward := reply.getheader("Location"):
                path = urlsplit(onward)._replace(scheme="", netloc="").geturl()
            elif b'hx-get="/jobs/' in self.body:
                time.sleep(0.2)
            else:
                return self.body.decode(errors="replace")

    def send(self, path: str, content: bytes, field: str = "file") -> str:
        head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="{field}"; filename="big"\r\n\r\n'
        return self.go(path, head.encode() + content + f"\r\n--{BOUNDARY}--\r\n".encode())


def rows() -> Iterator[Row]:
    yield from _refusals()
    with local() as (site, shell):
        live, analyst = open_study(site, 1), Analyst(site.port, shell.shell(SIGN_IN))
        study = f"/studies/{site.api('POST', 'studies', title='Large', method='linear')['id']}"

        def meanwhile(name: str, work: Callable[[], str], words: str, most: float = 0) -> Row:
            waits, is_over = [0.0], threading.Event()

            def keep_saving() -> None:
                while not is_over.wait(0.2):
                    seconds, status = timed(lambda: site.save(live.links[0], live.keys[0], 5), 1)
                    waits.append(seconds if status == 200 else np.inf)

            (expert := threading.Thread(target=keep_saving)).start()
            try:
                seconds, page = timed(work, 1)
            finally:
                is_over.set()
                expert.join()
            assert words in page, page[-3000:]
            target = f"under {most:g} s; " * bool(most) + "no save fails"
            holds = seconds < (most or np.inf) and max(waits) < np.inf
            return name, shown(seconds), "", f"a save waits {shown(max(waits))} at most", target, holds

        people = "Name,Email\n" + "".join(f"Expert {n},e{n}@example.org\n" for n in range(400_000))
        path = f"{study}/panel/upload/"
        yield meanwhile(
            "Refusing a list of 400,000", lambda: analyst.send(path, people.encode()), "at most", 10
        )
        path = f"{study}/rounds/1/upload/"
        yield meanwhile(
            "Preview of 2,000 × 200", lambda: analyst.send(path, large_marks()), "Questions: 200", 10
        )
        yield meanwhile("Saving it", lambda: analyst.go(analyst.path, b""), "Run analysis")
        analyst.go(f"{path}?export=csv")
        answers = analyst.body
        yield meanwhile(
            f"Preview of its own {len(answers) / 1e6:.0f} MB answers file",
            lambda: analyst.send(path, answers),
            "New or changed: 0",
        )
        yield meanwhile("Building its bundle", lambda: analyst.go(f"{study}/bundle.zip?prepare=yes"), "ready")
        analyst.go(f"{analyst.path}?file=yes")
        bundle = analyst.body
        yield meanwhile(
            "Importing that", lambda: analyst.send("/studies/import/", bundle, "bundle"), "Analyse"
        )


def large_marks() -> bytes:
    text = io.StringIO()
    factors = (f"How well the crew copes with condition number {n} on site" for n in range(200))
    print("Expert", *factors, sep=",", file=text)
    for number, marks in enumerate(np.random.default_rng(1).integers(1, 11, (2_000, 200))):
        print(f"Simulated expert {number}", *marks, sep=",", file=text)
    return text.getvalue().encode()


def _refusals() -> Iterator[Row]:
    files: dict[str, Any] = {
        "30 sheets of two far-apart cells": far_apart,
        "200,000 cells of one long text": one_long_text,
        "12 million rows": bare_returns,
    }
    for name, build in files.items():
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "file").write_bytes(build())
            start = time.perf_counter()
            process = subprocess.Popen([CONCORD, "analyze", "marks", path], stderr=subprocess.DEVNULL)
            _id, status, usage = os.wait4(process.pid, 0)
        seconds, megabytes = time.perf_counter() - start, usage.ru_maxrss / 1024
        holds = os.waitstatus_to_exitcode(status) == 2 and seconds < 10 and megabytes < 2_000
        yield f"Refusing {name}", f"{shown(seconds)}, {megabytes:.0f} MB", "", "", "10 s, 2 GB", holds
