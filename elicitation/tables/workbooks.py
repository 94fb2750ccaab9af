"""Cells from an xlsx, xls or ods workbook."""

import io

from django.utils.translation import gettext as _
from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from elicitation.rules.labels import fold
from elicitation.tables.sizes import check_size
from elicitation.tables.table import Ambiguity, TableError, require_cells

ZIP = b"PK\x03\x04"
COMPOUND_DOCUMENT = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND_DOCUMENT))


def read_sheet(data: bytes, name: str | None) -> list[list[str]]:
    """The named sheet, or the only visible one that holds anything."""
    try:
        if data.startswith(ZIP):
            check_size(data)
        sheet = _choose_sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), name)
        require_cells((sheet.total_height + 1) * (sheet.total_width + 1))
        return [[_as_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    except (TableError, KeyboardInterrupt, SystemExit):
        raise
    # Damage shows as any of a dozen errors, and as a panic in the reader's Rust, which is no Exception.
    except BaseException:
        raise TableError(_("The workbook is damaged or locked with a password. Save it again.")) from None


def _choose_sheet(workbook: CalamineWorkbook, name: str | None) -> CalamineSheet:
    sheets = [
        workbook.get_sheet_by_name(sheet.name)
        for sheet in workbook.sheets_metadata
        if (fold(sheet.name) == fold(name) if name else sheet.visible == SheetVisibleEnum.Visible)
    ]
    filled = [sheet for sheet in sheets if sheet.height]
    if len(filled) == 1:
        return filled[0]
    if sheets and not filled:
        raise TableError(_("The sheet is empty."))
    names = [sheet.name for sheet in filled] or workbook.sheet_names
    raise Ambiguity(
        _("Which of the workbook's sheets holds the table?"), "sheet", dict(zip(names, names, strict=True))
    )


def _as_text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
