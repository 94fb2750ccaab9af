"""Names as they are stored and compared, whether typed, pasted or read from a file."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

INVISIBLE = re.compile("\x1b\\[[\\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "", text)


def tidy(text: str) -> str:
    """Text on one line, in one Unicode form, without stray or invisible spacing."""
    if text.isascii() and text.isalnum():
        return text
    return " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", text)).split())


@lru_cache(maxsize=32_768)
def fold(label: str) -> str:
    """The form in which labels are compared. It joins all that a database's LOWER does, such as İ and i."""
    return tidy(unicodedata.normalize("NFKC", label)).casefold().replace("i\u0307", "i").removesuffix(".")


class Labels:
    """Numbers labels in the order they are met. Those that differ only in letter case are one label."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}

    def __call__(self, label: str) -> int:
        number = self._numbers.setdefault(fold(label), len(self.names))
        if number == len(self.names):
            self.names.append(label)
        return number


def repeated(labels: Iterable[str]) -> list[str]:
    """The labels that occur more than once, whatever their letter case."""
    seen: set[str] = set()
    twice: dict[str, str] = {}
    for label in filter(None, labels):
        if fold(label) in seen:
            twice.setdefault(fold(label), label)
        seen.add(fold(label))
    return list(twice.values())
