"""How far long work has come. Work says so here, and whoever runs it may show that."""

from collections.abc import Collection, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from django_stubs_ext import StrOrPromise

T = TypeVar("T")


@dataclass
class Progress:
    step: str = ""
    share: float | None = None


watched: ContextVar[Progress | None] = ContextVar("watched", default=None)


def begin(step: StrOrPromise) -> None:
    if progress := watched.get():
        progress.step, progress.share = str(step), None


def counted(step: StrOrPromise, items: Collection[T]) -> Iterator[T]:
    begin(step)
    progress = watched.get() or Progress()
    for done, item in enumerate(items):
        progress.share = done / len(items)
        yield item
