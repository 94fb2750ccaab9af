"""What the text of one cell means."""

import math
import re
import unicodedata

from django.utils.translation import gettext as _

BLANKS = {"", "-", "--", "–", "—", "?", ".", "n/a", "n.a.", "na", "#n/a", "nan", "none", "null"}
NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
FRACTION = re.compile(r"=?([\d.,]+) ?[/⁄] ?([\d.,]+)")
ODDS = re.compile(r"([\d.,]+) in (\d[\d,. ']*)", re.IGNORECASE)
THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def read_number(cell: str, *, largest: float = math.inf) -> float | None:
    """A number with a decimal point or comma, or None for a blank. Raises ValueError with the cause.

    "1,200" is refused as ambiguous, unless `largest` rules out twelve hundred.
    """
    text = unicodedata.normalize("NFKC", cell).removeprefix("'").replace("−", "-")
    if text.casefold() in BLANKS:
        return None
    if THOUSANDS.fullmatch(text) and float(text.replace(",", "")) <= largest:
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
    try:
        if odds := ODDS.fullmatch(text):
            return _quotient(odds[1], re.sub(r"[,. '](?=\d{3}(\D|$))", "", odds[2]))
        if fraction := FRACTION.fullmatch(text):
            return _quotient(fraction[1], fraction[2])
        if text.endswith("%"):
            return _quotient(text[:-1].strip(), "100")
    except ValueError:
        raise ValueError(_("“%(cell)s” is not a number") % {"cell": cell}) from None
    return read_number(cell, largest=largest)


def read_mark(cell: str, lowest: float, highest: float) -> float | None:
    mark = read_number(cell, largest=highest)
    if mark is not None and not lowest <= mark <= highest:
        raise ValueError(
            _("%(mark)s is off the scale of %(lowest)g to %(highest)g")
            % {"mark": cell, "lowest": lowest, "highest": highest}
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
