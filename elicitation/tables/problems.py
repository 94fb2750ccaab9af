"""What is wrong with a table, said once for each cause."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Self

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from hra_core import InputError

MOST_APART, MOST_PLACES, MOST_LETTERS = 3, 8, 80
PARTICULARS = re.compile(r"“[^”]*”|\(.*\)|^\S*\d\S*|[\d.,/]*\d")


class Problem(str):
    """A sentence about one cell, which knows its parts."""

    __slots__ = ("cause", "cell", "place", "remedy")
    place: str
    cause: str
    cell: str
    remedy: str

    @classmethod
    def of(cls, place: str, cause: str, cell: str, remedy: str = "") -> Self:
        problem = cls(f"{place}: {cause}.")
        problem.place, problem.cause, problem.cell, problem.remedy = place, cause, cell, remedy
        return problem


class TableError(InputError):
    """Everything that is wrong with a table, a line for each cause."""

    def __init__(self, *problems: str) -> None:
        self.problems = list(merged(problems))
        super().__init__("\n".join(self.problems))


class Ambiguity(TableError):  # noqa: N818
    """A table that can be read in several ways. A page asks `question`; a command names its `option`."""

    def __init__(self, question: str, option: str, choices: Mapping[str, str], advice: str = "") -> None:
        values = {"option": option, "choices": ", ".join(choices)}
        super().__init__(f"{question} {advice or _('Say which with --%(option)s: %(choices)s.') % values}")
        self.question, self.option, self.choices = question, option, choices


def merged(problems: Iterable[str]) -> Iterator[str]:
    """Problems whose causes differ only in their figures and quotations become one, with a count."""
    kinds: dict[str, list[Problem]] = {}
    known: dict[str, str] = {}
    for problem in dict.fromkeys(problems):
        if isinstance(problem, Problem):
            if (kind := known.get(problem.cause)) is None:
                kind = known[problem.cause] = PARTICULARS.sub("", problem.cause)
            kinds.setdefault(kind, []).append(problem)
        else:
            yield problem
    for alike in kinds.values():
        if len(alike) <= MOST_APART and len({problem.cause for problem in alike}) == len(alike):
            lines = list(map(str, alike))
        else:
            others = [
                f"{problem.place} ({clipped(problem.cell)})".removesuffix(" ()")
                for problem in alike[1:][:MOST_PLACES]
            ]
            more = ngettext(
                "The same goes for %(count)s more cell: %(places)s.",
                "The same goes for %(count)s more cells: %(places)s.",
                len(alike) - 1,
            )
            places = "; ".join([*others, *["…"] * (len(alike) - 1 > len(others))])
            lines = [f"{alike[0]} {more % {'count': f'{len(alike) - 1:,}', 'places': places}}"]
        yield from lines[:-1]
        yield f"{lines[-1]} {alike[0].remedy}".strip()


def clipped(text: str) -> str:
    return text if len(text) <= MOST_LETTERS else text[: MOST_LETTERS - 1] + "…"


def some(names: Sequence[str], most: int = 25) -> str:
    rest = [_("and %d more") % (len(names) - most)] * (len(names) > most)
    return ", ".join([*map(clipped, names[:most]), *rest])


def first_few(notices: Sequence[str], most: int = 5) -> list[str]:
    """For notices of one kind."""
    return [
        *notices[:most],
        *[_("There are %d more like that.") % (len(notices) - most)] * (len(notices) > most),
    ]
