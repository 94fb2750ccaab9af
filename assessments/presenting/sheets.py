"""A result's tables at full precision, for the workbook, the CSV files and the API."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.functional import Promise

from assessments.presenting.description import DATA, Section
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
    return [Sheet(table) for part in parts if (table := as_table(part))]


def _bare(found: Value | Cell) -> object:
    value = found.value if isinstance(found, Cell) else found
    return str(value) if isinstance(value, Promise) else value
