"""The expert's pages."""

import re

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from elicitation.answering import participation, shortcuts
from elicitation.answering.practice import practice
from elicitation.answering.responses import RoundClosed, Saved, save_answers, submit
from elicitation.answering.sheet import Sheet, keep_typed, page_context
from elicitation.answering.standing import Standing
from elicitation.answering.visits import Visit, is_autosave, not_saved
from elicitation.models import Expert, Round
from elicitation.models.attachments import Attachment
from elicitation.models.lookup import look_up
from elicitation.questionnaires.base import PRACTICE, kind_of
from elicitation.rules.refusals import Refusal
from elicitation.studies.attachments import briefing_of, served
from elicitation.studies.languages import LANGUAGE_NAMES

# A review of more answers than this lists its pages instead.
LONG_REVIEW = 60


def home(request: HttpRequest, visit: Visit) -> HttpResponse:
    expert = visit.expert
    responses = {response.round_id: response for response in expert.responses.all()}
    rounds = expert.study.rounds.opened().select_related("opened_by")
    standings = [
        Standing(visit.worded(round_), expert.number, visit.base(round_), responses.get(round_.pk))
        for round_ in rounds.order_by("-state", "number")
        if round_.is_open or round_.pk in responses
    ]
    standings = sorted((standing for standing in standings if standing.total), key=lambda s: not s.is_waiting)
    action = None if visit.analyst else request.POST.get("action")
    if action == "consent" and request.POST.get("to") == participation.consent_version(expert.study):
        participation.consent(expert)
        return redirect(standings[0].resume_url if standings and standings[0].is_waiting else visit.home)
    if action == "language" and (language := request.POST.get("language")) in LANGUAGE_NAMES:
        Expert.objects.filter(pk=expert.pk).update(language=language)
        back = request.POST.get("back", "")
        return redirect(back if re.fullmatch(rf"{visit.home}[\w/-]*", back) else visit.home)
    if action == "rejoin":
        participation.rejoin(expert)
        return redirect(visit.home)
    context = {
        **visit.context(),
        "standings": standings,
        "is_barred": visit.is_barred,
        "briefing": briefing_of(expert.study),
        "consent_version": participation.consent_version(expert.study),
    }
    return render(request, "answering/home.html", context)


def decline(request: HttpRequest, visit: Visit) -> HttpResponse:
    """It takes a ticked box, because some mail scanners press the buttons of the pages that they open."""
    if request.POST.get("sure") == "yes":
        participation.decline(visit.expert)
        return redirect(visit.home)
    return render(
        request, "answering/decline.html", {**visit.context(), "is_unticked": request.method == "POST"}
    )


def page(request: HttpRequest, visit: Visit, number: int, page: str) -> HttpResponse:
    expert = visit.expert
    round_ = _get_round(visit, number)
    sheet = Sheet(round_, expert.number, page)
    context = {**visit.context(), **page_context(sheet, visit.base(round_))}
    if request.method != "POST" and not round_.is_open:
        return redirect(context["review_url"])

    if visit.is_barred:
        barred = _("Not saved yet: open your link again, and agree to take part.")
        return not_saved(barred, 409) if is_autosave(request) else redirect(visit.home)

    if page == PRACTICE:
        return (
            redirect(context["next_url"] or visit.home)
            if visit.analyst
            else practice(request, sheet, context)
        )
    action, _colon, only = request.POST.get("action", "").partition(":")
    closed, saved = "", Saved({}, False)
    try:
        saved = save_answers(
            round_, expert, *sheet.read(request.POST), stamp=_stamp(request), by=visit.analyst
        )
        if action in shortcuts.ACTIONS:
            shortcuts.take_shortcut(sheet, visit, action, only)
    except RoundClosed as refusal:
        closed = str(refusal)
    if is_autosave(request):
        sheet.show(saved.answers)
        return _autosave_reply(request, sheet, closed, saved.is_news)
    sheet.load(expert)

    if action == "continue" and not closed and not sheet.is_extra:
        sheet.require_answers()
        if not visit.analyst:
            sheet.object_to(
                Standing(round_, expert.number, "", round_.responses.filter(expert=expert).first()).answers
            )
    if action and not closed and not sheet.errors():
        onward = context["next_url"] or context["review_url"]
        destinations = {
            "continue": f"{context['page_url']}check/"
            if sheet.questionnaire.feedback_template and not (visit.analyst or sheet.questionnaire.settled)
            else onward,
            "keep": context["page_url"] + (f"#q-{only}" if only else "#onward"),
            "skip": onward,
            "fill": f"{context['page_url']}#after-{only.partition('.')[0]}",
            "go": f"{visit.base(round_)}{slugify(only)}/",
            "undo": f"{context['page_url']}#after-{only}",
            "back": context["previous_url"],
            "list": context["review_url"],
        }
        return redirect(destinations.get(action) or context["home"])
    sheet.recall()
    keep_typed(sheet.entries if closed else sheet.errors(), request.POST)
    context |= {
        "errors": sheet.errors(),
        "closed": closed,
        "is_submitted": round_.responses.filter(expert=expert, submitted_at__isnull=False).exists(),
    }
    return render(request, sheet.questionnaire.template_for(page), context, status=409 if closed else 200)


def feedback(request: HttpRequest, visit: Visit, number: int, page: str) -> HttpResponse:
    expert = visit.expert
    round_ = _get_round(visit, number)
    sheet = Sheet(round_, expert.number, page)
    sheet.load(expert)
    context = {**visit.context(), **page_context(sheet, visit.base(round_))}
    if not (round_.is_open and sheet.questionnaire.feedback_template) or sheet.unanswered():
        return redirect(context["page_url"])
    if (said := sheet.questionnaire.feedback(page, sheet.values())) is None:
        return redirect(context["next_url"] or context["review_url"])
    return render(request, sheet.questionnaire.feedback_template, context | said)


def review(request: HttpRequest, visit: Visit, number: int) -> HttpResponse:
    expert = visit.expert
    round_ = _get_round(visit, number)
    context = visit.context()
    if visit.is_barred and round_.is_open:
        return redirect(visit.home)
    if request.POST.get("action") == "submit":
        try:
            submit(round_, expert, by=visit.analyst, base=visit.base(round_))
            return redirect(context["home"])
        except RoundClosed:
            context["problem"] = _("The round closed before you submitted. Your answers are kept.")
        except Refusal as refusal:
            context["problem"] = refusal.shown
    response = round_.responses.filter(expert=expert).first()
    standing = Standing(round_, expert.number, visit.base(round_), response)
    if not standing.total:
        raise Http404
    context |= {
        "round": round_,
        "standing": standing,
        "by_page": kind_of(round_).reviews_by_page or standing.total > LONG_REVIEW,
        "shown": request.GET.get("page"),
    }
    return render(request, "answering/review.html", context)


def briefing(request: HttpRequest, visit: Visit, key: str) -> HttpResponse:
    return served(get_object_or_404(visit.expert.study.attachments, key=key, use=Attachment.Use.BRIEFING))


def _get_round(visit: Visit, number: int) -> Round:
    expert = visit.expert
    # A number too large for the database is no round's.
    for round_ in look_up(Round, study_id=[expert.study_id], number=[min(number, 2**31)]):
        if not round_.is_draft:
            round_.study = expert.study
            return visit.worded(round_)
    raise Http404


def _stamp(request: HttpRequest) -> int | None:
    try:
        return int(request.POST["stamp"])
    except (KeyError, ValueError):
        return None


def _autosave_reply(request: HttpRequest, sheet: Sheet, closed: str, is_news: bool) -> JsonResponse:
    """What is now stored in the fields that were sent, which may be newer than what was sent."""
    if closed:
        kept = _("It stays on this device, and is sent if the round reopens.")
        return not_saved(f"{closed} {kept}", 409)
    if errors := sheet.errors():
        return not_saved(_("Not saved: %s") % errors[0].error, 422)
    stored = {entry.name: entry.codes for entry in sheet.entries}
    stored |= {entry.comment_name: [entry.comment] for entry in sheet.entries}
    if not (sent := {name: values for name, values in stored.items() if name in request.POST}):
        raise Http404
    return JsonResponse({"stored": sent, "changed": is_news})
