"""Responses that a browser saves as files."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from elicitation.tables.workbooks import OWN_SHEET
from elicitation.tables.writing import Rows, as_csv, as_xlsx

TABLE_FORMATS = ("xlsx", "csv")
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "png": "image/png",
    "svg": "image/svg+xml",
    "zip": "application/zip",
    "json": "application/json",
    "xdsl": "application/xml",
    "xml": "application/xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(name: str, extension: str, content: bytes) -> HttpResponse:
    """Only the letters and digits of `name` are used. A long one loses its middle."""
    slug = slugify(name, allow_unicode=True) or "concord"
    slug = slug if len(slug) < 80 else f"{slug[:45]}-{slug[-30:]}"
    disposition = content_disposition_header(True, f"{slug}.{extension}")
    return HttpResponse(
        content, content_type=CONTENT_TYPES[extension], headers={"Content-Disposition": disposition}
    )


def table_download(name: str, extension: str, rows: Rows) -> HttpResponse:
    return download(name, extension, as_csv(rows) if extension == "csv" else as_xlsx({OWN_SHEET: rows}))
