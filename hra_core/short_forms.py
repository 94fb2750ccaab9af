"""Short pairwise questionnaires: ⌈3n/2⌉ pairs for each expert in place of n(n − 1)/2."""

import itertools
from functools import cache

import numpy as np
from numpy.typing import NDArray

Form = tuple[tuple[int, int], ...]

FORMS = 12
# Asking a pair that nobody has yet outweighs any evening out of how often the others are asked.
ASKED_BEFORE = 1_000


@cache
def short_forms(n: int) -> tuple[Form, ...]:
    """Forms to hand to experts in turn, each favouring the pairs that the earlier ones ask least.

    Each is a ring through all items with a chord across from each (a Harary graph). So every item is in
    at least three pairs, and the items stay connected when any two answers are left blank.
    """
    if n <= 4:
        return (tuple(itertools.combinations(range(n), 2)),)
    ring = [(place, (place + 1) % n) for place in range(n)]
    edges = np.array(ring + [(place, place + n // 2) for place in range((n + 1) // 2)])
    asked, forms = np.zeros((n, n), dtype=np.int64), []
    for _ in range(FORMS):
        pairs = _cheapest_seating(edges, asked + ASKED_BEFORE * (asked > 0))[edges]
        asked[pairs[:, 0], pairs[:, 1]] += 1
        asked[pairs[:, 1], pairs[:, 0]] += 1
        forms.append(tuple(sorted((min(a, b), max(a, b)) for a, b in pairs.tolist())))
    return tuple(forms)


def _cheapest_seating(edges: NDArray[np.int64], cost: NDArray[np.int64]) -> NDArray[np.int64]:
    """Seat the items on the ring: from several starts, swap two at a time for as long as that helps."""
    n = len(cost)
    swaps = np.tile(np.arange(n), (n * (n - 1) // 2 + 1, 1))
    for swap, (a, b) in zip(swaps[1:], itertools.combinations(range(n), 2), strict=True):
        swap[[a, b]] = b, a
    seatings = np.random.default_rng(n).permuted(np.tile(np.arange(n), (20, 1)), axis=1)
    while True:
        candidates = seatings[:, swaps]
        totals = cost[candidates[..., edges[:, 0]], candidates[..., edges[:, 1]]].sum(axis=-1)
        best = totals.argmin(axis=1)
        if not best.any():
            cheapest: NDArray[np.int64] = seatings[totals[:, 0].argmin()]
            return cheapest
        seatings = candidates[np.arange(len(seatings)), best]
