"""Reads a workbook in a process of its own, because the reader aborts when it runs out of memory.

It is run as a script, with the workbook on standard input, and imports nothing of Concord's, to start fast.
It writes the names of the sheets that hold anything, and the cells of those that were asked for.
"""

import io
import marshal
import re
import sys
from contextlib import suppress

TOO_LARGE, DAMAGED = 3, 4
MEMORY = 1_500_000_000
MOST_LETTERS = 200_000_000
LOOKS_GROUPED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def as_text(cell: object) -> str:
    """1.485 gets a final 0, so that it cannot be taken for a thousand and more."""
    if not isinstance(cell, float):
        return str(cell)
    text = str(int(cell)) if cell.is_integer() else str(cell)
    return text + "0" if LOOKS_GROUPED.fullmatch(text) else text


def read(wanted: str, every: bool, most_cells: int) -> tuple[list[str], dict[str, list[list[str]]]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names, sheets, cells, letters = [], {}, 0, 0
    known: dict[str, str] = {}
    for about in book.sheets_metadata:
        is_named = about.name.strip().casefold() == wanted.strip().casefold()
        if not is_named and about.visible != SheetVisibleEnum.Visible:
            continue
        if not (sheet := book.get_sheet_by_name(about.name)).height:
            continue
        names.append(about.name)
        if (cells := cells + (sheet.total_height + 1) * (sheet.total_width + 1)) > 2 * most_cells:
            raise MemoryError
        if every or is_named or (not wanted and len(names) == 1):
            rows: list[list[str]] = []
            indent = [""] * (sheet.start or (0, 0))[1]
            for row in sheet.iter_rows():
                texts = (
                    [known.setdefault(text, text) for text in map(as_text, row)]
                    if row.count("") < len(row)
                    else []
                )
                if (letters := letters + sum(map(len, texts))) > MOST_LETTERS:
                    raise MemoryError
                rows.append(texts and indent + texts)
            sheets[about.name] = rows
    return names, sheets


def main() -> int:
    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    try:
        marshal.dump(read(sys.argv[1], sys.argv[2] == "True", int(sys.argv[3])), sys.stdout.buffer)
    except MemoryError:
        return TOO_LARGE
    # Damage shows as any of a dozen errors, and as a panic in the reader's Rust, which is no Exception.
    except BaseException:
        return DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main())
