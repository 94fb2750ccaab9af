"""Paired comparison with no strengths: ranks from wins, circular triads, and Kendall's u.

    u = 2 Σ C(a, 2) / Σ C(m, 2) − 1

where a runs over the wins of both sides of every pair, a tie being half a win each, and m over the
number of experts who judged each pair.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hra_core.arrays import Floats, WithBlanks, as_expert_weights, as_floats, ratio
from hra_core.errors import InputError

DRAWS = 9_999


@dataclass(frozen=True)
class Comparisons:
    """`shares[a][b]` is the weighted share of wins of a over b, and `wins` the sums of its rows.

    `weights` are the ranks of the wins, 1 for the fewest. `triads` has, for each expert, every (a, b, c)
    with a over b over c over a. `p` is how often choices by coin toss would agree as well. It and `u`
    count each expert once, and are None unless some pair was judged twice.
    """

    weights: tuple[float, ...]
    wins: tuple[float, ...]
    shares: tuple[tuple[float, ...], ...]
    triads: tuple[tuple[tuple[int, int, int], ...], ...]
    u: float | None
    p: float | None


def analyze_comparisons(
    choices: WithBlanks, *, expert_weights: ArrayLike | None = None, seed: int = 0
) -> Comparisons:
    """`choices[expert][a][b]`, above the diagonal, is 1 if a matters more, 0 if b does and 0.5 for a tie."""
    given = as_floats(choices, "choices", 3)
    n, voice = given.shape[1], as_expert_weights(expert_weights, len(given))
    if n < 2 or given.shape[2] != n:
        raise InputError(
            f"choices must hold square matrices of two or more items; its shape is {given.shape}."
        )
    first, second = np.triu_indices(n, 1)
    pairs = given[:, first, second]
    if not np.isin(pairs[~np.isnan(pairs)], (0, 0.5, 1)).all():
        raise InputError("Each choice must be 0, 0.5, 1 or None.")
    shares = _shares(given, voice[None])[0]
    if len(unjudged := np.argwhere(np.isnan(shares))):
        raise InputError(f"Nobody compared items {unjudged[0][0] + 1} and {unjudged[0][1] + 1}.")
    return Comparisons(
        tuple(rank_panels(given, voice[None])[0].tolist()),
        tuple(shares.sum(axis=1).tolist()),
        tuple(map(tuple, shares.tolist())),
        tuple(map(_circular_triads, given)),
        *agreement(given[voice > 0], seed),
    )


def rank_panels(choices: Floats, voices: Floats) -> Floats:
    """The weights from each panel (panels × experts), blank where it leaves a pair unjudged."""
    # Counted here because importing scipy.stats for its ranks would add a second to every command.
    wins = _shares(choices, voices).sum(axis=2).round(9)
    ranks: Floats = (np.sign(wins[:, :, None] - wins[:, None, :]).sum(axis=2) + wins.shape[1] + 1) / 2
    return ranks


def _shares(choices: Floats, voices: Floats) -> Floats:
    upper = ratio(
        np.tensordot(voices, np.nan_to_num(choices), 1), np.tensordot(voices, ~np.isnan(choices), 1)
    )
    shares: Floats = np.triu(upper, 1) + np.triu(1 - upper, 1).swapaxes(1, 2)
    return shares


def _circular_triads(own: Floats) -> tuple[tuple[int, int, int], ...]:
    return tuple(
        (a, b, c) if own[a, b] else (a, c, b)
        for a, b, c in itertools.combinations(range(len(own)), 3)
        if (own[a, b], own[b, c], own[a, c]) in ((1, 1, 0), (0, 0, 1))
    )


def agreement(choices: Floats, seed: int) -> tuple[float | None, float | None]:
    """Kendall's u, and its p."""
    pairs = choices[:, *np.triu_indices(choices.shape[1], 1)]
    judged, wins = (~np.isnan(pairs)).sum(axis=0), np.nansum(pairs, axis=0)
    if judged.max() < 2:
        return None, None
    pairs, wins, judged = pairs[:, judged > 1], wins[judged > 1], judged[judged > 1]
    agreeing = sum((side * (side - 1) / 2).sum() for side in (wins, judged - wins))
    u = 2 * agreeing / (judged * (judged - 1) / 2).sum() - 1
    # With the ties held fixed, u rises with the squared margins of the other choices.
    decided = judged - (pairs == 0.5).sum(axis=0)
    tossed = 2 * np.random.default_rng(seed).binomial(decided, 0.5, (DRAWS, len(decided))) - decided
    hits = ((tossed**2).sum(axis=1) >= ((2 * wins - judged) ** 2).sum()).sum()
    return float(u), float(hits + 1) / (DRAWS + 1)
