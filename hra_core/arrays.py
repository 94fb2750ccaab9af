"""Conversions at the core's edge: NaN marks a blank inside it, and None outside."""

import math
from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hra_core.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
WithBlanks: TypeAlias = ArrayLike | Sequence[Any]
Vector: TypeAlias = tuple[float | None, ...]
Matrix: TypeAlias = tuple[Vector, ...]


def as_floats(values: WithBlanks, name: str, dimensions: int) -> Floats:
    """Copy `values` into an array of the given dimensions, with NaN for None."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold only numbers and None, in rows of equal length.") from error
    if array.ndim != dimensions or array.size == 0:
        raise InputError(f"{name} must have {dimensions} dimensions, none empty; its shape is {array.shape}.")
    return array


def as_expert_weights(weights: ArrayLike | None, experts: int) -> Floats:
    """One weight for each expert; equal weights for None."""
    if weights is None:
        return np.ones(experts)
    array = as_floats(weights, "expert_weights", 1)
    if len(array) != experts:
        raise InputError(f"expert_weights has {len(array)} values for {experts} experts.")
    if not (np.isfinite(array).all() and (array >= 0).all() and array.any()):
        raise InputError(f"expert_weights is {array.tolist()}; each must be 0 or more, and one above 0.")
    return array


def require_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(choices)}.")


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Divide, leaving a blank wherever the denominator is not positive."""
    top, bottom = np.broadcast_arrays(np.asarray(numerator, float), np.asarray(denominator, float))
    quotient: Floats = np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > 0)
    return quotient


def vector(values: Floats) -> Vector:
    return tuple(None if math.isnan(value) else value for value in values.tolist())


def matrix(values: Floats) -> Matrix:
    return tuple(vector(row) for row in values)


def listed(values: Floats) -> Any:
    """Nested lists for JSON."""
    blank = np.isnan(values)
    return np.where(blank, np.array(None), values).tolist() if blank.any() else values.tolist()
