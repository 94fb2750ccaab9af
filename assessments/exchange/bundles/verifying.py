"""`concord verify`: recomputing a bundle's runs."""

import math
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from assessments.exchange.bundles.layout import is_intact, rows_of, unpack
from assessments.models import SNAPSHOT_FORMAT, Run
from assessments.runs.analysis import analysis_of
from assessments.runs.execution import result_of
from elicitation.tables.reading import read_file
from hra_core import InputError

# Wide enough for another processor or NumPy, and for figures that are stored rounded.
TOLERANCE = 1e-6
MOST_SHOWN = 10


def verify(path: Path) -> int:
    """0 if all holds, 1 if anything differs, and 2 if the file cannot be read."""
    try:
        bundle = unpack(read_file(path))
        runs = [row for row in rows_of(bundle, "runs") if row["state"] == Run.State.DONE]
    except (ValueError, TypeError, KeyError) as error:
        print(
            f"Cannot verify {path}: {error if isinstance(error, InputError) else 'it is damaged.'}",
            file=sys.stderr,
        )
        return 2
    holds = is_intact(bundle)
    print(
        "The checksum holds." if holds else "The checksum fails: the contents have changed since the export."
    )
    for row in runs:
        found = list(islice(_recomputed(row), MOST_SHOWN))
        print(
            f"Analysis {row['number']} ({row['kind']}): "
            + (f"differs. It was run with {row['code_version']}." if found else "the same.")
        )
        for line in found:
            print(f"  {line}")
        holds &= not found
    print(f"{'Verified' if holds else 'NOT verified'}. Analyses recomputed: {len(runs)}.")
    return 0 if holds else 1


def _recomputed(row: dict[str, Any]) -> Iterator[str]:
    if row["snapshot_format"] != SNAPSHOT_FORMAT:
        yield f"Its snapshot has the unknown format {row['snapshot_format']}."
        return
    try:
        result = result_of(analysis_of(row["kind"]), row["snapshot"], row["options"], row["seed"])
    except Exception as error:
        yield f"It cannot be recomputed: {error!r}"
    else:
        yield from _differences(row["result"], result, "result")


def _differences(stored: Any, now: Any, place: str) -> Iterator[str]:
    """A key that only the new result has is no difference: a later release may add some."""
    if isinstance(stored, dict) and isinstance(now, dict):
        for key, value in stored.items():
            yield from _differences(value, now.get(key, "missing"), f"{place}.{key}")
    elif isinstance(stored, list) and isinstance(now, list) and len(stored) == len(now):
        for at, pair in enumerate(zip(stored, now, strict=True)):
            yield from _differences(pair[0], pair[1], f"{place}[{at}]")
    elif stored != now and not _are_close(stored, now, place):
        yield f"{place}: stored {str(stored)[:60]}, recomputed {str(now)[:60]}"


def _are_close(stored: Any, now: Any, place: str) -> bool:
    floor = 2 * TOLERANCE if "interval_draws" in place else 1e-12
    are_numbers = all(isinstance(value, int | float) for value in (stored, now))
    return are_numbers and math.isclose(stored, now, rel_tol=TOLERANCE, abs_tol=floor)
