"""Figures in templates, written as they are in sentences."""

from django import template
from django.utils.html import format_html

from assessments import findings

register = template.Library()
register.filter("figure", findings.figure)
register.filter("percent", findings.percent)
register.filter("p_value", findings.p_value)


@register.simple_tag
def bar(value: float | None, full: float = 1) -> str:
    """A bar for a table cell. It is SVG because the content policy allows no inline style."""
    share = min(1, max(0, (value or 0) / full)) if full else 0
    return format_html(
        '<svg class="bar" aria-hidden="true"><rect width="{}%" height="100%"/></svg>', f"{100 * share:.1f}"
    )
