"""`concord verify`: recomputing a bundle's runs."""

import math
import sys
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from assessments.exchange.bundles.answers import BundledAnswers, Mismatch
from assessments.exchange.bundles.layout import unpack
from assessments.models import SNAPSHOT_FORMAT, Run
from assessments.runs.analysis import analysis_of
from assessments.runs.execution import result_of
from elicitation.rules.limits import OWN_FILE
from elicitation.structures import Frozen, load
from elicitation.tables.reading import read_file
from hra_core import InputError

# Wide enough for another processor or NumPy, and for figures that are stored rounded.
TOLERANCE = 1e-6
MOST_SHOWN, MOST_ANSWERS_SHOWN = 10, 50


class StoredRun(Frozen):
    number: int
    kind: str
    revision: int
    code_version: str
    snapshot_format: int
    snapshot: Any
    options: Any
    seed: int
    result: Any
    round: int | None
    created_at: datetime


class Difference(NamedTuple):
    """`path` has the keys and places that lead to it in the result."""

    path: tuple[str | int, ...]
    stored: object
    now: object

    def __str__(self) -> str:
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)
        return f"result{place}: stored {str(self.stored)[:60]}, recomputed {str(self.now)[:60]}"

    def lies_in(self, figures: str) -> bool:
        steps = figures.split(".")
        return len(steps) <= len(self.path) and all(
            step in ("*", own) for step, own in zip(steps, self.path, strict=False)
        )


def verify(path: Path) -> int:
    """0 if all holds, 1 if anything differs, and 2 if the file cannot be read."""
    try:
        bundle = unpack(read_file(path, OWN_FILE))
        runs = [load(row, StoredRun) for row in bundle.rows("runs") if row["state"] == Run.State.DONE]
        answers = BundledAnswers(bundle)
    except (ValueError, TypeError) as error:
        print(
            f"Cannot verify {path}: {error if isinstance(error, InputError) else 'it is damaged.'}",
            file=sys.stderr,
        )
        return 2
    holds = bundle.is_intact
    print(
        "The checksum holds." if holds else "The checksum fails: the contents have changed since the export."
    )
    if holds:
        print(f"It is {bundle.sha256}.")
    for run in runs:
        problems, corrected = _checked(run)
        same = "the same, apart from what has been corrected since." if corrected else "the same."
        print(
            f"Analysis {run.number} ({run.kind}): "
            + (f"differs. It was run with {run.code_version}." if problems else same)
        )
        for line in [*problems[:MOST_SHOWN], *corrected]:
            print(f"  {line}")
        holds &= not problems and _answers_hold(run, answers, _taken_at(run, runs))
    print(f"{'Verified' if holds else 'NOT verified'}. Analyses recomputed: {len(runs)}.")
    return 0 if holds else 1


def _taken_at(run: StoredRun, runs: Sequence[StoredRun]) -> datetime:
    """A run that analyses the same answers again has the snapshot of the first."""
    return min(other.created_at for other in runs if other.seed == run.seed and other.round == run.round)


def _answers_hold(run: StoredRun, answers: BundledAnswers, taken_at: datetime) -> bool:
    """Says which answers are not those that were analysed. They may rightly have been changed since."""
    if run.round is None:
        return True
    try:
        found = list(
            answers.mismatches(load(run.snapshot, analysis_of(run.kind).types[0]), run.round, taken_at)
        )
    except (ValueError, KeyError, TypeError) as error:
        found = [Mismatch(f"They cannot be compared: {error!r}", False)]
    for is_explained, heading in (
        (False, "The bundle's answers differ from those it analysed, and no later change is recorded"),
        (True, "Answers that have changed since it was run"),
    ):
        if own := [mismatch.text for mismatch in found if mismatch.is_explained == is_explained]:
            print(
                f"  {heading} ({len(own)}):",
                *own[:MOST_ANSWERS_SHOWN],
                *["…"] * (len(own) > MOST_ANSWERS_SHOWN),
                sep="\n    ",
            )
    return all(mismatch.is_explained for mismatch in found)


def _checked(run: StoredRun) -> tuple[list[str], list[str]]:
    """A line for each problem, and one for each correction since the run's revision."""
    if run.snapshot_format != SNAPSHOT_FORMAT:
        return [f"Its snapshot has the unknown format {run.snapshot_format}."], []
    try:
        analysis = analysis_of(run.kind)
        if not 1 <= run.revision <= analysis.revision:
            return [
                f"Its method's revision is {run.revision}. This Concord knows up to {analysis.revision}."
            ], []
        found = list(_differences(run.result, result_of(analysis, run.snapshot, run.options, run.seed)))
        stored = load(run.options, analysis.types[1]), load(run.result, analysis.types[2])
    except Exception as error:
        return [f"It cannot be recomputed: {error!r}"], []
    since = [(c.what, [*c.figures, *c.rarely(*stored)]) for c in analysis.corrections[run.revision - 1 :]]
    exempt = [part for _what, figures in since for part in figures]
    return [str(difference) for difference in found if not any(map(difference.lies_in, exempt))], [
        f"Corrected since: {what}." + f" Not checked: {', '.join(figures)}." * bool(figures)
        for what, figures in since
    ]


def _differences(stored: object, now: object, path: tuple[str | int, ...] = ()) -> Iterator[Difference]:
    """A key that only the new result has is no difference: a later release may add some."""
    if isinstance(stored, dict) and isinstance(now, dict):
        for key, value in stored.items():
            yield from _differences(value, now.get(key, "missing"), (*path, key))
    elif isinstance(stored, list) and isinstance(now, list) and len(stored) == len(now):
        for at, pair in enumerate(zip(stored, now, strict=True)):
            yield from _differences(pair[0], pair[1], (*path, at))
    elif stored != now and not _are_close(stored, now, 2 * TOLERANCE if "interval_draws" in path else 1e-12):
        yield Difference(path, stored, now)


def _are_close(stored: object, now: object, floor: float) -> bool:
    if not (isinstance(stored, int | float) and isinstance(now, int | float)):
        return False
    return math.isclose(stored, now, rel_tol=TOLERANCE, abs_tol=floor)
