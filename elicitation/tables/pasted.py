"""Lists that were typed, or pasted from a spreadsheet or a document."""

import csv
import io
import re
from collections.abc import Iterator

from elicitation.rules.labels import tidy

BULLET = re.compile(r"^([-*•–]|\d+(\.\d+)*[.)])\s+")


def pasted_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with its line number and its tab-separated cells, untrimmed."""
    try:
        # Spreadsheets quote a cell that holds a line break; in typed text a quotation mark is just that.
        reader = csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True)
        rows = [(reader.line_num, row) for row in reader] if "\t" in text else None
    except csv.Error:
        rows = None
    for number, cells in rows or enumerate((line.split("\t") for line in text.splitlines()), start=1):
        if any(map(tidy, cells)):
            yield number, cells


def without_bullet(text: str) -> str:
    return BULLET.sub("", tidy(text))
