"""Cooke's classical model: weighing experts by how they do on questions whose answers are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, rel_entr

from hra_core.arrays import Floats, Matrix, Vector, WithBlanks, as_floats, matrix, ratio, vector
from hra_core.errors import InputError

LEVELS = np.array([0, 0.05, 0.5, 0.95, 1])
EXPECTED = np.diff(LEVELS)
OVERSHOOT = 0.1


@dataclass(frozen=True)
class Score:
    """`hits` counts the true values in the four intervals. Who answered no known question has None."""

    calibration: float | None
    information: float | None
    hits: tuple[int, ...]


@dataclass(frozen=True)
class Pool:
    """A weighted mean of the experts' distributions, with its 5, 50 and 95% values for each question."""

    weights: Vector
    score: Score
    quantiles: Matrix


@dataclass(frozen=True)
class CalibrationResult:
    """`questions` is N, the fewest known questions that any scored expert answered."""

    experts: tuple[Score, ...]
    performance: Pool
    equal: Pool
    cutoff: float
    questions: int


def score_experts(
    quantiles: WithBlanks, truths: WithBlanks, *, logarithmic: Sequence[bool] | None = None
) -> CalibrationResult:
    """Score and pool `quantiles`, shaped experts × questions × 3. A truth is None where it is not known.

    Calibration is the χ² upper tail, on 3 df, at 2N·KL(shares of truths in the four intervals ‖ p), for
    p = (.05, .45, .45, .05). Information is the mean of Σ p ln(p/r), r being each interval's share of the
    question's range. Weights are calibration × information above the cut-off that gives the best pool.
    """
    given, true = as_floats(quantiles, "quantiles", 3), as_floats(truths, "truths", 1)
    is_log = np.zeros(len(true), dtype=bool) if logarithmic is None else np.array(logarithmic, dtype=bool)
    _check(given, true, is_log)
    given[:, is_log], true[is_log] = np.log(given[:, is_log]), np.log(true[is_log])
    everything = np.vstack([given.transpose(0, 2, 1).reshape(-1, len(true)), true])
    low, high = np.fmin.reduce(everything), np.fmax.reduce(everything)
    ends = np.stack([low - OVERSHOOT * (high - low), high + OVERSHOOT * (high - low)], axis=-1)

    answered = (~np.isnan(given[:, :, 0]) & ~np.isnan(true)).sum(axis=1)
    if not answered.any():
        raise InputError("Nobody has answered a question whose true value is known.")
    count = int(answered[answered > 0].min())
    scores = [_score(own, true, ends, count) for own in given]
    calibration = np.array([score.calibration or 0 for score in scores])
    merit = calibration * [score.information or 0 for score in scores]
    if not merit.any():
        raise InputError("Every expert's score is 0, so there is nothing to weigh them by.")
    curves = [_curves(given[:, at], ends[at]) for at in range(len(true))]

    def pool(weights: Floats) -> Pool:
        pooled = np.array(
            [_pooled(weights[~np.isnan(given[:, at, 0])], *curve) for at, curve in enumerate(curves)]
        )
        score = _score(pooled, true, ends, count)
        pooled[is_log] = np.exp(pooled[is_log])
        return Pool(vector(weights / weights.sum()), score, matrix(pooled))

    pools = {
        float(cutoff): pool(merit * (calibration >= cutoff)) for cutoff in np.unique(calibration[merit > 0])
    }
    cutoff = max(pools, key=lambda c: (pools[c].score.calibration or 0) * (pools[c].score.information or 0))
    return CalibrationResult(tuple(scores), pools[cutoff], pool(np.ones(len(given))), cutoff, count)


def _check(given: Floats, true: Floats, is_log: NDArray[np.bool_]) -> None:
    if given.shape[1:] != (len(true), 3) or is_log.shape != true.shape:
        raise InputError(f"quantiles is {given.shape}, for {len(true)} truths and {len(is_log)} scales.")
    usable = np.isfinite(given).all(axis=2) & (given[:, :, 1:] > given[:, :, :-1]).all(axis=2)
    usable &= ~is_log | (given[:, :, 0] > 0)
    if len(wrong := np.argwhere(~usable & ~np.isnan(given).all(axis=2))):
        expert, question = wrong[0]
        raise InputError(
            f"quantiles[{expert}][{question}] is {given[expert, question].tolist()}; they must rise, "
            "and be above 0 on a log scale."
        )
    if len(wrong := np.argwhere(np.isinf(true) | (is_log & (true <= 0)))):
        raise InputError(f"truths[{wrong[0, 0]}] must be finite, and above 0 on a log scale.")


def _score(quantiles: Floats, true: Floats, ends: Floats, count: int) -> Score:
    known = ~np.isnan(true) & ~np.isnan(quantiles[:, 0])
    quantiles, true, ends = quantiles[known], true[known], ends[known]
    # A true value on a quantile falls in the interval below it.
    hits = np.bincount((true[:, None] > quantiles).sum(axis=1), minlength=4)
    if not known.any():
        return Score(None, None, tuple(hits.tolist()))
    shares = np.diff(np.column_stack([ends[:, 0], quantiles, ends[:, 1]])) / np.diff(ends)
    return Score(
        calibration=float(chdtrc(3, max(0, 2 * count * rel_entr(hits / hits.sum(), EXPECTED).sum()))),
        information=float(rel_entr(EXPECTED, shares).sum(axis=1).mean()),
        hits=tuple(hits.tolist()),
    )


def _curves(quantiles: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """All the corners of one question's piecewise-linear distributions, and each one's height at them."""
    own = quantiles[~np.isnan(quantiles[:, 0])]
    corners = np.unique(np.r_[own.ravel(), ends])
    return corners, np.array([np.interp(corners, np.r_[ends[0], row, ends[1]], LEVELS) for row in own])


def _pooled(weights: Floats, corners: Floats, heights: Floats) -> Floats:
    if not weights.any():
        return np.full(3, np.nan)
    return np.asarray(
        np.interp(LEVELS[1:-1], ratio(weights, weights.sum()) @ heights, corners), dtype=np.float64
    )
