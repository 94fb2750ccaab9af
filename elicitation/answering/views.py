"""The expert's pages. Identity comes from the link alone, so they use no cookie and need no CSRF token."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from elicitation.answering.responses import RoundClosed, Skip, save_answers, submit
from elicitation.answering.sheet import Sheet, keep_typed, page_context
from elicitation.answering.standing import Standing
from elicitation.models import Expert, Round
from elicitation.panel.links import expert_of, token_of
from elicitation.refusals import Refusal

# A review of more answers than this lists its pages instead.
LONG_REVIEW = 60


def by_link(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @csrf_exempt
    @login_not_required
    @wraps(view)
    def wrapper(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponse:
        expert = expert_of(token)
        if expert is None:
            if _is_autosave(request):
                return _not_saved(_("Not saved: this link no longer works. Ask for a new one."), 410)
            return render(request, "answering/dead_link.html", status=404)
        try:
            return view(request, expert, **kwargs)
        except Http404:
            if _is_autosave(request):
                return _not_saved(_("Not saved: the questions have changed. Open your link again."), 404)
            return render(request, "answering/missing.html", _context(expert), status=404)

    return wrapper


@by_link
def home(request: HttpRequest, expert: Expert) -> HttpResponse:
    responses = {response.round_id: response for response in expert.responses.all()}
    rounds = expert.study.rounds.exclude(state=Round.State.DRAFT).select_related("opened_by")
    standings = [
        Standing(round_, expert.number, _base(expert, round_), responses.get(round_.pk))
        for round_ in rounds.order_by("-state", "number")
        if round_.is_open or round_.pk in responses
    ]
    standings = sorted((standing for standing in standings if standing.total), key=lambda s: not s.is_waiting)
    return render(request, "answering/home.html", {**_context(expert), "standings": standings})


@by_link
def page(request: HttpRequest, expert: Expert, number: int, page: str) -> HttpResponse:
    round_ = _get_round(expert, number)
    sheet = Sheet(round_, expert.number, page)
    context = {**_context(expert), **page_context(sheet, _base(expert, round_))}
    if request.method != "POST" and not round_.is_open:
        return redirect(context["review_url"])

    action, closed = request.POST.get("action"), ""
    try:
        save_answers(round_, expert, *sheet.read(request.POST), stamp=_stamp(request))
        if action == "skip":
            sheet.load(expert)
            save_answers(round_, expert, {entry.question.key: Skip.SKIP for entry in sheet.unanswered()})
    except RoundClosed as refusal:
        closed = str(refusal)
    sheet.load(expert)
    if _is_autosave(request):
        return _autosave_reply(request, sheet, closed)

    if action == "continue" and not closed:
        sheet.require_answers()
    if action and not closed and not sheet.errors():
        onward = context["next_url"] or context["review_url"]
        destinations = {
            "continue": f"{context['page_url']}check/" if sheet.questionnaire.feedback_template else onward,
            "skip": onward,
            "back": context["previous_url"],
            "list": context["review_url"],
        }
        return redirect(destinations.get(action) or context["home"])
    keep_typed(sheet.entries if closed else sheet.errors(), request.POST)
    context |= {
        "errors": sheet.errors(),
        "closed": closed,
        "is_submitted": round_.responses.filter(expert=expert, submitted_at__isnull=False).exists(),
    }
    return render(request, round_.questionnaire.template, context, status=409 if closed else 200)


@by_link
def feedback(request: HttpRequest, expert: Expert, number: int, page: str) -> HttpResponse:
    round_ = _get_round(expert, number)
    sheet = Sheet(round_, expert.number, page)
    sheet.load(expert)
    context = {**_context(expert), **page_context(sheet, _base(expert, round_))}
    if not (round_.is_open and sheet.questionnaire.feedback_template) or sheet.unanswered():
        return redirect(context["page_url"])
    context |= sheet.questionnaire.feedback(round_.definition, page, sheet.values())
    return render(request, sheet.questionnaire.feedback_template, context)


@by_link
def review(request: HttpRequest, expert: Expert, number: int) -> HttpResponse:
    round_ = _get_round(expert, number)
    context = _context(expert)
    if request.POST.get("action") == "submit":
        try:
            submit(round_, expert)
            return redirect(context["home"])
        except RoundClosed:
            context["problem"] = _("The round closed before you submitted. Your answers are kept.")
        except Refusal as refusal:
            context["problem"] = str(refusal)
    response = round_.responses.filter(expert=expert).first()
    standing = Standing(round_, expert.number, _base(expert, round_), response)
    if not standing.total:
        raise Http404
    context |= {
        "round": round_,
        "standing": standing,
        "by_page": round_.questionnaire.reviews_by_page or standing.total > LONG_REVIEW,
        "shown": request.GET.get("page"),
    }
    return render(request, "answering/review.html", context)


def _get_round(expert: Expert, number: int) -> Round:
    return get_object_or_404(expert.study.rounds.exclude(state=Round.State.DRAFT), number=number)


def _context(expert: Expert) -> dict[str, Any]:
    return {
        "expert": expert,
        "study": expert.study,
        "home": reverse("answering:home", args=[token_of(expert)]),
        # Names this expert's unsent answers in the browser's storage. It outlives a reissued link.
        "owner": f"{expert.pk}.{expert.study.created_at.timestamp():.0f}",
    }


def _base(expert: Expert, round_: Round) -> str:
    return f"{reverse('answering:home', args=[token_of(expert)])}{round_.number}/"


def _is_autosave(request: HttpRequest) -> bool:
    return request.method == "POST" and request.headers.get("Accept") == "application/json"


def _stamp(request: HttpRequest) -> int | None:
    try:
        return int(request.POST["stamp"])
    except (KeyError, ValueError):
        return None


def _autosave_reply(request: HttpRequest, sheet: Sheet, closed: str) -> JsonResponse:
    """What is now stored in the fields that were sent, which may be newer than what was sent."""
    if closed:
        kept = _("It stays on this device, and is sent if the round reopens.")
        return _not_saved(f"{closed} {kept}", 409)
    if errors := sheet.errors():
        return _not_saved(_("Not saved: %s") % errors[0].error, 422)
    stored = {entry.name: entry.codes for entry in sheet.entries}
    stored |= {entry.comment_name: [entry.comment] for entry in sheet.entries}
    if not (sent := {name: values for name, values in stored.items() if name in request.POST}):
        raise Http404
    return JsonResponse({"stored": sent})


def _not_saved(message: str, status: int) -> JsonResponse:
    return JsonResponse({"message": message}, status=status)
