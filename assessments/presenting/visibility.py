"""The one filter of who may see what in a result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from django.utils.translation import gettext as _

from assessments.presenting.description import (
    ANALYSTS,
    DATA,
    READING,
    Audience,
    Figure,
    Part,
    Section,
    Text,
)
from assessments.presenting.findings import ExpertNames
from assessments.presenting.tables import Cell, Column, Table, Value

T = TypeVar("T")
# A figure that combines fewer answers than this comes close to showing the answers themselves.
FEW_VOTERS = 3


@dataclass(frozen=True)
class Viewer:
    """`in_full` is false for a manager, and for an analyst who asks to see what a manager would."""

    in_full: bool

    def may_see(self, audience: Audience) -> bool:
        # With three experts, an interval still says much of single experts' answers.
        enough = FEW_VOTERS + audience.is_interval
        return self.in_full or not (audience.is_individual or 0 < audience.voters < enough)

    def names(self, experts: Mapping[str, str]) -> ExpertNames:
        """A description gets no name that its viewer may not read, so no sentence can let one slip."""
        return experts if self.may_see(ANALYSTS) else None

    def sections(self, sections: Iterable[Section]) -> list[Section]:
        return [
            replace(section, parts=[self._part(part) for part in section.parts if part])
            if self.may_see(section.audience)
            else Section("", [Text(section.otherwise)], is_working=section.is_working, media=section.media)
            for section in sections
            if self.may_see(section.audience) or section.otherwise
        ]

    def _part(self, part: Part) -> Part | None:
        if not self.may_see(part.audience):
            return Text(part.otherwise, "help", media=part.media & READING) if part.otherwise else None
        if isinstance(part, Figure) and not self.may_see(part.intervals_for):
            return replace(part, chart=replace(part.chart, intervals=()))
        return self._table(part) if isinstance(part, Table) and not self.in_full else part

    def _table(self, table: Table[T]) -> Table[T]:
        of_row = table.row_audience
        items = [item for item in table.items if self.may_see(of_row(item))] if of_row else table.items
        return replace(table, items=items, columns=[self._column(column) for column in table.columns])

    def _column(self, column: Column[T]) -> Column[T]:
        """Data keeps a withheld column, blank, so that programs find the others in their places."""
        if not self.may_see(column.audience):
            return Column(column.heading, lambda item: None, media=column.media & DATA)

        def value(item: T) -> Value | Cell:
            found = column.value(item)
            is_withheld = isinstance(found, Cell) and not self.may_see(found.audience)
            return Cell(None, "", note=_("Too few votes to show")) if is_withheld else found

        return replace(column, value=value)


MANAGER = Viewer(in_full=False)
