"""The pinned releases, and how today's replies are held against theirs."""

import gzip
import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    @property
    def database(self):
        return _read(self.folder / "database.json.gz")

    @property
    def replies(self):
        return _read(self.folder / "replies.json.gz")

    @property
    def surface(self):
        return _read(self.folder / "surface.json.gz")

    @property
    def bundles(self):
        return sorted(self.folder.glob("bundles/*.zip"))


RELEASES = [Release(path.parent) for path in sorted(Path(__file__).parent.glob("*/surface.json.gz"))]


@cache
def _read(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def breaks(old, new, place="", *, values=True):
    """Where `new` would surprise a program written against `old`. A further key does not."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from breaks(value, new[key], f"{place}.{key}", values=values)
            else:
                yield f"{place}.{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and (len(old) == len(new) or not values):
        for at, pair in enumerate(zip(old, new, strict=False)):
            yield from breaks(*pair, f"{place}[{at}]", values=values)
    elif not (_is_same(old, new) if values else _kind(old) == _kind(new)):
        yield f"{place} was {str(old)[:200]}, and is {str(new)[:200]}"


def _kind(value):
    return float if type(value) is int else type(value)


def _is_same(old, new):
    return math.isclose(old, new, rel_tol=1e-9) if _kind(old) is _kind(new) is float else old == new
