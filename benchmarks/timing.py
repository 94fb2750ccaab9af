import statistics
import time
from collections.abc import Callable
from typing import Any

# Work, Concord's figure, the baseline's, the result, the target, and whether it holds.
Row = tuple[str, str, str, str, str, bool]


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The median seconds, and the last outcome."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        outcome = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), outcome


def shown(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def faster(work: str, own: float, baseline: str, theirs: float, target: int) -> Row:
    return (
        work,
        shown(own),
        f"{shown(theirs)}, {baseline}",
        f"{float(f'{theirs / own:.3g}'):,g}× faster",
        f"{target}×",
        theirs / own >= target,
    )
