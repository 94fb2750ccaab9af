"""Probabilities on a logarithmic axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from assessments.presenting.charts import ACCENT, FONT_SIZE, INK, LIGHT, LINE, MUTED, Chart, wrapped
from assessments.presenting.figures import probability

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DECADES = 7


@dataclass(frozen=True)
class Ranges(Chart):
    """For each label: the pool's range as a band, its figure as a diamond, and each expert's as a ring."""

    labels: Sequence[str]
    values: Sequence[float]
    intervals: Sequence[Sequence[float] | None]
    own: Sequence[Sequence[float]]

    def draw(self, figure: "Figure", width: int) -> int:
        everything = [*self.values, *(p for part in (*self.intervals, *self.own) for p in part or ())]
        last = min(0, math.ceil(math.log10(max(everything))))
        first = min(last - 2, max(last - MOST_DECADES, math.floor(math.log10(min(everything)))))
        axes, left, right = figure.add_axes((0, 0, 1, 1)), 14, width - 14
        axes.set_axis_off()

        def x(p: float) -> float:
            return left + (right - left) * max(0, math.log10(p) - first) / (last - first)

        key = [("◆", INK, _("The panel"))]
        key += [("▬", LIGHT, _("5% to 95%"))] * any(self.intervals) + [("○", ACCENT, _("Expert"))] * any(
            self.own
        )
        for place, (sign, colour, meaning) in enumerate(key):
            axes.text(105 * place, 12, sign, color=colour, fontsize=12)
            axes.text(105 * place + 16, 12, meaning, color=MUTED, fontsize=12)
        top = 40
        for label, value, ends, own in zip(self.labels, self.values, self.intervals, self.own, strict=True):
            axes.text(width, top + 13, probability(value), fontweight="bold", ha="right")
            for part in wrapped(label, width - 90, FONT_SIZE, 3):
                top += 18
                axes.text(0, top - 5, part)
            middle = top + 10
            axes.vlines(
                [x(10**power) for power in range(first, last + 1)], top, top + 20, color=LINE, zorder=0
            )
            axes.hlines(middle, left, right, color=LINE, zorder=0)
            if ends:
                axes.barh(middle, x(ends[1]) - x(ends[0]), 10, left=x(ends[0]), color=LIGHT, alpha=0.7)
            axes.plot(
                list(map(x, own)),
                [middle] * len(own),
                "o",
                color=ACCENT,
                markerfacecolor="white",
                markersize=7,
            )
            axes.plot([x(value)], [middle], "D", color=INK, markersize=8)
            top += 30
        for power in range(last, first - 1, -math.ceil((last - first) * 80 / width)):
            side = "right" if power == last else "left" if power == first else "center"
            for y in (32, top + 6):
                axes.text(
                    x(10**power),
                    y,
                    probability(10**power).rstrip("0").rstrip(".") if power > -7 else f"1e{power}",
                    color=MUTED,
                    fontsize=11,
                    ha=side,
                )
        axes.set(xlim=(0, width), ylim=(top + 12, 0))
        return top + 12
