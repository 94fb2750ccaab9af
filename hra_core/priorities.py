"""Weights and λmax of many pairwise matrices at once.

A stack of matrices comes as logarithms, shaped (matrices, n, n): antisymmetric, with NaN for a blank.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hra_core.arrays import Floats

MOST_SQUARINGS = 60
MOST_NEWTON_STEPS = 100


@dataclass(frozen=True)
class Priorities:
    """`logs` has its blanks filled. All is NaN for a matrix whose answers do not connect its items."""

    logs: Floats
    eigenvector: Floats
    geometric: Floats
    lambda_max: Floats


def reachable(logs: Floats) -> NDArray[np.bool_]:
    """Whether a chain of answered pairs leads from each item to each other."""
    reach = (~np.isnan(logs)).astype(np.float64)
    for _ in range(logs.shape[-1].bit_length()):
        reach = np.minimum(reach @ reach, 1)
    return reach > 0


def priorities(logs: Floats) -> Priorities:
    """Blanks are filled so that λmax is least (Bozóki, Fülöp and Rónyai, 2010)."""
    blank = np.isnan(logs)
    gappy = np.flatnonzero(blank.any(axis=(1, 2)))
    usable = np.ones(len(logs), dtype=bool)
    usable[gappy] = reachable(logs[gappy]).all(axis=(1, 2))
    gappy = gappy[usable[gappy]]
    filled = np.where(usable[:, None, None], logs, 0)
    if len(gappy):
        filled[gappy] = _complete(logs[gappy])

    # Dividing out the geometric means leaves entries near 1, however far apart the weights are.
    means = filled.mean(axis=2)
    lambda_max, vector = _perron(np.exp(filled - _differences(means)))
    geometric = np.exp(means)
    eigenvector = vector * geometric
    mask = np.where(usable, 1, np.nan)
    return Priorities(
        logs=filled * mask[:, None, None],
        eigenvector=eigenvector / eigenvector.sum(axis=1, keepdims=True) * mask[:, None],
        geometric=geometric / geometric.sum(axis=1, keepdims=True) * mask[:, None],
        lambda_max=np.maximum(lambda_max, logs.shape[-1]) * mask,
    )


def _differences(values: Floats) -> Floats:
    return values[:, :, None] - values[:, None, :]


def _perron(matrices: Floats) -> tuple[Floats, Floats]:
    """The largest eigenvalue and its vector, by squaring until the row sums stop moving."""
    power, vector = matrices, np.zeros(matrices.shape[:2])
    for _ in range(MOST_SQUARINGS):
        power = power @ power
        rows = power @ np.ones(matrices.shape[-1])
        total = rows.sum(axis=1, keepdims=True)
        power /= total[:, :, None]
        previous, vector = vector, rows / total
        # Each squaring squares the error too, so what is left after a move this small is rounding.
        if np.abs(vector - previous).max() < 1e-10:
            break
    return np.einsum("mij,mj->m", matrices, vector), vector


def _complete(logs: Floats) -> Floats:
    """Newton's method on λmax, which is convex in the blanks' logarithms, from the least-squares fit."""
    n = logs.shape[-1]
    known = ~np.isnan(logs)
    laplacian = np.eye(n) * known.sum(axis=2, keepdims=True) - known
    fit = _differences(np.linalg.solve(laplacian + 1, np.nansum(logs, axis=2, keepdims=True))[:, :, 0])
    residuals = np.where(known, logs - fit, 0)
    i, j = np.nonzero(np.triu(~known.all(axis=0)))
    for _ in range(MOST_NEWTON_STEPS):
        value, step = _newton_step(np.exp(residuals), i, j, ~known[:, i, j])
        if np.abs(step).max() < 1e-9:
            break
        move = np.zeros_like(residuals)
        move[:, i, j], move[:, j, i] = step, -step
        move /= np.maximum(1, np.abs(step).max(axis=1))[:, None, None]
        while (overshot := _perron(np.exp(residuals + move))[0] > value * (1 + 1e-12)).any():
            move[overshot] /= 2
        residuals += move
    return np.where(known, logs, fit + residuals)


def _newton_step(
    a: Floats, i: NDArray[np.intp], j: NDArray[np.intp], free: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """λmax, and the step for each pair (i, j) that is free to move.

    With left and right eigenvectors u·v = 1, S the group inverse of λI − A, and A′ the derivative by
    one pair's logarithm: the gradient is uA′v, and the Hessian uA″v + uA′SA′v + its transpose.
    """
    value, v = _perron(a)
    u = _perron(a.transpose(0, 2, 1))[1]
    u /= (u * v).sum(axis=1, keepdims=True)
    projector = v[:, :, None] * u[:, None, :]
    inverse = np.linalg.inv(value[:, None, None] * np.eye(a.shape[-1]) - a + projector) - projector
    above, below, pairs = a[:, i, j], a[:, j, i], np.arange(len(i))
    left, right = np.zeros((2, len(a), len(i), a.shape[-1]))
    left[:, pairs, j], left[:, pairs, i] = u[:, i] * above, -u[:, j] * below
    right[:, pairs, i], right[:, pairs, j] = above * v[:, j], -below * v[:, i]
    forward, backward = u[:, i] * above * v[:, j], u[:, j] * below * v[:, i]
    half = left @ inverse @ right.transpose(0, 2, 1)
    hessian = (half + half.transpose(0, 2, 1)) * free[:, :, None] * free[:, None, :]
    hessian[:, pairs, pairs] += forward + backward
    step = np.linalg.solve(hessian, ((backward - forward) * free)[:, :, None])
    return value, np.asarray(step[:, :, 0], dtype=np.float64)
