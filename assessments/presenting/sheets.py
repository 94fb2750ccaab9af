"""A result's tables at full precision, for the workbook, the CSV files and the API."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext as _

from assessments.presenting.description import ADDED, DATA, Section
from assessments.presenting.tables import Cell, Table, Value, as_table


@dataclass(frozen=True)
class Sheet:
    table: Table[Any]

    @property
    def title(self) -> str:
        return str(self.table.title)

    @property
    def header(self) -> list[str]:
        return [str(column.heading) for column in self.table.columns_in(DATA)]

    @property
    def rows(self) -> list[list[object]]:
        readers = [column.value for column in self.table.columns_in(DATA)]
        return [[_bare(read(item)) for read in readers] for item in self.table.items]


def sheets_of(sections: Iterable[Section]) -> list[Sheet]:
    parts = (part for section in sections for part in section.parts_in(DATA))
    tables = sorted(filter(None, map(as_table, parts)), key=lambda table: table.is_added)
    return list(map(Sheet, [*tables, *filter(None, map(_further, tables))]))


def _further(table: Table[Any]) -> Table[Any] | None:
    """Its added columns, if any has a value. One that is data too is repeated, to tell the rows apart."""
    added = table.columns_in(ADDED)
    if all(c.cell(item).value is None for c in added if DATA not in c.media for item in table.items):
        return None
    columns = [replace(column, media=DATA) for column in [table.columns_in(DATA)[0], *added]]
    return replace(table, title=_("%s, continued") % table.title, columns=columns)


def _bare(found: Value | Cell) -> object:
    value = found.value if isinstance(found, Cell) else found
    return str(value) if isinstance(value, Promise) else value
