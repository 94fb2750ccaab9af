"""Cells from delimited text, in the encodings and dialects that spreadsheets save."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from elicitation.rules.limits import Sizes
from elicitation.tables.problems import TableError
from elicitation.tables.sizes import require_size

# The UTF-32 marks come first because the little-endian one begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
LATIN_CODE_PAGES = ["cp1250", "cp1252", "cp1254", "cp1257"]
OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp932", "cp949", "gb18030"]
# Read as Western European, other code pages show signs, Icelandic letters or long runs of accents.
NOT_WESTERN = re.compile("[ƒ†‡ˆ‰˜‹¡-ª¬-¯±-º¼-¿Þþ×÷Ðð]|[À-ÿ]{3}|[\ufffd]")
CODE_FENCE = re.compile(r"^```\w*[ \r]*$", re.MULTILINE)
# Text that a spreadsheet would run. It is written with one more apostrophe in front, and read with one less.
FORMULA = re.compile(r"'*[=+@-]")
GUARDED = re.compile(r"'[=+@-]")
DELIMITERS = "\t;,|"
DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a notice if its encoding had to be guessed."""
    encoding = encoding or next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 5:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff"), []
    except LookupError:
        raise TableError(_("“%s” is not a known encoding. Try utf-8 or cp1252.") % encoding) from None
    except UnicodeError:
        if encoding:
            raise TableError(_("The file is not %s text. Save it as CSV UTF-8.") % encoding) from None
    guess = _guess_code_page(data)
    notice = _("The file is not UTF-8 and was read as %s. If names look wrong, save it as CSV UTF-8.")
    return data.decode(guess), [notice % guess]


def split(text: str, sizes: Sizes) -> Iterator[list[str]]:
    text = text.rstrip("\x1a\0")
    text = CODE_FENCE.sub("", text) if "```" in text else text
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise TableError(_("Line %d is not text. Save the table as CSV or as an Excel workbook.") % line)
    if declared := DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(DELIMITERS, key=lambda candidate: _regularity(text, candidate))
    lines = text.count("\n") + text.count("\r") - text.count("\r\n")
    require_size(lines, text.count(delimiter) + lines, sizes)
    done, is_guarded = 0, GUARDED.search(text)
    try:
        for row in _reader(text, delimiter):
            done += 1
            yield (
                [cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell for cell in row]
                if is_guarded
                else row
            )
    except (csv.Error, ValueError):
        problem = _("Row %d cannot be split into cells. Look for a quotation mark that is never closed.")
        raise TableError(problem % (done + 1)) from None


def _guess_code_page(data: bytes) -> str:
    as_utf8 = data.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if sum(not character.isascii() for character in as_utf8) > 3 * damaged:
        line = as_utf8.count("\n", 0, as_utf8.index("\ufffd")) + 1
        raise TableError(_("The file is UTF-8, but line %d holds a damaged character. Retype it.") % line)
    if not NOT_WESTERN.search(data.decode("cp1252", "replace")):
        return "cp1252"

    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    # Digits and English headers would drown out the few words that tell code pages apart.
    words = b" ".join(word for word in re.split(rb"[\s,;]+", data) if not word.isascii())
    is_latin = len(re.findall(rb"[A-Za-z]", words)) > len(re.findall(rb"[\x80-\xff]", words))
    candidates = LATIN_CODE_PAGES if is_latin else OTHER_CODE_PAGES + LATIN_CODE_PAGES
    best = from_bytes(words, cp_isolation=candidates, threshold=0.5, enable_fallback=False).best()
    if best is None:
        raise TableError(_("The file's encoding is not recognised. Save it as CSV UTF-8."))
    return best.encoding


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _regularity(text: str, delimiter: str) -> int:
    """How many of the first rows this delimiter splits into one same number of cells."""
    try:
        rows = list(itertools.islice(_reader(text[:100_000], delimiter), 50))
    except csv.Error:
        return 0
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
