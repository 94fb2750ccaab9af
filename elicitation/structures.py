"""Frozen, typed structures. They are JSON only in the database, in a bundle and in what a program is sent."""

from collections.abc import Iterable
from typing import Any, TypeVar, dataclass_transform

import msgspec
import numpy as np

T = TypeVar("T")
# A whole number stays one, so that what was stored is shown, and digested, as it always was.
Number = int | float


@dataclass_transform(frozen_default=True, field_specifiers=(msgspec.field,))
class Frozen(msgspec.Struct, frozen=True):
    """A field that a release has stored keeps its name, and one that is added later needs a default."""


class Item(Frozen):
    """Something that is asked about, as the experts saw it."""

    key: str
    name: str
    description: str = ""


def load(stored: object, kind: type[T]) -> T:
    """Raises ValueError, naming the place, for JSON of another shape."""
    return msgspec.convert(stored, kind)


def dump(value: object) -> Any:
    return msgspec.to_builtins(value, enc_hook=_plain)


def fields_of(value: Frozen) -> dict[str, Any]:
    """For making a structure that extends this one."""
    return msgspec.structs.asdict(value)


def by(names: Iterable[str], values: Iterable[T]) -> dict[str, T]:
    """The core's sequences, by name."""
    return dict(zip(names, values, strict=True))


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{value!r} cannot be stored.")
