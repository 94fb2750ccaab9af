"""Reading settings from the environment. A wrong one is named, with a hint, and its value is not echoed."""

import os
from email.utils import parseaddr
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from elicitation.config.data import data_folder, generated_key

SHORTEST_KEY = 50
MAKE_A_KEY = "Make one with: python3 -c 'import secrets; print(secrets.token_urlsafe(50))'"


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int) -> int:
    if not (given := text(name, str(default))).isdecimal() or not int(given):
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, such as {default}.")
    return int(given)


def address(name: str, example: str, *schemes: str) -> str:
    """Blank if it is not set."""
    try:
        parts = urlsplit(given := text(name))
        is_usable = not given or (parts.scheme in schemes and parts.port != 0)
    except ValueError:
        is_usable = False
    if not is_usable:
        raise ImproperlyConfigured(
            f"{name} is not an address that Concord can use. Write it like {example}, with any special "
            "characters in a password percent-encoded."
        )
    return given


def public_url() -> str:
    example = "https://concord.example.org"
    given = address("CONCORD_PUBLIC_URL", example, "http", "https").rstrip("/") or "http://127.0.0.1:8000"
    if not urlsplit(given).hostname:
        raise ImproperlyConfigured(f"CONCORD_PUBLIC_URL needs a host, like {example}.")
    for name, path in (("CONCORD_PUBLIC_URL", urlsplit(given).path), ("SCRIPT_NAME", text("SCRIPT_NAME"))):
        if path.strip("/"):
            raise ImproperlyConfigured(
                f"{name} must have no path: Concord cannot be served under a sub-path. Give it a host name "
                f"or a port of its own, like {example}."
            )
    return given


def secret_key() -> str:
    """A shared database means that there may be several machines, which could not share a generated key."""
    if not (key := text("CONCORD_SECRET_KEY")) and not text("DATABASE_URL"):
        return generated_key()
    if len(key) < SHORTEST_KEY:
        raise ImproperlyConfigured(
            f"CONCORD_SECRET_KEY must have at least {SHORTEST_KEY} characters, and be set if DATABASE_URL "
            f"is. When you move from SQLite, use the contents of the data folder's secret-key. {MAKE_A_KEY}"
        )
    return key


def database() -> dict[str, Any]:
    kept = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    if url := address(
        "DATABASE_URL", "postgres://concord:secret@localhost/concord", "postgres", "postgresql"
    ):
        found: dict[str, Any] = environ.Env.db_url_config(url)
        return kept | found | {"OPTIONS": {"connect_timeout": 5, **found.get("OPTIONS", {})}}
    # A transaction that starts by reading cannot wait for the write lock later; it fails at once.
    options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    return kept | {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": data_folder() / "concord.sqlite3",
        "OPTIONS": options,
    }


def mail() -> dict[str, Any]:
    """Django's mail settings, or none."""
    url = address("EMAIL_URL", "smtp+tls://user:secret@mail.example.org:587", "smtp", "smtp+tls", "smtp+ssl")
    return dict(environ.Env.email_url_config(url)) if url else {}


def sender(host: str) -> str:
    if "@" not in parseaddr(given := text("CONCORD_MAIL_FROM", f"Concord <concord@{host}>"))[1] and text(
        "CONCORD_MAIL_FROM"
    ):
        raise ImproperlyConfigured(
            "CONCORD_MAIL_FROM must be an address, like Concord <concord@example.org>."
        )
    return given
