"""The few shapes that most views take."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django_stubs_ext import StrOrPromise

from elicitation.models import User
from elicitation.rules.refusals import Refusal

ROWS_PER_PAGE = 50


class SignedInRequest(HttpRequest):
    """For type checking: the middleware lets no anonymous request through to these views."""

    user: User


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def reported(request: HttpRequest, success: str = "") -> Iterator[None]:
    """Show the outcome of an action on the next page, be it success or a refusal."""
    try:
        yield
    except Refusal as refusal:
        messages.error(request, refusal.shown)
    else:
        if success:
            messages.success(request, success)


@contextmanager
def refused_on(form: BaseForm, field: str | None = None) -> Iterator[None]:
    """Turn a refusal into errors on the form, one for each of its lines."""
    try:
        yield
    except Refusal as refusal:
        for problem in refusal.lines:
            form.add_error(field, problem)


def form_page(
    request: HttpRequest, *, title: StrOrPromise, button: StrOrPromise, back: str, **context: Any
) -> HttpResponse:
    """A page with one form or one question. `context` may give form, text, danger, wide and study."""
    context["layout"] = "studies/layout.html" if "study" in context else "base.html"
    return render(request, "form_page.html", {"title": title, "button": button, "back": back, **context})


def paged(request: HttpRequest, rows: Any, per_page: int = ROWS_PER_PAGE) -> Page[Any]:
    return Paginator(rows, per_page).get_page(request.GET.get("page"))
