"""The running product: docker-compose.yml's commands on PostgreSQL, and `concord serve` on SQLite."""

import json
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from benchmarks.timing import Row, shown, timed
from tests.papers import ROOT
from tests.production.actions import open_study
from tests.production.stack import Site, Stack, new_database
from tests.server import serving

SETTINGS = {"PYTHONPATH": str(ROOT), "DJANGO_SETTINGS_MODULE": "benchmarks.site"}
SMALL, LARGE = 142, 1_420
LOAD_SECONDS, SAVE_EVERY = 60, 2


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
        serving(Path(folder) / "data", env=shell.env) as server,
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
        f"{ours / theirs:.2g}× its time",
        "at most 3×",
        ours <= 3 * theirs,
    )


def large() -> Iterator[Row]:
    with production() as stack:
        small, big = (_graded(stack, size) for size in (SMALL, LARGE))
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
            "Dashboard": "/dashboard/",
            "A study's dashboard": "/studies/{study}/dashboard/",
            "Result page": "/studies/{study}/results/{run}/",
            "A subject's result": "/studies/{study}/results/{run}/subjects/7/",
        }
        for name, path in pages.items():
            # Taking turns spreads any change in the machine's speed over both.
            turns = [[_fetch(stack, path, built) for built in (small, big)] for _ in range(41)]
            first, (theirs, ours) = turns[0][1], map(statistics.median, zip(*turns, strict=True))
            yield (
                f"{name}, 1,420 subjects",
                f"{shown(ours)} (first {shown(first)})",
                f"{shown(theirs)} with 142",
                f"{ours / theirs:.2g}× its time",
                "at most 2×, 300 ms",
                ours <= 2 * theirs and ours < 0.3,
            )


def load() -> Iterator[Row]:
    with production() as stack:
        study = _graded(stack, LARGE)["study"]
        stack.start("worker", "beat")
        p95, errors, lost = _under_load(stack, stack, study, 300)
    yield (
        "300 experts saving during large runs, PostgreSQL",
        f"p95 {shown(p95)}",
        "",
        f"{errors} errors, {lost} lost",
        "none, p95 under 250 ms",
        not errors + lost and p95 < 0.25,
    )
    with local() as (site, shell):
        p95, errors, lost = _under_load(site, shell, _graded(shell, LARGE)["study"], 50)
    yield (
        "50 experts, the same on SQLite",
        f"p95 {shown(p95)}",
        "",
        f"{errors} errors, {lost} lost",
        "none",
        not errors + lost,
    )


def _graded(stack: Any, size: int) -> dict[str, Any]:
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


def _under_load(site: Any, shell: Any, large_study: int, count: int) -> tuple[float, int, int]:
    """The 95th percentile counts from when a save was due, so that a backlog cannot hide."""
    study = open_study(site, count)

    def expert(seat: int) -> tuple[list[float], int, dict[str, int]]:
        waits, errors, saved = [], 0, {}
        for turn in range(LOAD_SECONDS // SAVE_EVERY):
            due, key, mark = start + SAVE_EVERY * (turn + seat / count), study.keys[turn % 4], 1 + turn % 9
            time.sleep(max(0, due - time.monotonic()))
            try:
                is_saved = site.save(study.links[seat], key, mark) == 200
            except (OSError, HTTPException):
                is_saved = False
            waits.append(time.monotonic() - due)
            errors += not is_saved
            saved |= {key: mark} if is_saved else {}
        return waits, errors, saved

    with ThreadPoolExecutor(count + 1) as pool:
        running = pool.submit(
            shell.shell,
            f"from benchmarks.grades import keep_running; keep_running({large_study}, {LOAD_SECONDS + 5})",
        )
        start = time.monotonic() + 5
        outcomes = list(pool.map(expert, range(count)))
        running.result()
    lost = 0
    for number, (_waits, _errors, saved) in enumerate(outcomes, 1):
        held = {
            q["key"]: q["answer"]
            for q in site.api("GET", f"{study.path}/rounds/1/responses/{number}")["questions"]
        }
        lost += sum(held[key] != [mark] for key, mark in saved.items())
    assert int(shell.shell("print(Run.objects.filter(state='done').count())")) > 4, (
        "No run was computed meanwhile"
    )
    return (
        statistics.quantiles([wait for waits, *_rest in outcomes for wait in waits], n=20)[-1],
        sum(o[1] for o in outcomes),
        lost,
    )
