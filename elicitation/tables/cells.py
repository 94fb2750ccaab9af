"""What the text of one cell means."""

import math
import re
import unicodedata
from functools import lru_cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from elicitation.tables.words import DONT_KNOW

BLANKS = {"", "-", "--", "–", "—", "?", ".", "n/a", "n.a.", "na", "#n/a", "nan", "none", "null"}
NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
FRACTION = re.compile(r"=?([\d.,]+) ?[/⁄] ?([\d.,]+(?: \d{3})*)")
ODDS = re.compile(r"([\d.,]+) (?:in|out of|de cada|entre|de|en|din|la|od|u) (\d[\d,. ']*)", re.IGNORECASE)
# Chinese names the whole first: 1000分之1, or 千分之一.
PARTS_OF = re.compile(r"([\d,]*|十|百)([十百千万]?)分之([\d.]+|[一二三四五六七八九十])")
NUMERALS = {
    **{sign: n for n, sign in enumerate("一二三四五六七八九十", 1)},
    "百": 100,
    "千": 1000,
    "万": 10_000,
    "": 1,
}
# By language, the sign that groups thousands. English writers use either, so theirs must be asked about.
GROUPING = {"es": ".", "ro": ".", "sr-latn": ".", "zh-hans": ","}
POWER_OF_TEN = re.compile(r"(?:([\d.,]+) ?[x×*·] ?)?10(?:\^|(?=[⁻⁰¹²³⁴-⁹]))\(?([-−⁻]?[\d⁰¹²³⁴-⁹]+)\)?")
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
# Thousands that cannot be decimals: 1 480, 1'480, 1,480,000 and 1.480,5.
GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?:([ '’])\d{3}(?:\1\d{3})*(?:[.,]\d+)?"
    r"|([.,])\d{3}(?:(?:\2\d{3})+|(?:\2\d{3})*(?!\2)[.,]\d+))"
)
MOMENT = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{2,4}\b.*")
MARK_FIRST = re.compile(r"\(?(-?\d+)(?:( ?[-–—=:)]|\. | ?\() ?| )(\D*[^\W\d]\D*)")
MARK_LAST = re.compile(r"(\D*?[^\W\d]\D*?)(?:( ?[(\[=]| [-–—] ) ?| )(-?\d+)[)\]]?")


class OffScale(ValueError):  # noqa: N818
    pass


@lru_cache(maxsize=4096)
def is_blank(cell: str) -> bool:
    """Empty, a dash, n/a, or "Don't know" in one of many languages."""
    text = cell.casefold().replace("’", "'")
    return text in BLANKS or bool(DONT_KNOW.fullmatch(text.strip(". ")))


@lru_cache(maxsize=4096)
def is_figure(cell: str) -> bool:
    """Whether it is a number or a date of any kind."""
    if MOMENT.fullmatch(cell) or ((labelled := MARK_FIRST.fullmatch(cell)) and labelled[2]):
        return True
    try:
        return read_quantity(cell, largest=0) is not None
    except ValueError:
        return False


def read_number(cell: str, *, largest: float = math.inf) -> float | None:
    """A number with a decimal point or comma, or None for a blank. Raises ValueError with the cause.

    "1,200" is refused as ambiguous, unless `largest` rules out twelve hundred.
    """
    text = unicodedata.normalize("NFKC", cell).removeprefix("'").replace("−", "-")
    if is_blank(text):
        return None
    sign = GROUPING.get(get_language(), "")
    if (
        sign
        and re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{sign}]\d{{3}}", text)
        and abs(float(text.replace(sign, ""))) <= largest
    ):
        return float(text.replace(sign, ""))
    if grouped := GROUPED.fullmatch(text):
        text = text.replace(grouped[1] or grouped[2], "")
    elif not sign and THOUSANDS.fullmatch(text) and abs(float(text.replace(",", ""))) <= largest:
        raise ValueError(
            _("“%(cell)s” could be %(whole)s or %(decimal)s; write it one of those ways")
            % {"cell": cell, "whole": text.replace(",", ""), "decimal": text.replace(",", ".")}
        )
    if not NUMBER.fullmatch(text) or not math.isfinite(number := float(text.replace(",", "."))):
        raise ValueError(_("“%(cell)s” is not a number") % {"cell": cell})
    return number


def read_quantity(cell: str, *, largest: float = math.inf) -> float | None:
    """As `read_number`, and also a percentage, a fraction, or odds such as "1 in 1,000"."""
    text = unicodedata.normalize("NFKC", cell).removeprefix("'")
    if power := POWER_OF_TEN.fullmatch(cell):
        return read_number(f"{power[1] or 1}e{power[2]}")
    try:
        if (parts := PARTS_OF.fullmatch(text)) and (parts[1] or parts[2]):
            many, unit, part = (NUMERALS.get(own) or float(own.replace(",", "")) for own in parts.groups())
            return _quotient(f"{part:.15g}", f"{many * unit:.15g}")
        if odds := ODDS.fullmatch(text):
            return _quotient(odds[1], re.sub(r"[,. '](?=\d{3}(\D|$))", "", odds[2]))
        if fraction := FRACTION.fullmatch(text):
            return _quotient(fraction[1], fraction[2])
        if text.endswith("%"):
            return _quotient(text[:-1].strip(), "100")
    except ValueError:
        raise ValueError(_("“%(cell)s” is not a number") % {"cell": cell}) from None
    return read_number(cell, largest=largest)


@lru_cache(maxsize=4096)
def mark_in(cell: str, lowest: float, highest: float) -> float | None:
    """The number in "9" or "9 - very important", on the scale or not. Raises ValueError if there is none.

    Only an end of the scale may have a bare space before its label, or "5 years" would be a mark.
    """
    text = unicodedata.normalize("NFKC", cell).rstrip("分点점") or cell
    if found := MARK_FIRST.fullmatch(text):
        number, sign, label = found.groups()
    elif found := MARK_LAST.fullmatch(text):
        label, sign, number = found.groups()
    else:
        return read_number(text, largest=highest)
    if is_blank(label.strip("() ")):
        return None
    return float(number) if sign or float(number) in (lowest, highest) else read_number(cell)


def read_mark(cell: str, lowest: float, highest: float) -> float | None:
    mark = mark_in(cell, lowest, highest)
    if mark is not None and not lowest <= mark <= highest:
        raise OffScale(
            _("%(mark)g is off the scale of %(lowest)g to %(highest)g")
            % {"mark": mark, "lowest": lowest, "highest": highest}
        )
    return mark


def _quotient(top: str, bottom: str) -> float:
    numerator, denominator = read_number(top, largest=100), read_number(bottom)
    if numerator is None or not denominator:
        raise ValueError
    return numerator / denominator


def is_same(stored: object, read: object) -> bool:
    """A spreadsheet keeps 15 or 16 digits of a number."""
    if isinstance(stored, float) and isinstance(read, float):
        return math.isclose(stored, read, rel_tol=1e-14)
    return stored == read
