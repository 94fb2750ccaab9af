"""Whether 1.480 and 1,200 are thousands or decimals, as far as a table's other numbers tell."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from elicitation.tables.cells import GROUPED
from elicitation.tables.problems import Ambiguity
from elicitation.tables.table import Row, Table

EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
DECIMAL = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+| ?%)?")
MARKS = {"point": ".", "comma": ","}


def settle_separators(table: Table, columns: Sequence[int]) -> None:
    """Rewrite such numbers plainly in these columns, whose values have no upper limit that could tell."""
    cells = {row.cells[at] for row in table.rows for at in columns}
    if not (unclear := sorted(filter(EITHER.fullmatch, cells))):
        return
    decimal = MARKS.get(table.choices.decimal) or _decimal_mark(table, unclear, cells)
    plain = {
        cell: cell.replace(",", ".") + "0" if decimal in cell else re.sub("[.,]", "", cell)
        for cell in unclear
    }
    if grouped := [cell for cell in unclear if decimal not in cell]:
        table.notices.append(
            _("Numbers such as %(cell)s were read as thousands: %(number)s.")
            % {"cell": grouped[0], "number": plain[grouped[0]]}
        )

    def rewritten(cells: Sequence[str]) -> tuple[str, ...]:
        return tuple(
            plain.get(cell.strip(), cell) if at in columns else cell for at, cell in enumerate(cells)
        )

    table.rows = [Row(row.number, rewritten(row.cells), rewritten(row.raw)) for row in table.rows]


def _decimal_mark(table: Table, unclear: Sequence[str], own: set[str]) -> str:
    shown = set()
    for cell in {cell for row in table.rows for cell in row.cells}:
        if (grouped := GROUPED.fullmatch(cell)) and grouped[2]:
            shown.add("," if grouped[2] == "." else ".")
        elif not EITHER.fullmatch(cell) and (decimal := DECIMAL.fullmatch(cell)):
            shown.add(decimal[1])
    if len(shown) == 1:
        return shown.pop()
    first = next(cell for row in table.rows for cell in row.cells if cell in unclear)
    # Where every number is written so, they were printed to three places.
    if not shown and "," not in "".join(unclear) and not any(cell.lstrip("+-").isdecimal() for cell in own):
        table.notices.append(_("Numbers such as %s were read as decimals.") % first)
        return "."
    readings = [first.replace(",", "."), re.sub("[.,]", "", first)][:: 1 if "." in first else -1]
    raise Ambiguity(
        _("“%(cell)s” could be %(one)s or %(other)s. Which sign marks decimals in this table?")
        % {"cell": first, "one": readings[0], "other": readings[1]},
        "decimal",
        {"point": _("The point: it is %s") % readings[0], "comma": _("The comma: it is %s") % readings[1]},
    )
