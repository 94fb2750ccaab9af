"""The words and figures in which every result is told, on pages and in the terminal."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from hra_core.grading import band

# A figure that combines fewer answers than this comes close to showing the answers themselves.
FEW_VOTERS = 3
MOST_NAMES_LISTED = 8
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Finding:
    """A result in a sentence. `doubt` is set where publishing it needs a stated reason.

    `label` tells it from other published results of its kind, and `firmness` how far it hangs on the panel.
    For the dashboard, `gist` is the sentence without its statistics, and `gains` has what to put right
    with the share of failures that each would avoid.
    """

    sentence: str
    warnings: Sequence[str] = ()
    doubt: str = ""
    label: str = ""
    firmness: str = ""
    gist: str = ""
    gains: Sequence[tuple[str, float]] = ()
    panel: int = 0


def agreement_gist(is_shown: bool) -> str:
    return (
        _("The experts agree on what matters.") if is_shown else _("It is not shown that the experts agree.")
    )


def figure(value: float | None, places: int = 3) -> str:
    if value is None:
        return "–"
    # Adding zero turns a negative zero, left by rounding, into a plain one.
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def score_text(score: float | None, floors: Sequence[float], places: int = 2) -> str:
    """With as many more decimals as keep the figure on its own side of a band's edge."""
    if score is None:
        return figure(None)
    return figure(
        score, next((n for n in range(places, 9) if band(round(score, n), floors) == band(score, floors)), 9)
    )


def interval(ends: Sequence[float] | None, places: int = 3) -> str:
    return "–".join(figure(end, places) for end in ends) if ends else "–"


def percent(share: float | None) -> str:
    """Whole percents, except that a share is never rounded to all or nothing."""
    if share is None:
        return "–"
    if 1e-9 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def change(share: float | None) -> str:
    return "–" if share is None else f"{round(share, 2) + 0.0:+,.0%}".replace("-", "−")


def plain(value: float) -> str:
    """A number that someone typed, without the noise of binary fractions."""
    return f"{value:.10g}"


def quantity(value: float | None) -> str:
    """Four significant digits of a measurement of any size."""
    return "–" if value is None else f"{float(f'{value:.4g}'):,.12g}".replace("-", "−")


def probability(p: float | None) -> str:
    """Three significant digits, however small it is."""
    if p is None or p == 0:
        return "–" if p is None else "0"
    if p >= 1e-6:
        return reliability(1 - p) if p > 0.999 else figure(p, 2 - math.floor(math.log10(p) + 1e-12))
    digits, exponent = f"{p:.2e}".split("e")
    return f"{digits} × 10{str(int(exponent)).translate(SUPERSCRIPTS)}"


def reliability(failure: float) -> str:
    """One less the probability of failure, with enough decimals to keep two of that one's digits."""
    if failure <= 0:
        return "1"
    places = max(4, 1 - math.floor(math.log10(failure)))
    return figure(1 - failure, places) if places <= 9 else f"1 − {probability(failure)}"


def one_in(p: float) -> str:
    if p <= 0:
        return _("never")
    if p > 0.5:
        return (
            _("about %d in 100") % round(100 * p)
            if p < 0.995
            else _("almost always")
            if p < 1
            else _("always")
        )
    return _("about 1 in %s") % f"{float(f'{1 / p:.2g}'):,.15g}"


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


def leaders(weights: Sequence[tuple[str, float]], shown: Callable[[float], str]) -> str:
    """A sentence on the heaviest of these named weights."""
    if not weights:
        return ""
    top = max(weight for _name, weight in weights)
    names = [name for name, weight in weights if math.isclose(weight, top)]
    sentence = ngettext(
        "%(names)s weighs most (%(weight)s).", "%(names)s weigh most (%(weight)s each).", len(names)
    )
    return sentence % {"names": listing(names), "weight": shown(top)}
