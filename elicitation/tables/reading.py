"""The one way in for a table, whatever it was saved as."""

import re
from pathlib import Path

from django.utils.translation import gettext as _

from elicitation.rules import limits, progress
from elicitation.tables import text, workbooks
from elicitation.tables.choices import Choices
from elicitation.tables.headers import find_table
from elicitation.tables.problems import TableError
from elicitation.tables.sizes import require_bytes
from elicitation.tables.table import Table

OWN_HEADER = re.compile(rb"\xef\xbb\xbfExpert,[\w ,%.]+,Comment\r\n")
AS_FOUND = Choices()


def read_file(path: Path, sizes: limits.Sizes = limits.FILE) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE.file_bytes + 1)
            if len(data) > limits.FILE.file_bytes:
                data += file.read(sizes.file_bytes + 1 - len(data))
    except OSError as error:
        raise TableError(_("The file cannot be opened: %s.") % error.strerror) from None
    require_bytes(len(data), sizes)
    return data


def sizes_of(data: bytes) -> limits.Sizes:
    """A round's answers, as Concord wrote them, may be larger than other tables."""
    return limits.OWN_FILE if OWN_HEADER.match(data) or workbooks.is_own(data) else limits.FILE


def read_table(data: bytes, choices: Choices = AS_FOUND) -> Table:
    progress.begin(_("Reading the file"))
    require_bytes(len(data), sizes := sizes_of(data))
    if workbooks.is_workbook(data):
        cells, sheets = workbooks.read_sheet(data, choices.sheet, sizes)
        table = find_table(cells, choices, sizes)
        table.sheets = sheets
        return table
    decoded, notices = text.decode(data, choices.encoding or None)
    return find_table(text.split(decoded, sizes), choices, sizes, notices)
