"""Many experts saving at once on loopback, while large work goes on. Each load stops by itself."""

import asyncio
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit

from benchmarks.server import LARGE, graded, local, production
from benchmarks.timing import Row, shown
from benchmarks.uploads import SIGN_IN, Analyst, large_marks
from tests.production.actions import open_study

SECONDS = 60


@dataclass(frozen=True)
class Load:
    """Experts open their link and a page over `arriving` seconds, and all then save for a minute."""

    experts: int
    every: float
    arriving: float = 0


@dataclass
class Tally:
    waits: list[float] = field(default_factory=list)
    errors: int = 0
    saved: dict[tuple[int, str], int] = field(default_factory=dict)

    @property
    def p95(self) -> float:
        return statistics.quantiles(self.waits, n=20)[-1]


def on_postgresql() -> Iterator[Row]:
    with production() as stack:
        study = graded(stack, LARGE)["study"]
        stack.start("worker", "beat")
        yield _row("300 experts, a change every 2 s", stack, stack, study, Load(300, 2), 0.25)
        yield _row("1,000 experts, a change every 5 s", stack, stack, study, Load(1_000, 5, 60), 0.5)


def on_sqlite() -> Iterator[Row]:
    with local() as (site, shell):
        large, analyst, table = (
            graded(shell, LARGE)["study"],
            Analyst(site.port, shell.shell(SIGN_IN)),
            large_marks(),
        )

        def upload_and_export() -> None:
            study = f"/studies/{site.api('POST', 'studies', title='Large', method='linear')['id']}"
            assert "Questions: 200" in analyst.send(f"{study}/rounds/1/upload/", table)
            assert "Run analysis" in analyst.go(analyst.path, b"")
            assert "ready" in analyst.go(f"{study}/bundle.zip?prepare=yes")

        name = "50 experts on SQLite, with a large upload and export too"
        yield _row(name, site, shell, large, Load(50, 2), 0.25, upload_and_export)


def _row(
    name: str,
    site: Any,
    shell: Any,
    large: int,
    load: Load,
    most: float,
    meanwhile: Callable[[], None] = lambda: None,
) -> Row:
    study, tallies = open_study(site, load.experts), []
    count_runs = "print(Run.objects.filter(state='done').count())"
    for is_bare in (False, True):
        before = int(shell.shell(count_runs))
        with ThreadPoolExecutor() as pool:
            seconds = load.arriving + SECONDS + 5
            code = f"from benchmarks.grades import keep_running; keep_running({large}, {seconds})"
            running = pool.submit(shell.shell, code)
            time.sleep(5)
            working = pool.submit(meanwhile)
            tallies.append(asyncio.run(_saves(site, study, load, is_bare=is_bare, until=working.done)))
            running.result()
            working.result()
        assert int(shell.shell(count_runs)) > before, "No run was computed meanwhile"
    (ours, bare), lost = tallies, 0
    for seat in range(load.experts):
        questions = site.api("GET", f"{study.path}/rounds/1/responses/{seat + 1}")["questions"]
        lost += sum(q["answer"] != [mark] for q in questions if (mark := ours.saved.get((seat, q["key"]))))
    return (
        f"{name}, during large runs",
        f"p95 {shown(ours.p95)}",
        f"p95 {shown(bare.p95)}, a view with one INSERT",
        f"{len(ours.waits):,} saves, {ours.errors} errors, {lost} lost",
        f"p95 under {shown(most)}, no error, none lost",
        not ours.errors + lost and ours.p95 < most,
    )


async def _saves(site: Any, study: Any, load: Load, *, is_bare: bool, until: Callable[[], bool]) -> Tally:
    """A wait counts from when the save was due, so that a backlog cannot hide."""
    tally, start = Tally(), time.monotonic()
    end = start + load.arriving + SECONDS

    async def expert(seat: int) -> None:
        link = urlsplit(study.links[seat]).path
        due, turn = start + (load.arriving or load.every) * seat / load.experts, 0
        if load.arriving:
            await asyncio.sleep(due - time.monotonic())
            for path in (link, f"{link}1/1/"):
                is_shown = await _request(site, path)
                tally.errors += not is_shown
            due += load.every
        while due < end or (not until() and due < end + 5 * SECONDS):
            await asyncio.sleep(due - time.monotonic())
            key, mark = study.keys[turn % 4], 1 + turn % 9
            body = f"q-{key}={mark}&stamp={time.time_ns() // 1_000_000}"
            if await _request(site, "/bare/1/1/" if is_bare else f"{link}1/1/", body):
                tally.saved[seat, key] = mark
            else:
                tally.errors += 1
            tally.waits.append(time.monotonic() - due)
            due, turn = due + load.every, turn + 1

    await asyncio.gather(*map(expert, range(load.experts)))
    return tally


async def _request(site: Any, path: str, body: str = "") -> bool:
    headers = {"Host": "127.0.0.1", **site.headers, "Connection": "close", "Content-Length": len(body)}
    if body:
        headers |= {"Accept": "application/json", "Content-Type": "application/x-www-form-urlencoded"}
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    try:
        async with asyncio.timeout(60):
            reader, writer = await asyncio.open_connection("127.0.0.1", site.port)
            writer.write(f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\n{head}\r\n{body}".encode())
            reply = await reader.read()
            writer.close()
    except OSError:
        return False
    return reply.startswith(b"HTTP/1.1 200")
