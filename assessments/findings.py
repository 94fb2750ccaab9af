"""The words and figures in which every result is told, on pages and in the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

MOST_NAMES_LISTED = 8


@dataclass(frozen=True)
class Finding:
    """A result in a sentence. `doubt` is set where publishing it needs a stated reason.

    `label` tells it from other published results of its kind.
    """

    sentence: str
    warnings: Sequence[str] = ()
    doubt: str = ""
    label: str = ""


def figure(value: float | None, places: int = 3) -> str:
    if value is None:
        return "–"
    # Adding zero turns a negative zero, left by rounding, into a plain one.
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def percent(share: float | None) -> str:
    """Whole percents, except that a share is never rounded to all or nothing."""
    if share is None:
        return "–"
    if 1e-9 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def p_value(p: float) -> str:
    return "p < 0.0001" if p < 0.0001 else f"p = {p:.4f}"


def listing(names: Sequence[str]) -> str:
    """Names as they are written in a sentence: A, B and C."""
    if len(names) > MOST_NAMES_LISTED:
        shown = MOST_NAMES_LISTED - 1
        names = [*names[:shown], _("%d others") % (len(names) - shown)]
    if len(names) < 2:
        return "".join(names)
    return _("%(first)s and %(last)s") % {"first": ", ".join(names[:-1]), "last": names[-1]}
