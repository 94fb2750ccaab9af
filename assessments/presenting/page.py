"""A result's sections, laid out for `results/sections.html`."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from django.core.paginator import Page
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from assessments.presenting.description import PAGE, Figure, Interactive, Part, Section
from assessments.presenting.tables import EXPERTS_PER_PAGE, Cell, Column, Table
from assessments.presenting.tags import bar, subscripted, triangle
from elicitation.rules.labels import fold
from elicitation.web.pages import paged

T = TypeVar("T")


@dataclass(frozen=True)
class Block:
    """`kind` names its template."""

    kind: str
    part: object

    @property
    def template(self) -> str:
        return self.part.template if isinstance(self.part, Interactive) else f"results/{self.kind}.html"


@dataclass(frozen=True)
class Card:
    section: Section
    anchor: str
    blocks: list[Block]


@dataclass(frozen=True)
class Layout:
    """Cards in one row stand side by side."""

    rows: list[list[Card]]
    working: list[Card]


class Row(NamedTuple):
    style: str
    cells: str


class Grid(Generic[T]):
    """The part of a table that one request asks for: searched, sorted and paged."""

    def __init__(self, table: Table[T], request: HttpRequest, anchor: str) -> None:
        self.table, self.anchor = table, anchor
        self.columns = sorted(
            table.columns_in(PAGE),
            key=lambda column: (column.is_late, column.is_late and column.style == "words"),
        )
        self.is_searchable = table.searched is not None
        self.search = request.GET.get("q", "") if self.is_searchable else ""
        asked = request.GET.get("sort", "")
        self.order = asked if self._sorter(asked) else table.default_order
        self.items: Iterable[T] = self._ordered(self._found())[: table.most]
        self.page: Page[Any] | None = None
        if table.per_page:
            self.items = self.page = paged(request, self.items, table.per_page)
        elif experts := [column for column in self.columns if column.is_an_experts]:
            self.page = paged(request, experts, EXPERTS_PER_PAGE)
            self.columns = [*(column for column in self.columns if not column.is_an_experts), *self.page]

    def groups(self) -> list[tuple[str, list[Row]]]:
        """Each heading, blank if the rows stand under none, with its rows."""
        table, scales = self.table, [self._scale(column) for column in self.columns]

        def row(item: T) -> Row:
            cells = (
                _marked_up(column, column.cell(item), scale, is_first=not place)
                for place, (column, scale) in enumerate(zip(self.columns, scales, strict=True))
            )
            return Row(table.row_style(item) if table.row_style else "", mark_safe("".join(cells)))

        return [
            (_dressed(heading, str(heading.value)) if heading else "", list(map(row, items)))
            for heading, items in itertools.groupby(
                self.items, lambda item: table.group(item) if table.group else None
            )
        ]

    def _found(self) -> Sequence[T]:
        searched, items = self.table.searched, self.table.items
        return (
            [i for i in items if fold(self.search) in fold(searched(i))]
            if searched and self.search
            else items
        )

    def _sorter(self, order: str) -> Callable[[T], str | tuple[float, ...] | None] | None:
        return next((column.order for column in self.columns if column.key == order.removeprefix("-")), None)

    def _ordered(self, items: Sequence[T]) -> Sequence[T]:
        """Those with nothing in the column come last, in either direction."""
        if not (sorter := self._sorter(self.order)):
            return items
        keyed = [(_natural(key) if isinstance(key := sorter(item), str) else key, item) for item in items]
        filled = [(key, item) for key, item in keyed if key is not None]
        filled.sort(key=lambda entry: entry[0], reverse=self.order.startswith("-"))
        return [item for _key, item in filled] + [item for key, item in keyed if key is None]

    def _scale(self, column: Column[T]) -> float:
        """What a full bar stands for, or 0 if the column has none."""
        if column.full or column.style != "bar":
            return column.full
        values = (column.cell(item).value for item in self.table.items)
        return max((value for value in values if isinstance(value, int | float)), default=0)


def laid_out(sections: Sequence[Section], request: HttpRequest) -> Layout:
    cards = [
        Card(section, anchor := section.anchor or f"part-{place}", list(_blocks(parts, request, anchor)))
        for place, section in enumerate(sections)
        if (parts := section.parts_in(PAGE))
    ]
    rows: list[list[Card]] = []
    for is_half, alike in itertools.groupby(
        (c for c in cards if not c.section.is_working), lambda c: c.section.is_half
    ):
        run = list(alike)
        rows += [run] if is_half else [[card] for card in run]
    return Layout(rows, [card for card in cards if card.section.is_working])


def _blocks(parts: Sequence[Part], request: HttpRequest, anchor: str) -> Iterator[Block]:
    """Figures that follow each other make one block."""
    for place, part in enumerate(parts):
        if isinstance(part, Table):
            yield Block("table", Grid(part, request, anchor))
        elif not isinstance(part, Figure):
            yield Block(type(part).__name__.lower(), part)
        elif not (place and isinstance(parts[place - 1], Figure)):
            yield Block(
                "figures", list(itertools.takewhile(lambda other: isinstance(other, Figure), parts[place:]))
            )


def _natural(name: str) -> tuple[Any, ...]:
    """Worker 9 comes before Worker 10."""
    return tuple(int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", fold(name))))


def _marked_up(column: Column[T], cell: Cell, scale: float, *, is_first: bool) -> str:
    content = _dressed(cell, column.text(cell), column.style == "strong")
    if is_first:
        return format_html('<th scope="row">{}</th>', content)
    if scale and isinstance(cell.value, int | float):
        content = format_html('{}<span class="amount">{}</span>', bar(cell.value, scale), content)
    style = "words" if column.style == "words" else "" if cell.heat is None else f"heat-{cell.heat}"
    return (
        format_html('<td class="{}">{}</td>', style, content)
        if style
        else format_html("<td>{}</td>", content)
    )


def _dressed(cell: Cell, text: str, is_strong: bool = False) -> str:
    pieces = [
        cell.triangle and triangle(cell.triangle),
        cell.lead and format_html('<span class="muted">{}</span>', subscripted(cell.lead)),
        format_html('<a href="{}">{}</a>', cell.link, text)
        if cell.link
        else format_html("<strong>{}</strong>" if is_strong else "{}", text),
        cell.tag and format_html('<span class="tag{}">{}</span>', " warning" * cell.is_warning, cell.tag),
        cell.note and format_html("<small>{}</small>", cell.note),
    ]
    return mark_safe(" ".join(str(piece) for piece in pieces if piece))
