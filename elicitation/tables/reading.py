"""The one way in for a table, whatever it was saved as."""

from pathlib import Path

from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.tables import text, workbooks
from elicitation.tables.table import Table, TableError, find_table


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise TableError(_("The file cannot be opened: %s.") % error.strerror) from None
    if len(data) > limits.FILE_BYTES:
        raise TableError(_("The file is larger than %d MB.") % (limits.FILE_BYTES // 10**6))
    return data


def read_table(data: bytes, *, sheet: str | None = None, encoding: str | None = None) -> Table:
    if workbooks.is_workbook(data):
        return find_table(workbooks.read_sheet(data, sheet))
    decoded, notices = text.decode(data, encoding)
    return find_table(text.split(decoded), notices)
