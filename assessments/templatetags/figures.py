"""Figures in templates, written as they are in sentences."""

from collections.abc import Sequence

from django import template
from django.utils.html import format_html

from assessments import findings

register = template.Library()
for name in (
    "change",
    "figure",
    "interval",
    "one_in",
    "p_value",
    "percent",
    "plain",
    "probability",
    "quantity",
    "reliability",
):
    register.filter(name, getattr(findings, name))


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
