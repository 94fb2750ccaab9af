"""The two items in a label such as "3. Compare Noise vs Light (1–9)"."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping

from elicitation.tables.cells import is_figure
from elicitation.tables.grids import BRACKETED

JOINTS = [
    re.compile(joint, re.IGNORECASE)
    for joint in (
        r"[ _](?:vs?\.?|versus|against|compared (?:to|with)|gegen|gegenüber|contre|против)[ _]",
        r" (?:or|oder|ou|o|over|или) |与|和|对比",
        " ?[/:|] ?",
        " [-–] ",
        "_",
        "[-–]",
    )
]
NUMBER_FIRST = re.compile(r"^(?:[A-Z]\d+[.:)]?|\d+[.:)]) +")
Pairs = dict[str, tuple[str, str]]


def pairs_in(labels: Iterable[str]) -> Pairs:
    """By label. "vs" between two items is enough by itself; with any other joint, the items must recur."""
    distinct = list(dict.fromkeys(labels))
    for joint in JOINTS:
        found = (_split(joint, texts) for texts in _readings(distinct, joint))
        # Whatever else the labels say makes one item look like several.
        pairs = min(found, key=lambda own: (-len(own), len(_items(own))))
        if pairs and (joint is JOINTS[0] or len(_items(pairs)) <= len(set(pairs.values())) > 2):
            return pairs
    return {}


def _items(pairs: Pairs) -> set[str]:
    return set(itertools.chain(*pairs.values()))


def _split(joint: re.Pattern[str], texts: Mapping[str, str]) -> Pairs:
    return {
        label: (parts[0].strip(), parts[1].strip())
        for label, text in texts.items()
        if not is_figure(text) and len(parts := joint.split(text)) == 2 and all(parts)
    }


def _readings(labels: Iterable[str], joint: re.Pattern[str]) -> Iterator[dict[str, str]]:
    """Each label as it stands, then without a number, a question, or the words that all of them share."""
    bare = {label: _bare(label) for label in labels if joint.search(label)}
    for texts in (bare, {label: NUMBER_FIRST.sub("", text) for label, text in bare.items()}):
        words = [text.split(" ") for text in texts.values()]
        first, last = (len(os.path.commonprefix([own[::way] for own in words])) for way in (1, -1))  # noqa: RUF071
        for start, end in itertools.product((0, max(0, first - 1), first), (0, max(0, last - 1), last)):
            yield {
                label: " ".join(own[start : len(own) - end]) for label, own in zip(texts, words, strict=True)
            }


def _bare(heading: str) -> str:
    """Without a question before or after the pair."""
    found = BRACKETED.fullmatch(heading)
    heading = found[2] if found and any(joint.search(found[2]) for joint in JOINTS[:2]) else heading
    parts = re.split(r"\? ?-? ?|: ", heading.removesuffix("?"))
    return next((part for joint in JOINTS for part in parts[::-1] if joint.search(part)), heading)
