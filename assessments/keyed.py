"""The core's sequences as JSON objects."""

from collections.abc import Iterable
from typing import Any


def by(names: Iterable[str], values: Iterable[Any]) -> dict[str, Any]:
    return dict(zip(names, values, strict=True))
