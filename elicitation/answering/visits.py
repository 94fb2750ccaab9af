"""The two ways to an expert's pages: by their link, or as an analyst who enters answers from paper."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import translation
from django.utils.functional import SimpleLazyObject
from django.utils.translation import get_language, get_language_from_request
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from elicitation.models import Expert, Round, User
from elicitation.questionnaires.base import kind_of
from elicitation.studies.access import get_study
from elicitation.studies.languages import (
    ENGLISH,
    LANGUAGE_NAMES,
    language_of,
    translations_of,
    translator,
    worded,
)
from elicitation.studies.links import expert_of
from elicitation.web.pages import SignedInRequest

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class Visit:
    expert: Expert
    home: str
    analyst: User | None = None

    @property
    def is_barred(self) -> bool:
        """Whether the expert must first agree to the consent text, or take back having declined."""
        return not self.analyst and (self.expert.owes_consent or self.expert.declined_at is not None)

    def base(self, round_: Round) -> str:
        return f"{self.home}{round_.number}/"

    def worded(self, round_: Round) -> Round:
        """With its questions in the expert's language. It is then only to be read."""
        study = self.expert.study
        if get_language() != ENGLISH or translations_of(study, ENGLISH):
            round_.definition = kind_of(round_).worded(round_.definition, translator(study))
        return round_

    def context(self) -> dict[str, Any]:
        expert = self.expert
        return {
            "expert": expert,
            "study": SimpleLazyObject(lambda: worded(expert.study)),
            "languages": LANGUAGE_NAMES,
            "home": self.home,
            "is_paper": self.analyst is not None,
            # Names this expert's unsent answers in the browser's storage.
            "owner": f"{expert.pk}.{expert.study.created_at.timestamp():.0f}",
        }


def by_link(view: View) -> View:
    """Identity comes from the link alone, so these pages use no cookie and need no CSRF token."""

    @csrf_exempt
    @login_not_required
    @wraps(view)
    def wrapper(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponse:
        expert = expert_of(token)
        with translation.override((expert and language_of(expert)) or get_language_from_request(request)):
            response = answer(request, token, expert, **kwargs)
            response.headers["Content-Language"] = get_language()
        return response

    def answer(request: HttpRequest, token: str, expert: Expert | None, **kwargs: Any) -> HttpResponse:
        if expert is None:
            if is_autosave(request):
                return not_saved(_("Not saved: this link no longer works. Ask for a new one."), 410)
            return render(request, "answering/dead_link.html", status=404)
        visit = Visit(expert, reverse("answering:home", args=[token]))
        try:
            return view(request, visit, **kwargs)
        except Http404:
            if is_autosave(request):
                return not_saved(_("Not saved: the questions have changed. Open your link again."), 404)
            return render(request, "answering/missing.html", visit.context(), status=404)

    return wrapper


def on_paper(view: View) -> View:
    @wraps(view)
    def wrapper(request: SignedInRequest, study_id: int, expert: int, **kwargs: Any) -> HttpResponse:
        found = get_object_or_404(get_study(request, study_id).experts, number=expert)
        return view(
            request, Visit(found, reverse("rounds:paper", args=[study_id, expert]), request.user), **kwargs
        )

    return wrapper


def is_autosave(request: HttpRequest) -> bool:
    return request.method == "POST" and request.headers.get("Accept") == "application/json"


def not_saved(message: str, status: int) -> JsonResponse:
    return JsonResponse({"message": message}, status=status)
