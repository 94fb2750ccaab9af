"""Signed links that stand in for a password."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.signing import BadSignature, TimestampSigner
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from elicitation.models import Milestone, User

FIRST_ADMINISTRATOR = "first-administrator"
LIFETIME = timedelta(days=3)


def absolute(route: str, *args: object) -> str:
    """A link to hand out. It never depends on a request's Host header."""
    return f"{settings.PUBLIC_URL}{reverse(route, args=args)}"


def first_administrator_link() -> str | None:
    if Milestone.objects.filter(name=FIRST_ADMINISTRATOR).exists():
        return None
    return absolute("accounts:first_administrator", TimestampSigner(salt=FIRST_ADMINISTRATOR).sign("1"))


def opens_first_administrator(token: str) -> bool:
    return _unsign(token, FIRST_ADMINISTRATOR) is not None and first_administrator_link() is not None


def demo_link(user: User) -> str:
    return absolute("accounts:demo", TimestampSigner(salt="demo").sign(str(user.pk)))


def demo_user(token: str) -> User | None:
    if not settings.DEMO or not (user_id := _unsign(token, "demo")):
        return None
    return User.objects.filter(pk=user_id, is_demo=True, is_active=True).first()


def password_link(user: User) -> str:
    user_id = urlsafe_base64_encode(str(user.pk).encode())
    return absolute("accounts:set_password", user_id, default_token_generator.make_token(user))


def _unsign(token: str, salt: str) -> str | None:
    try:
        return TimestampSigner(salt=salt).unsign(token, max_age=LIFETIME)
    except BadSignature:
        return None
