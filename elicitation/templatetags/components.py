"""Template components that take a little logic."""

from datetime import datetime
from urllib.parse import urlsplit

from django import template
from django.conf import settings
from django.utils.formats import date_format
from django.utils.html import format_html

register = template.Library()


@register.filter
def moment(value: datetime) -> str:
    """A time in UTC, which the page's script rewrites in the viewer's zone."""
    return format_html(
        '<time datetime="{}">{} UTC</time>', value.isoformat("T", "seconds"), date_format(value, "j M Y, H:i")
    )


@register.simple_tag
def mail_is_set_up() -> bool:
    return bool(settings.MAIL_IS_SET_UP)


@register.simple_tag
def links_are_local() -> bool:
    return urlsplit(settings.PUBLIC_URL).hostname in ("localhost", "127.0.0.1", "::1")
