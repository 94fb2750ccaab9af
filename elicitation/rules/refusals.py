"""How a rule says no."""

from typing import NamedTuple

from django.utils.html import format_html
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise


class Link(NamedTuple):
    """A page on which something can be put right."""

    label: StrOrPromise
    url: str

    def after(self, text: StrOrPromise) -> str:
        return format_html('{} <a href="{}">{}</a>', text, self.url, _("Go to %s") % self.label)


class Refusal(Exception):  # noqa: N818
    """An action that the rules forbid. The message tells the user why, and what to do instead."""

    def __init__(self, message: StrOrPromise, link: Link | None = None) -> None:
        super().__init__(str(message))
        self.link = link

    @property
    def lines(self) -> list[str]:
        """For a page: each problem, and the link after the last."""
        *others, last = str(self).splitlines()
        return [*others, self.link.after(last) if self.link else last]

    @property
    def shown(self) -> str:
        return self.link.after(str(self)) if self.link else str(self)


class NotNeeded(Refusal):
    """For a round whose figures have all been typed in, or that has nothing to ask about."""
