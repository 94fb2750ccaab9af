"""Reaching the users' own words inside stored JSON."""

from collections.abc import Callable, Collection
from typing import Any

# The keys under which set-up, questions, snapshots and history keep prose, and those that keep a label.
PROSE = (
    "description",
    "reason",
    "failure",
    "what",
    "before",
    "after",
    "original",
    "translation",
    "scope",
    "assumptions",
    "selection",
)
LABELS = ("name", "names", "text", "group", "unit")


def under(stored: Any, keys: Collection[str], change: Callable[[str], str]) -> Any:
    """With each text under one of these keys changed."""
    if isinstance(stored, list):
        return [under(item, keys, change) for item in stored]
    if not isinstance(stored, dict):
        return stored
    return {
        key: throughout(value, change) if key in keys and _is_text(value) else under(value, keys, change)
        for key, value in stored.items()
    }


def throughout(stored: Any, change: Callable[[str], str]) -> Any:
    """With every text changed, keys too."""
    if isinstance(stored, list):
        return [throughout(item, change) for item in stored]
    if isinstance(stored, dict):
        return {change(key): throughout(value, change) for key, value in stored.items()}
    return change(stored) if isinstance(stored, str) else stored


def _is_text(value: object) -> bool:
    return isinstance(value, str) or (
        isinstance(value, list) and all(isinstance(item, str) for item in value)
    )
