"""How a method says, once, what its result is: sections of parts, each marked with what it gives away.

`visibility` applies a viewer's rights to it. `page`, `word` and `sheets` render what passes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Flag
from typing import Literal, NamedTuple, TypeAlias

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assessments.presenting.charts import MOST_BARS, Bars, Chart
from assessments.presenting.figures import figure
from assessments.presenting.findings import Finding

Words: TypeAlias = StrOrPromise


class Media(Flag):
    """DATA is the workbook, the CSV files and the API, whose released tables keep their order and columns.

    So a column that is ADDED goes, with the first, into a further table at the end of the data.
    """

    PAGE = 1
    REPORT = 2
    DATA = 4
    ADDED = 8


PAGE, DATA, ADDED = Media.PAGE, Media.DATA, Media.ADDED
READING, FILES, NOT_IN_REPORT = PAGE | Media.REPORT, DATA | Media.REPORT, PAGE | DATA
ALL = READING | DATA


@dataclass(frozen=True)
class Audience:
    """What a part gives away.

    `is_individual` is one expert's own. `voters` is the fewest experts whose answers a figure pools, or 0 if
    it gives none of them away. `names_people` tells of single subjects. `sensitive_of` is the number of
    subjects in a figure by factor, where some factor is sensitive, and otherwise 0.
    """

    is_individual: bool = False
    voters: int = 0
    is_interval: bool = False
    names_people: bool = False
    sensitive_of: int = 0


EVERYONE, ANALYSTS, BY_NAME = Audience(), Audience(is_individual=True), Audience(names_people=True)
WORKING_WITHHELD = _(
    "So few experts answered some questions that the working would show their own answers. Only analysts see "
    "it."
)


@dataclass(frozen=True, kw_only=True)
class Part:
    """`otherwise` is said in its place to a viewer who may not see it."""

    media: Media = READING
    audience: Audience = EVERYONE
    otherwise: Words = ""


@dataclass(frozen=True)
class Text(Part):
    text: Words
    style: Literal["", "muted", "help"] = "muted"


@dataclass(frozen=True)
class Heading(Part):
    text: Words
    media: Media = field(default=PAGE, kw_only=True)


@dataclass(frozen=True)
class Formula(Part):
    """A line may break between terms."""

    terms: Sequence[Words]


@dataclass(frozen=True)
class Figure(Part):
    """`name` is its address under the run's. Those who are not in `intervals_for` get no intervals drawn."""

    name: str
    chart: Chart
    alt: Words
    intervals_for: Audience = EVERYONE


@dataclass(frozen=True)
class Links(Part):
    """Each label with its address."""

    links: Sequence[tuple[Words, str]]
    are_buttons: bool = False
    media: Media = field(default=PAGE, kw_only=True)


@dataclass(frozen=True)
class Interactive(Part):
    """A method's own template, which gets `content`."""

    template: str
    content: object
    media: Media = field(default=PAGE, kw_only=True)


class Comment(NamedTuple):
    text: str
    expert: str
    about: str


@dataclass(frozen=True)
class Comments(Part):
    """A report leaves out who wrote each."""

    comments: Sequence[Comment]
    audience: Audience = field(default=ANALYSTS, kw_only=True)


@dataclass(frozen=True)
class Stat:
    """One with `text` stands out on the page, under `label`. A file prefers any `heading`."""

    label: Words
    value: float | None
    text: Words = ""
    note: Words = ""
    heading: Words = ""


@dataclass(frozen=True)
class Stats(Part):
    """With a title, files have them as a table."""

    stats: Sequence[Stat]
    title: Words = ""
    media: Media = field(default=ALL, kw_only=True)


@dataclass(frozen=True)
class Section(Part):
    """On the page, `is_working` folds it under "How this was calculated", and halves stand side by side.

    A report gathers the checks in one chapter, and the working in an appendix.
    """

    title: Words
    parts: Sequence[Part | None]
    anchor: str = ""
    is_working: bool = False
    is_half: bool = False
    is_check: bool = False
    media: Media = field(default=ALL, kw_only=True)

    def parts_in(self, medium: Media) -> list[Part]:
        return [part for part in self.parts if part and medium in part.media & self.media]


@dataclass(frozen=True)
class Description:
    """`record` has any settings of its own that the options do not show.

    `overall` says the outcome without any factor, for those from whom all the rest is withheld.
    """

    finding: Finding
    sections: Sequence[Section]
    record: Sequence[tuple[Words, object]] = ()
    overall: str = ""


def chart_in(sections: Sequence[Section], name: str) -> Chart | None:
    figures = (part for section in sections for part in section.parts if isinstance(part, Figure))
    return next((found.chart for found in figures if found.name == name), None)


def weights_chart(
    weights: Sequence[tuple[str, float, Sequence[float] | None]], measure: Words, intervals_for: Audience
) -> Iterator[Part]:
    """The heaviest, which come first, each with its name and any interval."""
    if len(weights) > MOST_BARS:
        yield Text(_("The chart shows the heaviest %d; the table has them all.") % MOST_BARS)
    if weights:
        names, values, intervals = zip(*weights[:MOST_BARS], strict=True)
        yield Figure(
            "weights",
            Bars(names, values, list(map(figure, values)), measure, intervals),
            _("Bar chart of the factors' weights. The table below has the same figures."),
            intervals_for,
        )
