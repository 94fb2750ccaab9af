"""Tables as CSV and xlsx that open rightly in a spreadsheet, and that the readers take back unchanged."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from elicitation.rules import progress
from elicitation.tables.text import FORMULA
from elicitation.tables.workbook_process import LOOKS_GROUPED

Rows = Sequence[Sequence[Any]]
SHEET_ROWS = 1_048_576


def as_csv(rows: Rows) -> bytes:
    """Without the byte-order mark, Excel would not take it for UTF-8."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_as_text, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")


def as_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        dated = book.add_format({"num_format": "yyyy-mm-dd"})
        for title, rows in _parts(sheets):
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for column, cells in enumerate(zip(*rows[:200], strict=False)):
                sheet.set_column(
                    column, column, min(45, max(12, *(len(c) + 2 for c in cells if isinstance(c, str)), 12))
                )
            for number, row in enumerate(progress.counted(_("Writing the workbook"), rows)):
                for column, cell in enumerate(row):
                    if isinstance(cell, str) and cell:
                        sheet.write_string(number, column, cell, None if number else heading)
                    elif cell not in (None, ""):
                        sheet.write(number, column, cell, dated if isinstance(cell, date) else None)
    return output.getvalue()


def _parts(sheets: Mapping[str, Rows]) -> Iterator[tuple[str, Rows]]:
    """A table that is too long for one sheet goes on in the next, under the same header."""
    for place, (name, rows) in enumerate(sheets.items(), start=1):
        title = re.sub(r"[\[\]:*?/\\']", " ", f"{place} {name}" if len(sheets) > 1 else name)
        yield title[:31].strip(), rows[:SHEET_ROWS]
        for part, start in enumerate(range(SHEET_ROWS, len(rows), SHEET_ROWS - 1), start=2):
            yield f"{title[:26].strip()} ({part})", [rows[0], *rows[start : start + SHEET_ROWS - 1]]


def _as_text(cell: Any) -> Any:
    if isinstance(cell, float) and LOOKS_GROUPED.fullmatch(repr(cell)):
        return f"{cell}0"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "'" + cell if isinstance(cell, str) and FORMULA.match(cell) else cell
