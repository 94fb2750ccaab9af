"""Charts in one theme, as SVG with real text."""

import functools
import hashlib
import io
import math
import re
import textwrap
import threading
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from elicitation.web.downloads import download

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ACCENT, INK, MUTED, LINE = "#0f6674", "#1b2730", "#566570", "#d9e0e4"
# A bar on which a whisker in ink stands out.
LIGHT = "#5aa9b4"
STYLES = [
    (ACCENT, "o-"),
    ("#b45309", "s--"),
    (INK, "^:"),
    (LIGHT, "D-."),
    ("#7c5aa6", "v-"),
    ("#7b8994", "x--"),
]
FONT_SIZE = 14
THEME: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.size": FONT_SIZE,
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": LINE,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "axes.edgecolor": LINE,
}
FALLBACK_FONT = re.compile(
    r"Noto Sans (CJK \w+|Devanagari|Thai)|WenQuanYi .*|Microsoft YaHei|Malgun Gothic|Arial Unicode MS"
)
MOST_BARS = 12
WIDTHS = {"wide": 760, "half": 420, "narrow": 300}
# matplotlib keeps its settings and fonts in globals.
_drawing = threading.Lock()


class Chart(ABC):
    @abstractmethod
    def draw(self, figure: "Figure", width: int) -> int:
        """Draw at this width in points, and return the height that it takes."""

    def image(self, width: int, extension: str = "svg") -> bytes:
        """Drawings are cached by all that they show, so none outlives a change or an erased name."""
        key = f"chart:{hashlib.sha256(repr(self).encode()).hexdigest()}:{width}:{extension}"
        if (image := cache.get(key)) is None:
            cache.set(key, image := self._drawn(width, extension), 3600)
        return bytes(image)

    def _drawn(self, width: int, extension: str) -> bytes:
        import matplotlib  # Half a second to import, which only a chart should pay.
        from matplotlib.figure import Figure

        output = io.BytesIO()
        with _drawing, matplotlib.rc_context(THEME), warnings.catch_warnings():
            # In an SVG the browser sets the text, in fonts that may well have these glyphs.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            if extension == "png":
                matplotlib.rcParams["font.family"] = _installed_fonts()
            figure = Figure()
            figure.set_size_inches(width / 72, self.draw(figure, width) / 72)
            if extension == "png":
                figure.savefig(output, format="png", dpi=150, bbox_inches="tight")
            else:
                figure.savefig(
                    output, format="svg", transparent=True, metadata={"Date": None, "Creator": None}
                )
        return output.getvalue()


@dataclass(frozen=True)
class Bars(Chart):
    """Horizontal bars from zero, each under its label and ending in its figure. Intervals are whiskers."""

    labels: Sequence[str]
    values: Sequence[float]
    figures: Sequence[str]
    measure: StrOrPromise
    intervals: Sequence[Sequence[float] | None] = ()

    def draw(self, figure: "Figure", width: int) -> int:
        line, thickness, gap, room_for_figure = 18, 18, 14, 60
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        intervals = self.intervals or [None] * len(self.values)
        reaches = [max([value, *(ends or ())]) for value, ends in zip(self.values, intervals, strict=True)]
        scale = (width - room_for_figure) / (max(reaches) or 1)
        axes.text(0, 12, _titled(self.measure, intervals), fontsize=12, color=MUTED)
        top = 22
        rows = zip(self.labels, self.values, self.figures, intervals, reaches, strict=True)
        for label, value, text, ends, reach in rows:
            for part in wrapped(label, width, FONT_SIZE, 3):
                top += line
                axes.text(0, top - 5, part)
            middle = top + thickness / 2 + 2
            axes.barh(middle, value * scale, thickness, color=LIGHT if any(intervals) else ACCENT)
            if ends:
                whisker: dict[str, Any] = {"markersize": 10, "markeredgewidth": 1.5, "linewidth": 1.5}
                axes.plot([end * scale for end in ends], [middle] * 2, "|-", color=INK, **whisker)
            axes.text(reach * scale + 8, top + thickness - 2, text, fontweight="bold")
            top += thickness + gap
        axes.set(xlim=(0, width), ylim=(top - gap + 4, 0))
        return top - gap + 4


@dataclass(frozen=True)
class Lines(Chart):
    """Series over shared steps, told apart by marker and dash as well as by colour. None leaves a gap.

    `places` spaces the steps unevenly, as dates need. `least_range` keeps a small change small.
    `intervals` are those of the first series.
    """

    steps: Sequence[str]
    series: Sequence[tuple[str, Sequence[float | None]]]
    measure: str
    places: Sequence[float] | None = None
    least_range: float = 0
    intervals: Sequence[Sequence[float] | None] = ()

    def draw(self, figure: "Figure", width: int) -> int:
        figure.set_layout_engine("constrained")
        axes = figure.add_subplot()
        places = list(self.places or range(len(self.steps)))
        # Open markers let series that coincide show through each other.
        look: dict[str, Any] = {
            "linewidth": 2,
            "markersize": 8,
            "markerfacecolor": "none",
            "markeredgewidth": 1.5,
        }
        lines = [
            axes.plot(places, [math.nan if v is None else v for v in values], style, color=colour, **look)[0]
            for (_name, values), (colour, style) in zip(self.series, STYLES, strict=False)
        ]
        for place, ends in zip(places, self.intervals, strict=False):
            if ends:
                axes.plot([place] * 2, list(ends), "_-", color=ACCENT, linewidth=1, markersize=8)
        span, shown = (places[-1] - places[0]) or 1, [0]
        for at, place in enumerate(places):
            if (place - places[shown[-1]]) / span * (width - 90) >= 66:
                shown.append(at)
        room = min(24, max(10, int((width - 90) / len(shown) / 7)))
        labels = ["\n".join(wrapped(self.steps[at], room * 7, 11, 2)) for at in shown]
        axes.set_xticks([places[at] for at in shown], labels)
        axes.set_xlim(places[0] - 0.08 * span, places[-1] + 0.08 * span)
        low, high = axes.get_ylim()
        if (lacking := self.least_range - (high - low)) > 0:
            axes.set_ylim(low - lacking / 2, high + lacking / 2)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.tick_params(labelsize=11, length=0, pad=6)
        axes.set_title(_titled(self.measure, self.intervals), loc="left", fontsize=12, color=MUTED)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.grid(axis="y", color=LINE)
        columns = max(1, min(len(lines), width // 230))
        names = [wrapped(name, width // columns - 50, 12, 1)[0] for name, _values in self.series]
        figure.legend(lines, names, loc="outside lower left", ncols=columns, frameon=False, fontsize=12)
        return 270 + 20 * math.ceil(len(lines) / columns)


def svg_response(request: HttpRequest, chart: Chart | None, title: str) -> HttpResponse:
    """`title` says what it is of, in the name of a saved file."""
    if chart is None:
        raise Http404
    if (extension := request.GET.get("download", "")) in ("svg", "png"):
        return download(
            f"{title} {Path(request.path).stem}", extension, chart.image(WIDTHS["wide"], extension)
        )
    svg = chart.image(WIDTHS.get(request.GET.get("size", ""), WIDTHS["wide"]))
    # An SVG is styled inline, which is harmless where nothing else is allowed.
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return HttpResponse(svg, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})


def _titled(measure: StrOrPromise, intervals: Sequence[object]) -> str:
    return _("%s, with 95%% intervals") % measure if any(intervals) else str(measure)


@functools.cache
def _installed_fonts() -> list[str]:
    """matplotlib's own, any of the server's that add scripts, and Concord's for Chinese."""
    from matplotlib.font_manager import fontManager

    fontManager.addfont(Path(__file__).parent / "fonts" / "DroidSansFallback.ttf")
    return [
        "DejaVu Sans",
        *sorted({font.name for font in fontManager.ttflist if FALLBACK_FONT.fullmatch(font.name)}),
        "Droid Sans Fallback",
    ]


def wrapped(label: str, width: int, size: int, most_lines: int) -> list[str]:
    is_wide_script = any(unicodedata.east_asian_width(character) in "WF" for character in label)
    characters = int(width / size / (1 if is_wide_script else 0.6))
    lines = textwrap.wrap(label, characters) or [""]
    # textwrap's own placeholder would take the place of a long word altogether.
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])[: characters - 1] + "…"]
    return lines
