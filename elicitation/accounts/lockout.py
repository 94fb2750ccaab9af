"""Whose failed sign-ins django-axes counts together."""

from collections.abc import Mapping
from ipaddress import ip_address

from django.conf import settings
from django.contrib.auth.forms import UsernameField
from django.http import HttpRequest


def attempted_address(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    """What failed sign-ins are counted under, so that changing letter case earns no more tries."""
    typed = (credentials or request.POST).get("username", "")
    return str(UsernameField().to_python(typed)).upper().lower()


def client_address(request: HttpRequest) -> str | None:
    """A proxy adds the address that it saw last. Anything before that, the client could have made up."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.IS_BEHIND_PROXY else ""
    try:
        return str(ip_address(forwarded.rpartition(",")[2].strip()))
    except ValueError:
        return request.META.get("REMOTE_ADDR") or None
