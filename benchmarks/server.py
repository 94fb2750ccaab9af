"""The running product: docker-compose.yml's commands on PostgreSQL, and `concord serve` on SQLite."""

import json
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from benchmarks.timing import Row, shown, timed
from tests.papers import ROOT
from tests.production.actions import open_study
from tests.production.stack import PUBLIC_URL, Site, Stack, new_database
from tests.server import serving

SETTINGS = {"PYTHONPATH": str(ROOT), "DJANGO_SETTINGS_MODULE": "benchmarks.site"}
SMALL, LARGE = 142, 1_420
CSRF = "c" * 32


@contextmanager
def production() -> Iterator[Any]:
    server = os.environ.get("DATABASE_URL") or "postgres://@/postgres"
    with (
        tempfile.TemporaryDirectory() as folder,
        new_database(server) as url,
        Stack(Path(folder), url, **SETTINGS) as stack,
    ):
        stack.start("redis", "web")
        yield stack


@contextmanager
def local() -> Iterator[tuple[Any, Any]]:
    """`concord serve`, and a shell in the same installation."""
    alone = {"CELERY_BROKER_URL": "", "CONCORD_PUBLIC_URL": "", "CONCORD_PATIENCE": "2"}
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder), "", **SETTINGS, **alone, CONCORD_DATA=f"{folder}/data") as shell,
        serving(Path(folder) / "data", env=shell.env, seconds=1200) as server,
    ):
        yield Site(urlsplit(server.url).port, shell.token), shell


def saving() -> Iterator[Row]:
    with production() as stack:
        study, own, bare = open_study(stack), [], []
        for count in range(600):
            for seconds, link in ((own, study.links[0]), (bare, "/bare/")):
                start = time.perf_counter()
                assert stack.save(link, study.keys[count % 4], 1 + count % 9) == 200
                seconds.append(time.perf_counter() - start)
    ours, theirs = (statistics.median(seconds[100:]) for seconds in (own, bare))
    yield (
        "Saving one answer",
        shown(ours),
        f"{shown(theirs)}, a view with one INSERT",
        f"{ours / theirs:.2f}× its time",
        "at most 1.5×",
        ours <= 1.5 * theirs,
    )


def large() -> Iterator[Row]:
    with production() as stack:
        small, big = (graded(stack, size) for size in (SMALL, LARGE))
        ratio = big["seconds"] / small["seconds"]
        yield (
            "Fuzzy evaluation run, 1,420 subjects",
            f"{shown(big['seconds'])}, {big['megabytes']:.0f} MB",
            f"{shown(small['seconds'])} with 142",
            f"{ratio:.2g}× its time",
            "at most 12×, 500 MB",
            ratio <= 12 and big["megabytes"] < 500 and small["seconds"] <= 2,
        )
        pages = {
            "Result page": "/studies/{study}/results/{run}/",
            "Dashboard": "/dashboard/",
            "A study's dashboard": "/studies/{study}/dashboard/",
            "A subject's result": "/studies/{study}/results/{run}/subjects/7/",
        }
        for name, path in pages.items():
            first = statistics.median(_first_request(stack, path, big) for _ in range(3))
            theirs, ours = _in_turns(stack, path, small, big)
            yield (
                f"{name}, 1,420 subjects: a process's first request",
                shown(first),
                "",
                "",
                "under 300 ms",
                first < 0.3,
            )
            yield _against(f"{name}, 1,420 subjects", ours, theirs, "with 142")
        turns = [[_press_analyse(stack, built) for built in (small, big)] for _ in range(11)]
        theirs, ours = map(statistics.median, zip(*turns, strict=True))
        yield _against("Pressing Analyse, 1,420 subjects", ours, theirs, "with 142")


def many() -> Iterator[Row]:
    with production() as stack:
        few, lots = (
            json.loads(stack.shell(f"from benchmarks.studies import build; build({n})")) for n in (5, 100)
        )
        for name, path in (("Home page", "/"), ("Dashboard", "/dashboard/")):
            first = _first_request(stack, path, lots)
            theirs, ours = _in_turns(stack, path, few, lots)
            *cells, holds = _against(f"{name}, 100 studies", ours, theirs, "with 5")
            queries = [built["queries"][path] for built in (lots, few)]
            yield (
                cells[0],
                f"{cells[1]}, {queries[0]} queries (a process's first: {shown(first)})",
                f"{cells[2]}, {queries[1]} queries",
                cells[3],
                "at most 2×, as many queries",
                holds and queries[0] == queries[1],
            )


def _against(work: str, ours: float, theirs: float, baseline: str) -> Row:
    return (
        work,
        shown(ours),
        f"{shown(theirs)} {baseline}",
        f"{ours / theirs:.2f}× its time",
        "at most 2×",
        ours <= 2 * theirs,
    )


def _in_turns(stack: Any, path: str, *built: dict[str, Any]) -> Iterator[float]:
    """Taking turns spreads any change in the machine's speed over both."""
    turns = [[_fetch(stack, path, own) for own in built] for _ in range(41)]
    return map(statistics.median, zip(*turns, strict=True))


def _first_request(stack: Any, path: str, built: dict[str, Any]) -> float:
    stack.kill("web")
    stack.start("web")
    time.sleep(3)  # The other web process may still be starting, on the same two cores.
    return _fetch(stack, path, built)


def _press_analyse(stack: Any, built: dict[str, Any]) -> float:
    headers = {
        "Cookie": f"{built['cookie']}; csrftoken={CSRF}",
        "X-CSRFToken": CSRF,
        "Origin": PUBLIC_URL,
        "Content-Type": "application/x-www-form-urlencoded",
    }
    body = "kind=grades&round=1&expert_weights=equal&operator=weighted-average"
    start = time.perf_counter()
    reply = stack.request("POST", f"/studies/{built['study']}/results/", body, headers)
    assert reply.status == 302, reply.text
    assert stack.request("GET", reply.getheader("Location"), headers=headers).status == 200
    return time.perf_counter() - start


def graded(stack: Any, size: int) -> dict[str, Any]:
    built: dict[str, Any] = json.loads(stack.shell(f"from benchmarks.grades import build; build({size})"))
    runs = [
        json.loads(stack.shell(f"from benchmarks.grades import run; run({built['study']})")) for _ in range(3)
    ]
    return (
        built
        | runs[-1]
        | {part: statistics.median(run[part] for run in runs) for part in ("seconds", "megabytes")}
    )


def _fetch(stack: Any, path: str, built: dict[str, Any]) -> float:
    seconds, reply = timed(
        lambda: stack.request("GET", path.format(**built), headers={"Cookie": built["cookie"]}), 1
    )
    assert reply.status == 200
    return seconds
