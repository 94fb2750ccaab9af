"""Cells from an xlsx, xls or ods workbook."""

import io
import itertools
import marshal
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from elicitation.rules.labels import printable
from elicitation.rules.limits import Sizes
from elicitation.tables import workbook_process
from elicitation.tables.choices import ALL_SHEETS
from elicitation.tables.problems import Ambiguity, TableError
from elicitation.tables.sizes import check_workbook, unpacked_size

ZIP = b"PK\x03\x04"
COMPOUND_DOCUMENT = b"\xd0\xcf\x11\xe0"
# The sheet of a table that Concord wrote. One that is too long for a sheet goes on in "Concord (2)".
OWN_SHEET = "Concord"
SECONDS = 120


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND_DOCUMENT))


def is_own(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("xl/workbook.xml") as index:
            return f'<sheet name="{OWN_SHEET}" '.encode() in index.read(10_000)
    except Exception:
        return False


def bulk_of(data: bytes) -> int:
    """About how many bytes it would be as CSV."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return unpacked_size(archive) // 10
    except Exception:
        return len(data)


def read_sheet(data: bytes, name: str, sizes: Sizes) -> tuple[Iterable[Sequence[str]], list[str]]:
    """The named sheet, or the only visible one that holds anything; and the names of all such."""
    every = name == ALL_SHEETS or (not name and is_own(data))
    names, sheets = _read(data, name, every, sizes)
    if not names:
        raise TableError(_("The sheet is empty."))
    if name == ALL_SHEETS:
        return itertools.chain.from_iterable([[title], *rows] for title, rows in sheets.items()), names
    if sheets and (name or len(names) == 1 or all(own.startswith(OWN_SHEET) for own in names)):
        return itertools.chain.from_iterable(sheets.values()), names
    raise Ambiguity(
        _("Which of the workbook's sheets holds the table?"),
        "sheet",
        {own: own for own in names} | {ALL_SHEETS: _("All of them, one under the other")},
    )


def _read(data: bytes, name: str, every: bool, sizes: Sizes) -> tuple[list[str], dict[str, list[list[str]]]]:
    damaged = TableError(_("The workbook is damaged or locked with a password. Save it again."))
    try:
        if data.startswith(ZIP):
            check_workbook(data, sizes)
    except TableError:
        raise
    except Exception:
        raise damaged from None
    command = [sys.executable, "-P", workbook_process.__file__, printable(name), str(every), str(sizes.cells)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=SECONDS, check=False)
    except subprocess.TimeoutExpired:
        done = None
    if done and done.returncode == workbook_process.DAMAGED:
        raise damaged
    if not done or done.returncode:
        raise TableError(
            _(
                "The workbook is too large to read: it has too many cells, or too much text. Save the table "
                "as CSV."
            )
        )
    found: tuple[list[str], dict[str, list[list[str]]]] = marshal.loads(done.stdout)
    return found
