"""How each kind of number is written, on pages, in reports and in the terminal."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from django.utils.translation import gettext as _

from hra_core.grading import band

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def p_value(p: float | None) -> str:
    if p is None:
        return "–"
    return "p < 0.0001" if p < 0.0001 else f"p = {p:.4f}"


def decimals(places: int) -> Callable[[float], str]:
    return partial(figure, places=places)


def subscript(number: int) -> str:
    return str(number).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
