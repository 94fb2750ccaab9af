"""Refusing a workbook that is too large before it is loaded. Two far-apart cells would fill the memory."""

import io
import re
import zipfile
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.tables.table import TableError, require_cells

CHUNK, OVERLAP = 1 << 20, 200
FILLED_CELL = re.compile(rb"""[<:]c [^>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^>]*(?<!/)>""")


def require_unpacked_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise TableError(_("The file unpacks to more than %d MB.") % (limits.UNPACKED_BYTES // 10**6))


def check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_unpacked_size(archive)
        for name in archive.namelist():
            if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+", name, re.IGNORECASE):
                with archive.open(name) as sheet:
                    (_check_ods if name == "content.xml" else _check_xlsx)(sheet)


def _check_xlsx(sheet: IO[bytes]) -> None:
    width, height, tail = 0, 0, b""
    while chunk := sheet.read(CHUNK):
        if found := FILLED_CELL.findall(tail + chunk):
            letters = max({column.upper() for column, _row in found}, key=lambda name: (len(name), name))
            width = max(width, sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])))
            height = max(height, *(int(row) for _column, row in found))
            require_cells(width * height)
        tail = chunk[-OVERLAP:]


def _check_ods(content: IO[bytes]) -> None:
    row = column = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width
        if tag == "table:table":
            row = width = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                require_cells((width := max(width, column)) * row)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(content)
