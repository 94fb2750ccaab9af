"""Refusing a table that is too large before it is loaded. Two far-apart cells would fill the memory."""

import io
import re
import zipfile
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _

from elicitation.rules.limits import FILE, Sizes
from elicitation.tables.problems import TableError

CHUNK, OVERLAP = 1 << 20, 200
MOST_SQUEEZED = 40
FILLED_CELL = re.compile(rb"""[<:]c [^>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^>]*(?<!/)>""")


def require_bytes(count: int, sizes: Sizes) -> None:
    if count > sizes.file_bytes:
        raise TableError(_("The file is larger than %d MB.") % (sizes.file_bytes // 10**6))


def require_size(rows: int, cells: int, sizes: Sizes) -> None:
    if cells > sizes.cells:
        raise TableError(_("The table has more than %s cells, counting blank ones.") % f"{sizes.cells:,}")
    if rows > sizes.rows:
        raise TableError(_("The table has more than %s rows.") % f"{sizes.rows:,}")


def unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in archive.infolist())


def require_unpacked_size(archive: zipfile.ZipFile, sizes: Sizes) -> None:
    """Beyond the usual limit, a file must not have been squeezed more than real data can be."""
    packed = sum(member.compress_size for member in archive.infolist())
    if unpacked_size(archive) > (
        most := min(sizes.unpacked_bytes, max(FILE.unpacked_bytes, MOST_SQUEEZED * packed))
    ):
        raise TableError(_("The file unpacks to more than %d MB.") % (most // 10**6))


def check_workbook(data: bytes, sizes: Sizes) -> None:
    """The limit holds for all its sheets together."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_unpacked_size(archive, sizes)
        cells = 0
        for name in archive.namelist():
            if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+", name, re.IGNORECASE):
                with archive.open(name) as sheet:
                    cells += (_ods_cells if name == "content.xml" else _xlsx_cells)(sheet)
            if cells > sizes.cells:
                problem = _(
                    "The workbook has more than %s cells, counting blank ones between the others. Copy the "
                    "table into a workbook of its own."
                )
                raise TableError(problem % f"{sizes.cells:,}")


def _xlsx_cells(sheet: IO[bytes]) -> int:
    width, height, tail = 0, 0, b""
    while chunk := sheet.read(CHUNK):
        if found := FILLED_CELL.findall(tail + chunk):
            letters = max({column.upper() for column, _row in found}, key=lambda name: (len(name), name))
            width = max(width, sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])))
            height = max(height, *(int(row) for _column, row in found))
        tail = chunk[-OVERLAP:]
    return width * height


def _ods_cells(content: IO[bytes]) -> int:
    row = column = width = 0
    extents = [0]

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width
        if tag == "table:table":
            row = width = 0
            extents.append(0)
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                extents[-1] = (width := max(width, column)) * row

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(content)
    return sum(extents)
