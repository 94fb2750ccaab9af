"""Personal tokens for the API, and the page on which they are made and revoked."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from elicitation.models import ApiToken, User
from elicitation.web.forms import NameField
from elicitation.web.pages import SignedInRequest, posted

# Noting every single use would turn each read into a write.
NOTED_EVERY = timedelta(minutes=1)


class TokenForm(forms.Form):
    name = NameField(label=_("What is it for?"))

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data)
        self.user = user

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.user.tokens.filter(name=name).exists():
            raise forms.ValidationError(
                _("You have a token of this name. Revoke it, or choose another name.")
            )
        return name


def issue_token(user: User, name: str) -> str:
    secret = f"concord_{secrets.token_urlsafe(32)}"
    user.tokens.create(name=name, digest=_digest(secret))
    return secret


def owner_of(secret: str) -> User | None:
    found = ApiToken.objects.filter(digest=_digest(secret), user__is_active=True)
    if not (token := found.select_related("user").first()):
        return None
    if not token.last_used_at or token.last_used_at < timezone.now() - NOTED_EVERY:
        found.update(last_used_at=timezone.now())
    return token.user


def index(request: SignedInRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request), user=request.user), ""
    if form.is_valid():
        form, secret = (
            TokenForm(None, user=request.user),
            issue_token(request.user, form.cleaned_data["name"]),
        )
    return render(
        request, "accounts/tokens.html", {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    )


@require_POST
def revoke(request: SignedInRequest, token_id: int) -> HttpResponse:
    get_object_or_404(request.user.tokens, pk=token_id).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("accounts:tokens")


def _digest(secret: str) -> str:
    """A token is random and long, so it needs no slow hash."""
    return hashlib.sha256(secret.encode()).hexdigest()
