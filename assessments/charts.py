"""Charts in one theme, as SVG with real text."""

import io
import textwrap
import threading
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ACCENT, INK, MUTED, LINE = "#0f6674", "#1b2730", "#566570", "#d9e0e4"
FONT_SIZE = 14
THEME: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.size": FONT_SIZE,
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": LINE,
    "xtick.labelcolor": MUTED,
    "axes.edgecolor": LINE,
}
MOST_BARS = 12
WIDTHS = {"wide": 760, "half": 420, "narrow": 300}
# matplotlib keeps its settings and fonts in globals.
_drawing = threading.Lock()


class Chart(ABC):
    @abstractmethod
    def draw(self, figure: "Figure", width: int) -> int:
        """Draw at this width in points, and return the height that it takes."""

    def svg(self, width: int) -> bytes:
        import matplotlib  # Half a second to import, which only a chart should pay.
        from matplotlib.figure import Figure

        output = io.BytesIO()
        with _drawing, matplotlib.rc_context(THEME), warnings.catch_warnings():
            # The browser sets the text, in fonts that may well have these glyphs.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            figure = Figure()
            figure.set_size_inches(width / 72, self.draw(figure, width) / 72)
            figure.savefig(output, format="svg", transparent=True, metadata={"Date": None, "Creator": None})
        return output.getvalue()


@dataclass(frozen=True)
class Bars(Chart):
    """Horizontal bars from zero, each under its label and ending in its figure."""

    labels: Sequence[str]
    values: Sequence[float]
    figures: Sequence[str]

    def draw(self, figure: "Figure", width: int) -> int:
        line, thickness, gap, room_for_figure = 18, 18, 14, 60
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        scale = (width - room_for_figure) / (max(self.values) or 1)
        top = 0
        for label, value, text in zip(self.labels, self.values, self.figures, strict=True):
            for part in _wrap(label, width):
                top += line
                axes.text(0, top - 5, part)
            axes.barh(top + thickness / 2 + 2, value * scale, thickness, color=ACCENT)
            axes.text(value * scale + 8, top + thickness - 2, text, fontweight="bold")
            top += thickness + gap
        axes.set(xlim=(0, width), ylim=(top - gap + 4, 0))
        return top - gap + 4


def _wrap(label: str, width: int) -> list[str]:
    is_wide_script = any(unicodedata.east_asian_width(character) in "WF" for character in label)
    characters = int(width / FONT_SIZE / (1 if is_wide_script else 0.6))
    return textwrap.wrap(label, characters, max_lines=3, placeholder="…")
