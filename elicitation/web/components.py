"""Template components that take a little logic."""

import re
from datetime import date, datetime
from urllib.parse import urlsplit

from django import template
from django.conf import settings
from django.template.defaultfilters import linebreaksbr, yesno
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join

from elicitation.web.navigation import Navigation

register = template.Library()
WEB_ADDRESS = re.compile(r"""(https?://[^\s<>"“”，。]*[^\s<>"“”，。.,;:!?)'])""")


@register.filter
def moment(value: datetime) -> str:
    """A time in UTC, which the page's script rewrites in the viewer's zone."""
    return format_html(
        '<time datetime="{}">{} UTC</time>', value.isoformat("T", "seconds"), date_format(value, "j M Y, H:i")
    )


@register.filter
def linked(text: str) -> str:
    """An analyst's text with its line breaks, in which web addresses can be clicked."""
    pieces = WEB_ADDRESS.split(text)
    link = '<a href="{0}" target="_blank" rel="noopener noreferrer">{0}</a>'
    marked = (format_html(link, piece) if at % 2 else linebreaksbr(piece) for at, piece in enumerate(pieces))
    return format_html_join("", "{}", ([piece] for piece in marked))


@register.filter
def cell(value: object) -> str:
    """A table's value as it was understood, a date with its month in words."""
    if isinstance(value, bool):
        return str(yesno(value))
    if isinstance(value, date):
        return date_format(value, "j\N{NO-BREAK SPACE}M\N{NO-BREAK SPACE}Y")
    return "–" if value in (None, "") else f"{value:.10g}" if isinstance(value, float) else str(value)


@register.simple_tag
def mail_is_set_up() -> bool:
    return bool(settings.MAIL_IS_SET_UP)


@register.simple_tag
def links_are_local() -> bool:
    return urlsplit(settings.PUBLIC_URL).hostname in ("localhost", "127.0.0.1", "::1")


@register.simple_tag(takes_context=True)
def navigation(context: template.RequestContext) -> Navigation:
    return Navigation(context["study"].method.tabs, context["request"].resolver_match.namespace)


@register.simple_block_tag
def table(content: str, label: str, style: str = "") -> str:
    """A table that scrolls by itself, also by keyboard, where the page is too narrow for it."""
    markup = (
        '<div class="scroll" role="region" tabindex="0" aria-label="{}"><table class="{}">{}</table></div>'
    )
    return format_html(markup, label, style, content)


@register.simple_tag
def head(*labels: str) -> str:
    """A blank label leaves its column out."""
    # A template's _("…") doubles each percent sign, and only the translate tag undoes that.
    cells = format_html_join(
        "", '<th scope="col">{}</th>', ([label.replace("%%", "%")] for label in labels if label)
    )
    return format_html("<thead><tr>{}</tr></thead>", cells)
