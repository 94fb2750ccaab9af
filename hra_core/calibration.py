"""Cooke's classical model: weighing experts by how they do on questions whose answers are known."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, rel_entr

from hra_core.arrays import Floats, Matrix, Vector, WithBlanks, as_floats, matrix, ratio, vector
from hra_core.errors import InputError

OVERSHOOT = 0.1
# Calibration scores within this share of each other differ only by rounding error.
TIED = 1e-9
MOST_FOLDS = 10


@dataclass(frozen=True)
class Score:
    """`hits` counts the true values between the quantiles. Who answered no known question has None."""

    calibration: float | None
    information: float | None
    hits: tuple[int, ...]


@dataclass(frozen=True)
class Pool:
    """A weighted mean of the experts' distributions, with its quantiles for each question.

    `left_out` scores it on questions that had no part in its weights. That takes two known questions.
    """

    weights: Vector
    score: Score
    quantiles: Matrix
    left_out: Score | None = None


@dataclass(frozen=True)
class CalibrationResult:
    """`questions` is N, the fewest known questions that any scored expert answered.

    `performance` has the cut-off that suits these questions best. `uncut` has the same weights without one.
    """

    experts: tuple[Score, ...]
    performance: Pool
    equal: Pool
    cutoff: float
    questions: int
    uncut: Pool | None = None


def score_experts(
    quantiles: WithBlanks,
    truths: WithBlanks,
    *,
    logarithmic: Sequence[bool] | None = None,
    levels: Sequence[float] = (0.05, 0.5, 0.95),
) -> CalibrationResult:
    """Score and pool `quantiles`, shaped experts × questions × levels. An unknown truth is None.

    Calibration is the χ² upper tail, on one df for each level, at 2N·KL(shares of truths between the
    quantiles ‖ p), where p has the gaps between the levels, such as (.05, .45, .45, .05).
    Information is the mean of Σ p ln(p/r), r being each interval's share of the
    question's range. Weights are calibration × information above the cut-off that gives the best pool.
    """
    given, true = as_floats(quantiles, "quantiles", 3), as_floats(truths, "truths", 1)
    is_log = np.zeros(len(true), dtype=bool) if logarithmic is None else np.array(logarithmic, dtype=bool)
    steps = np.r_[0, levels, 1]
    _check(given, true, is_log, steps)
    given[:, is_log], true[is_log] = np.log(given[:, is_log]), np.log(true[is_log])
    everything = np.vstack([given.transpose(0, 2, 1).reshape(-1, len(true)), true])
    low, high = np.fmin.reduce(everything), np.fmax.reduce(everything)
    ends = np.stack([low - OVERSHOOT * (high - low), high + OVERSHOOT * (high - low)], axis=-1)

    panel = _Panel(given, ends, steps, [_curves(given[:, at], ends[at], steps) for at in range(len(true))])
    scores, count, cutoff, weights = panel.weigh(true)

    def pool(own: Floats, unseen: Floats) -> Pool:
        pooled = panel.pooled(own)
        score, left_out = (panel.score(values, true, count) for values in (pooled, unseen))
        pooled[is_log] = np.exp(pooled[is_log])
        return Pool(vector(own / own.sum()), score, matrix(pooled), left_out if any(left_out.hits) else None)

    best, uncut, equal = map(pool, weights, panel.left_out(true))
    return CalibrationResult(tuple(scores), best, equal, cutoff, count, uncut)


@dataclass(frozen=True)
class _Panel:
    given: Floats
    ends: Floats
    # The levels, with 0 before them and 1 after.
    steps: Floats
    curves: Sequence[tuple[Floats, Floats]]

    def pooled(self, weights: Floats) -> Floats:
        has_answered = ~np.isnan(self.given[:, :, 0].T)
        return np.array(
            [_pooled(weights[who], *c, self.steps) for who, c in zip(has_answered, self.curves, strict=True)]
        )

    def score(self, quantiles: Floats, true: Floats, count: int) -> Score:
        expected = np.diff(self.steps)
        known = ~np.isnan(true) & ~np.isnan(quantiles[:, 0])
        quantiles, true, ends = quantiles[known], true[known], self.ends[known]
        # A true value on a quantile falls in the interval below it.
        hits = np.bincount((true[:, None] > quantiles).sum(axis=1), minlength=len(expected))
        if not known.any():
            return Score(None, None, tuple(hits.tolist()))
        shares = np.diff(np.column_stack([ends[:, 0], quantiles, ends[:, 1]])) / np.diff(ends)
        return Score(
            calibration=float(
                chdtrc(len(expected) - 1, max(0, 2 * count * rel_entr(hits / hits.sum(), expected).sum()))
            ),
            information=float(rel_entr(expected, shares).sum(axis=1).mean()),
            hits=tuple(hits.tolist()),
        )

    def weigh(self, true: Floats) -> tuple[list[Score], int, float, list[Floats]]:
        """The scores, N, the best cut-off, and the weights with that cut-off, with none, and equal."""
        answered = (~np.isnan(self.given[:, :, 0]) & ~np.isnan(true)).sum(axis=1)
        if not answered.any():
            raise InputError("Nobody has answered a question whose true value is known.")
        count = int(answered[answered > 0].min())
        scores = [self.score(own, true, count) for own in self.given]
        calibration = np.array([score.calibration or 0 for score in scores])
        merit = calibration * [score.information or 0 for score in scores]
        if not merit.any():
            raise InputError("Every expert's score is 0, so there is nothing to weigh them by.")

        def above(cutoff: float) -> Floats:
            return np.where(calibration >= cutoff * (1 - TIED), merit, 0)

        def worth(cutoff: float) -> float:
            score = self.score(self.pooled(above(cutoff)), true, count)
            return (score.calibration or 0) * (score.information or 0)

        cutoff = max(np.unique(calibration[merit > 0]).tolist(), key=worth)
        return scores, count, cutoff, [above(cutoff), merit, np.ones(len(merit))]

    def left_out(self, true: Floats) -> Floats:
        """For each of the three pools, each known question's values by weights that were found without it."""
        known, unseen = np.flatnonzero(~np.isnan(true)), np.full((3, *self.given.shape[1:]), np.nan)
        for fold in (known[start::MOST_FOLDS] for start in range(min(len(known), MOST_FOLDS))):
            rest = true.copy()
            rest[fold] = np.nan
            with suppress(InputError):
                unseen[:, fold] = [self.pooled(weights)[fold] for weights in self.weigh(rest)[-1]]
        return unseen


def _check(given: Floats, true: Floats, is_log: NDArray[np.bool_], steps: Floats) -> None:
    if len(steps) < 3 or not (np.diff(steps) > 0).all():
        raise InputError(f"levels is {steps[1:-1].tolist()}; they must rise, between 0 and 1.")
    if given.shape[1:] != (len(true), len(steps) - 2) or is_log.shape != true.shape:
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


def _curves(quantiles: Floats, ends: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """All the corners of one question's piecewise-linear distributions, and each one's height at them."""
    own = quantiles[~np.isnan(quantiles[:, 0])]
    corners = np.unique(np.r_[own.ravel(), ends])
    return corners, np.array([np.interp(corners, np.r_[ends[0], row, ends[1]], steps) for row in own])


def _pooled(weights: Floats, corners: Floats, heights: Floats, steps: Floats) -> Floats:
    if not weights.any():
        return np.full(len(steps) - 2, np.nan)
    return np.asarray(
        np.interp(steps[1:-1], ratio(weights, weights.sum()) @ heights, corners), dtype=np.float64
    )
