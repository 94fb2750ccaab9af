"""The permutation test of Kendall's S: how often would shuffled rankings agree this well?"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hra_core.arrays import Floats

Ints = NDArray[np.int64]

# The exact test gives up past this many rank-sum vectors, which is about a second's work.
EXACT_BUDGET = 4_000_000
EXACT_FACTORS = 8
CELLS_PER_BATCH = 250_000


@dataclass(frozen=True)
class PermutationTest:
    """`draws` is None where `p` is exact."""

    p: float
    draws: int | None


def permutation_test(ranks: Floats, *, draws: int, seed: int) -> PermutationTest:
    """P(S ≥ observed S) when each expert's ranks (a column) are shuffled independently.

    Exact where that is quick; otherwise (hits + 1)/(draws + 1) over random shuffles.
    """
    # Doubling makes tied ranks whole, so that S is compared without rounding error.
    centred = np.rint(2 * ranks - (len(ranks) + 1)).astype(np.int64)
    observed = int((centred.sum(axis=1) ** 2).sum())
    # Sorting makes the draws, and so p, independent of the order of factors and experts.
    patterns = np.sort(centred.T, axis=1)
    patterns = patterns[np.lexsort(patterns.T)]
    patterns = patterns[patterns.any(axis=1)]
    if (exact := _exact_p(patterns, observed)) is not None:
        return PermutationTest(exact, None)
    hits = _count_hits(patterns, observed, draws, np.random.default_rng(seed))
    return PermutationTest((hits + 1) / (draws + 1), draws)


def _exact_p(patterns: Ints, observed: int) -> float | None:
    """Add one expert at a time, merging the rank-sum vectors that are reorderings of each other."""
    experts, factors = patterns.shape
    if experts == 1:
        return 1.0
    if factors > EXACT_FACTORS:
        return None
    orders = np.array(list(itertools.permutations(range(factors))))
    sums, ways, spent = patterns[:1], np.ones(1), 0
    for done, pattern in enumerate(patterns[1:], start=1):
        shuffles = np.unique(pattern[orders], axis=0)
        work = len(sums) * len(shuffles)
        if spent + work * (experts - done) > EXACT_BUDGET:
            return None
        spent += work
        sums = (sums[:, None] + shuffles).reshape(-1, factors)
        ways = np.repeat(ways, len(shuffles))
        if done < experts - 1:
            sums, ways = _merge(sums, ways)
    return float(ways[(sums**2).sum(axis=1) >= observed].sum() / ways.sum())


def _merge(sums: Ints, ways: Floats) -> tuple[Ints, Floats]:
    sums = np.sort(sums, axis=1)
    order = np.lexsort(sums.T)
    sums = sums[order]
    starts = np.flatnonzero(np.r_[True, (sums[1:] != sums[:-1]).any(axis=1)])
    merged = np.add.reduceat(ways[order], starts)
    # Scaling by a power of two keeps the counts exact and stops a large panel from overflowing.
    return sums[starts], np.ldexp(merged, -np.frexp(merged.max())[1])


def _count_hits(patterns: Ints, observed: int, draws: int, rng: np.random.Generator) -> int:
    """Shuffles by sorting random keys that carry the values in their low bits, which is the quickest way."""
    experts, factors = patterns.shape
    # Enough random bits are left that two keys of a row coincide less than once in 100,000 rows.
    word: Any = np.uint32 if factors <= 32 else np.uint64
    low_bits = word(2 ** (2 * factors - 1).bit_length() - 1)
    batch, hits = max(1, CELLS_PER_BATCH // factors), 0
    for start in range(0, draws, batch):
        sums = np.tile((patterns[0] + factors).astype(word), (min(batch, draws - start), 1))
        for pattern in (patterns[1:] + factors).astype(word):
            keys = (
                rng.bit_generator.random_raw(-(-sums.nbytes // 8)).view(word)[: sums.size].reshape(sums.shape)
            )
            keys &= ~low_bits
            keys |= pattern
            keys.sort(axis=1)
            sums += keys & low_bits
        hits += int((((sums.astype(np.int64) - experts * factors) ** 2).sum(axis=1) >= observed).sum())
    return hits
