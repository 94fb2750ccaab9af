"""Finding people's names in free text."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.rules.limits import TEXT_LENGTH

# A shorter name or code cannot be told from an ordinary word or number in other people's text.
SHORTEST = 3
# Scripts that put no space between words, and whose names are short.
UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
TITLE = re.compile(r"^((dr|prof|mr|mrs|ms|ing|dipl|sr|sra)\b\.?[- ]*)+", re.IGNORECASE)
# Shorter than any name that is looked for, so it fits wherever that did.
SHORT_MARK = "…"
CONTEXT = 45
GAP = r"[\s\u200b\u2060]+"
# Names that are everyday English words too.
WORDS = re.compile(
    r"april|may|june|august|will|mark|bill|pat|rob|sue|art|ray|max|grant|chase|frank|rose|hope|grace|dawn|guy"
    r"|long|young|best|price|cook|king|page|field|ward|day|low|white|black|brown|green|early|good|north|west",
    re.IGNORECASE,
)
NO_NAME_FOLLOWS = re.compile(
    r"(^|[.!?:]|\d|\b(in|since|until|of|during|from|last|next|early|late|mid|the|a))[\s-]*$", re.IGNORECASE
)
FOLLOWS_A_NAME = re.compile(r"['’]s\b|\s+(is|was|has|had|does|did|said|says|works|worked)\b")


class Mention(NamedTuple):
    """One that is not `is_likely` may be an ordinary word, or a part of someone else's name."""

    text: str
    start: int
    end: int
    is_likely: bool

    @property
    def key(self) -> str:
        """The same wherever this text is kept, as a comment is in its round and in every analysis."""
        return hashlib.sha256(f"{self.start} {self.text}".encode()).hexdigest()[:16]

    @property
    def excerpt(self) -> tuple[str, str, str]:
        first, last = max(0, self.start - CONTEXT), self.end + CONTEXT
        return (
            "…" * bool(first) + self.text[first : self.start],
            self.text[self.start : self.end],
            self.text[self.end : last] + "…" * (last < len(self.text)),
        )


class Finder:
    """Finds these names as whole words, however they are spaced, except within a name that is spared.

    `with_parts` also finds a first name or a surname alone.
    """

    def __init__(
        self, names: Iterable[str], sparing: Iterable[str] = (), *, with_parts: bool = False
    ) -> None:
        names = [name for name in names if len(name) >= SHORTEST or re.fullmatch(f"[{UNSPACED}]{{2}}", name)]
        forms = [form for name in names for form in (_forms(name) if with_parts else [name])]
        self._whole = {_folded(form): form for form in forms}
        parts = [part for name in names * with_parts for part in _parts(name)]
        self._parts = set(map(_folded, parts))
        sought = [*self._whole, *self._parts]
        spared = [name for name in sparing if any(own in _folded(name) for own in sought)]
        self._spared = set(map(_folded, spared))
        spellings = {
            unicodedata.normalize(form, name) for name in [*forms, *parts, *spared] for form in ("NFC", "NFD")
        }
        either = "|".join(
            re.sub("['’]", "['’]", GAP.join(map(re.escape, name.split())))
            for name in sorted(spellings, key=len, reverse=True)
        )
        # Not inside a word, nor inside a number such as 0.001.
        letter = rf"[^\W{UNSPACED}]"
        self._pattern = re.compile(
            rf"(?:(?<!{letter})|(?=[{UNSPACED}]))(?!(?<=\d[.,])\d)(?:{either or '(?!)'})"
            rf"(?:(?!{letter})|(?<=[{UNSPACED}]))(?!(?<=\d)[.,]\d)",
            re.IGNORECASE,
        )

    def find(self, text: str) -> Iterator[Mention]:
        for match in self._pattern.finditer(text):
            folded = _folded(match[0])
            if folded in self._whole or folded not in self._spared | self._parts:
                yield Mention(text, *match.span(), _is_likely(match, self._whole.get(folded, match[0])))
            elif folded not in self._spared and not match[0].islower():
                yield Mention(text, *match.span(), False)

    def blanked(
        self,
        text: str,
        most: int = TEXT_LENGTH,
        chosen: Callable[[Mention], bool] = lambda m: m.is_likely,
        mark: str = "",
    ) -> str:
        """No longer than `most`, unless it was before."""
        kept, start = [], 0
        for mention in filter(chosen, self.find(text)):
            kept.append(text[start : mention.start])
            start = mention.end
        whole = (mark or _("[erased]")).join([*kept, text[start:]])
        return whole if len(whole) <= most else SHORT_MARK.join([*kept, text[start:]])


def _folded(name: str) -> str:
    return fold(re.sub(GAP, " ", name).replace("’", "'"))


def _forms(name: str) -> list[str]:
    """As it is, without a title, and with the surname first and last."""
    bare = TITLE.sub("", name) or name
    surname, comma, given = bare.partition(", ")
    words = bare.split()
    turned = [f"{given} {surname}"] if comma else [f"{words[-1]}, {' '.join(words[:-1])}"] * (len(words) > 1)
    return [name, *[bare] * (len(bare) >= SHORTEST), *turned]


def _parts(name: str) -> list[str]:
    words = [] if "@" in name else re.findall(r"[^\W\d_]+(?:['’-][^\W\d_]+)*", TITLE.sub("", name))
    return [word for word in words if len(word) >= SHORTEST]


def _is_likely(match: re.Match[str], name: str) -> bool:
    if not name.isalpha():
        return any(map(str.isalpha, name))
    if match[0].islower() and not name.islower():
        return False
    if not WORDS.fullmatch(name):
        return True
    before, after = match.string[max(0, match.start() - 20) : match.start()], match.string[match.end() :]
    return bool(FOLLOWS_A_NAME.match(after)) or not (
        NO_NAME_FOLLOWS.search(before) or re.match(r"\s*\d", after)
    )
