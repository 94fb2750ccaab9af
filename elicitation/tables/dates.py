"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables.problems import Ambiguity

TIME_OF_DAY = re.compile(r"(,? |t)\d\d?:\d\d.*")
YEAR_FIRST = re.compile(r"(\d{4})(?:[-./ 年]+|(?=\d{4}$))(\d\d?)[-./ 月]*(\d\d?)日?")
YEAR_LAST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)[-./] ?(\d{4}|\d\d)")
IN_WORDS = re.compile(
    r"(?:[a-z]+day,? |[a-z]{3}, )?(?:(\d\d?)(?:st|nd|rd|th)?[-. ]+)?"
    r"([a-z]{3,9})[-., ]+(?:(\d\d?)(?:st|nd|rd|th)?[-, ]+)?(\d{4}|\d\d)"
)
SERIAL = re.compile(r"[2-6]\d{4}(\.\d+)?")
SERIAL_ZERO = date(1899, 12, 30)
MONTHS = "january february march april may june july august september october november december"


def order_of(cells: Iterable[str]) -> str:
    """ "day" or "month", whichever a column puts first. Dates with dots have the day first everywhere."""
    found = [match for cell in cells if (match := YEAR_LAST.fullmatch(_bare(cell)))]
    if any(int(match[1]) > 12 for match in found):
        return "day"
    if any(int(match[3]) > 12 for match in found):
        return "month"
    if unclear := next((m[0] for m in found if m[2] != "." and int(m[1]) != int(m[3])), None):
        choices = {"day": _("The day comes first"), "month": _("The month comes first")}
        raise Ambiguity(_("In dates such as %s, is the day or the month first?") % unclear, "first", choices)
    return "day"


def read_date(cell: str, first: str) -> date:
    """Raises ValueError with the cause."""
    text = _bare(cell)
    try:
        if SERIAL.fullmatch(text):
            return SERIAL_ZERO + timedelta(days=int(float(text)))
        if match := YEAR_FIRST.fullmatch(text):
            return date(*map(int, match.groups()))
        if match := YEAR_LAST.fullmatch(text):
            day, month = (match[1], match[3]) if first == "day" else (match[3], match[1])
            return date(_year(match[4]), int(month), int(day))
        if (match := IN_WORDS.fullmatch(text)) and bool(match[1]) != bool(match[3]):
            months = [name.startswith(match[2]) for name in MONTHS.split()]
            return date(_year(match[4]), months.index(True) + 1, int(match[1] or match[3]))
    except ValueError:
        pass
    raise ValueError(_("“%s” is not a date; write it like 2026-03-31") % cell if cell else _("give a date"))


def _bare(cell: str) -> str:
    return TIME_OF_DAY.sub("", fold(cell).removeprefix("'"))


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else (1900 if int(digits) > 68 else 2000) + int(digits)
