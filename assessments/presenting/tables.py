"""A table as items, and columns that each read one value off an item. Nothing is read until it is shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, Self, TypeAlias, TypedDict, TypeVar, Unpack

from django.utils.translation import gettext as _

from assessments.presenting.description import (
    ALL,
    ANALYSTS,
    DATA,
    EVERYONE,
    NOT_IN_REPORT,
    READING,
    Audience,
    Media,
    Part,
    Stats,
    Words,
)
from assessments.presenting.figures import figure, quantity

T = TypeVar("T")
K = TypeVar("K")
Value: TypeAlias = Words | float | None
EXPERTS_PER_PAGE = 12


@dataclass(frozen=True)
class Cell:
    """A value, and how a page dresses it. `text` replaces it there, between a quiet `lead` and `note`."""

    value: Value
    text: Words | None = None
    lead: str = ""
    note: Words = ""
    tag: Words = ""
    is_warning: bool = True
    link: str = ""
    heat: int | None = None
    triangle: Sequence[float] = ()
    audience: Audience = EVERYONE


class Look(TypedDict, total=False):
    shown: Callable[[float], str]
    blank: Words
    style: Literal["", "strong", "words", "bar"]
    full: float
    short: Words
    is_late: bool
    media: Media
    audience: Audience


@dataclass(frozen=True)
class Column(Generic[T]):
    """`shown` rounds a number for a reader, and `blank` stands for None. Data is never rounded.

    A full "bar" stands for `full`, or else for the column's largest value. On the page, `short` replaces
    the heading, and a late column goes last, so that a phone shows what matters first.
    """

    heading: Words
    value: Callable[[T], Value | Cell]
    shown: Callable[[float], str] = figure
    blank: Words = "–"
    style: str = ""
    full: float = 0
    short: Words = ""
    is_late: bool = False
    media: Media = ALL
    audience: Audience = EVERYONE
    # The name in the address by which a page sorts on it, and what it then compares.
    key: str = ""
    order: Callable[[T], str | tuple[float, ...] | None] | None = None
    is_an_experts: bool = False

    def cell(self, item: T) -> Cell:
        found = self.value(item)
        return found if isinstance(found, Cell) else Cell(found)

    def text(self, cell: Cell) -> str:
        value = cell.value
        if cell.text is not None or value is None:
            return str(self.blank if cell.text is None else cell.text)
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        return self.shown(value) if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Table(Part, Generic[T]):
    """The first column names the row. `empty` is said on the page where there are no rows.

    In data, one that `is_added` since the first release follows the others, which so keep their numbers.
    """

    title: Words
    items: Sequence[T]
    style: str = ""
    empty: Words = ""
    # On the page: how many rows at most, or how many at a time.
    most: int | None = None
    per_page: int | None = None
    columns: Sequence[Column[T]] = ()
    row_style: Callable[[T], str] | None = None
    row_audience: Callable[[T], Audience] | None = None
    group: Callable[[T], Cell] | None = None
    searched: Callable[[T], str] | None = None
    default_order: str = ""
    is_added: bool = False
    media: Media = field(default=ALL, kw_only=True)

    def column(self, heading: Words, value: Callable[[T], Value | Cell], **look: Unpack[Look]) -> Self:
        return replace(self, columns=[*self.columns, Column(heading, value, **look)])

    def across(
        self, headings: Iterable[tuple[K, Words]], value: Callable[[T, K], Value | Cell], **look: Unpack[Look]
    ) -> Self:
        """A column for each key and heading."""

        def under(key: K) -> Callable[[T], Value | Cell]:
            return lambda item: value(item, key)

        return replace(
            self, columns=[*self.columns, *(Column(name, under(key), **look) for key, name in headings)]
        )

    def by_expert(
        self, experts: Mapping[str, str], value: Callable[[T, str], Value | Cell], **look: Unpack[Look]
    ) -> Self:
        """A column for each expert, which makes the table one for analysts, and too wide for a report."""
        added = self.across(experts.items(), value, **look).columns[len(self.columns) :]
        columns = [*self.columns, *(replace(column, is_an_experts=True) for column in added)]
        return replace(self, columns=columns, audience=ANALYSTS, media=self.media & NOT_IN_REPORT)

    def interval(
        self,
        ends: Callable[[T], Sequence[float] | None],
        shown: Callable[[float], str] = figure,
        audience: Audience = EVERYONE,
        media: Media = ALL,
        of: str = "",
    ) -> Self:
        """Two columns of data, and for a reader one, unless no row has an interval."""
        table = self.across(
            enumerate([_("95% from"), _("95% to")]),
            lambda item, end: (ends(item) or (None, None))[end],
            media=media & DATA,
            audience=audience,
        )
        if not any(map(ends, self.items)):
            return table
        return table.column(
            _("95%% interval of %s") % of if of else _("95% interval"),
            lambda item: Cell(None, "–".join(map(shown, ends(item) or ())) or None),
            is_late=True,
            media=media & READING,
            audience=audience,
        )

    def sortable(self, key: str, order: Callable[[T], str | tuple[float, ...] | None]) -> Self:
        """Let a page sort by the last column."""
        return replace(self, columns=[*self.columns[:-1], replace(self.columns[-1], key=key, order=order)])

    def rows(
        self,
        *,
        style: Callable[[T], str] | None = None,
        audience: Callable[[T], Audience] | None = None,
        group: Callable[[T], Cell] | None = None,
        searched: Callable[[T], str] | None = None,
    ) -> Self:
        """Each row's CSS classes, who may see it, the heading above it, and what a search reads."""
        return replace(self, row_style=style, row_audience=audience, group=group, searched=searched)

    def columns_in(self, medium: Media) -> list[Column[T]]:
        return [column for column in self.columns if medium in column.media]


def as_table(part: Part) -> Table[Any] | None:
    """A part as files have it, if it is a table there and has rows."""
    if isinstance(part, Stats) and part.title:
        return (
            Table(part.title, part.stats)
            .column(_("Measure"), lambda stat: stat.heading or stat.label)
            .column(_("Value"), lambda stat: Cell(stat.value, stat.text or None), shown=quantity)
        )
    return part if isinstance(part, Table) and part.items else None
