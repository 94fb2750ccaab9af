"""Tables as CSV and xlsx that open rightly in a spreadsheet, and that the readers take back unchanged."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import xlsxwriter

from elicitation.tables.text import FORMULA

Rows = Sequence[Sequence[Any]]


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
        for place, (name, rows) in enumerate(sheets.items(), start=1):
            title = re.sub(r"[\[\]:*?/\\']", " ", name)
            sheet = book.add_worksheet((f"{place} {title}" if len(sheets) > 1 else title)[:31].strip())
            sheet.freeze_panes(1, 0)
            for column, cells in enumerate(zip(*rows[:200], strict=False)):
                sheet.set_column(
                    column, column, min(45, max(12, *(len(c) + 2 for c in cells if isinstance(c, str)), 12))
                )
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, str) and cell:
                        sheet.write_string(number, column, cell, None if number else heading)
                    elif cell not in (None, ""):
                        sheet.write(number, column, cell, dated if isinstance(cell, date) else None)
    return output.getvalue()


def _as_text(cell: Any) -> Any:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "'" + cell if isinstance(cell, str) and FORMULA.match(cell) else cell
