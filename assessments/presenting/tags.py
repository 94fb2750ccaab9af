"""Figures in templates, written as they are in sentences."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from django import template
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import mark_safe

from assessments.presenting import figures
from assessments.presenting.tables import Column

register = template.Library()
for name in (
    "change",
    "figure",
    "interval",
    "one_in",
    "percent",
    "plain",
    "probability",
    "quantity",
    "reliability",
):
    register.filter(name, getattr(figures, name))


@register.filter
def subscripted(text: object) -> str:
    """Fonts set Unicode's own subscript digits unevenly."""
    return mark_safe(
        re.sub(
            "[₀-₉]+",
            lambda digits: f"<sub>{unicodedata.normalize('NFKC', digits[0])}</sub>",
            escape(str(text)),
        )
    )


@register.simple_tag
def bar(value: float | None, full: float = 1) -> str:
    """A bar for a table cell. It is SVG because the content policy allows no inline style."""
    share = min(1, max(0, (value or 0) / full)) if full else 0
    return format_html(
        '<svg class="bar" aria-hidden="true"><rect width="{}%" height="100%"/></svg>', f"{100 * share:.1f}"
    )


@register.simple_tag
def triangle(corners: Sequence[float], full: float = 1) -> str:
    """A fuzzy number, drawn over the whole range from 0 to `full`."""
    lowest, best, highest = (f"{1 + 100 * corner / full:.1f}" for corner in corners)
    return format_html(
        '<svg class="triangle" viewBox="0 0 102 18" preserveAspectRatio="none" aria-hidden="true">'
        '<path d="M1 12V17H101V12"/><polygon points="{},17 {},1 {},17"/></svg>',
        lowest,
        best,
        highest,
    )


@register.simple_tag
def stack(parts: Sequence[tuple[str, int, int]]) -> str:
    """One bar in parts, each a name with its count and shade."""
    total = sum(count for _name, count, _shade in parts) or 1
    starts = itertools.accumulate((count for _name, count, _shade in parts), initial=0)
    rectangles = (
        (shade, f"{100 * start / total:.1f}", f"{100 * count / total:.1f}")
        for start, (_name, count, shade) in zip(starts, parts, strict=False)
    )
    markup = format_html_join("", '<rect class="shade-{}" x="{}%" width="{}%" height="100%"/>', rectangles)
    return format_html('<svg class="stack" aria-hidden="true">{}</svg>', markup)


@register.simple_tag(takes_context=True)
def sortable(context: template.RequestContext, column: Column[Any], order: str, anchor: str) -> str:
    """A heading that sorts by its column, and the other way round when that is the `order` already."""
    query = context.request.GET.copy()
    query["sort"] = f"-{column.key}" if order == column.key else column.key
    query.pop("page", None)
    state = {column.key: "ascending", f"-{column.key}": "descending"}.get(order, "none")
    markup = '<th scope="col" class="{}" aria-sort="{}"><a href="?{}#{}">{}</a></th>'
    return format_html(
        markup, "words" * (column.style == "words"), state, query.urlencode(), anchor, column.heading
    )
