"""Pages for getting in: by password, by a link, or after forgetting."""

from typing import Any

from axes.utils import reset as forget_failed_attempts
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _

from elicitation.accounts import events, links, people
from elicitation.accounts.forms import (
    ChangePasswordForm,
    FirstAdministratorForm,
    NewPasswordForm,
    ResetForm,
    SignInForm,
)
from elicitation.accounts.lockout import attempted_address
from elicitation.models import User
from elicitation.web.pages import posted, refused_on

BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs, is_new=links.first_administrator_link() is not None)

    def form_valid(self, form: Any) -> HttpResponse:
        _tell(self.request, form.get_user())
        return super().form_valid(form)


class ChangePassword(auth_views.PasswordChangeView):
    form_class = ChangePasswordForm
    template_name = "accounts/password.html"
    success_url = reverse_lazy("home")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("Your password has been changed."))
        return super().form_valid(form)


class SetPassword(auth_views.PasswordResetConfirmView):
    form_class = NewPasswordForm
    template_name = "accounts/password.html"
    success_url = reverse_lazy("home")
    post_reset_login = True
    post_reset_login_backend = BACKEND

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        forget_failed_attempts(username=attempted_address(self.request, {"username": form.user.email}))
        messages.success(self.request, _("Your password is set."))
        _tell(self.request, form.user)
        events.after_reset(form.user, had_password=form.user.has_usable_password())
        return super().form_valid(form)

    def render_to_response(self, context: dict[str, Any], **response_kwargs: Any) -> HttpResponse:
        return super().render_to_response(context) if self.validlink else _dead_link(self.request)


@login_not_required
def reset_password(request: HttpRequest) -> HttpResponse:
    form = ResetForm(posted(request))
    if form.is_valid():
        events.request_link(form.cleaned_data["email"])
        messages.success(request, _("If that address has an account, a link is on its way to it."))
        return redirect("accounts:sign_in")
    return render(request, "accounts/reset.html", {"form": form})


@login_not_required
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    if not links.opens_first_administrator(token):
        return _dead_link(request)
    form = FirstAdministratorForm(posted(request))
    if form.is_valid():
        with refused_on(form):
            details = (form.cleaned_data[name] for name in ("name", "email", "password"))
            login(request, people.create_first_administrator(*details), BACKEND)
            return redirect("home")
    return render(request, "accounts/first_administrator.html", {"form": form})


@login_not_required
def demo(request: HttpRequest, token: str) -> HttpResponse:
    if not (user := links.demo_user(token)):
        return _dead_link(request)
    login(request, user, BACKEND)
    return redirect("home")


def _tell(request: HttpRequest, user: User) -> None:
    """Call before they are signed in."""
    if user.has_usable_password():
        for notice in events.notices(user, user.last_login):
            messages.warning(request, notice)


def _dead_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", status=404)
