from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation.models import Invitation, Round
from elicitation.questionnaires.base import kind_of
from elicitation.questionnaires.submissions import comments_in
from elicitation.rounds import chasing, consensus, follow_ups, invitations, lifecycle
from elicitation.rounds.forms import ScheduleForm
from elicitation.rounds.progress import count_states, progress_of
from elicitation.rules.refusals import NotNeeded, Refusal
from elicitation.studies.access import get_study
from elicitation.studies.methods import method_of
from elicitation.web.forms import shown_values
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, reported


def get_round(request: SignedInRequest, study_id: int, number: int) -> Round:
    return get_object_or_404(get_study(request, study_id).rounds, number=number)


def current(request: SignedInRequest, study_id: int) -> HttpResponse:
    rounds = get_study(request, study_id).rounds.defer("definition")
    drafts = {draft: lifecycle.obstacle(draft) for draft in rounds.filter(state=Round.State.DRAFT)}
    candidates = [
        *rounds.filter(state=Round.State.OPEN),
        *(draft for draft, obstacle in drafts.items() if not obstacle),
        *rounds.opened().order_by("-opened_at"),
        *sorted(drafts, key=lambda draft: isinstance(drafts[draft], NotNeeded)),
    ]
    return redirect(candidates[0])


def detail(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    rounds = list(round_.study.rounds.defer("definition"))
    kinds = [
        kind
        for kind in method_of(round_.study).optional_questionnaires
        if kind not in {r.kind for r in rounds}
    ]
    context = {
        "study": round_.study,
        "round": round_,
        "rounds": rounds,
        "offered": [Round(kind=k) for k in kinds],
    }
    if round_.is_draft:
        return render(request, "rounds/draft.html", {**context, **_draft_context(round_)})
    progress = progress_of(round_)
    return render(
        request,
        "rounds/progress.html",
        {
            **context,
            "page": paged(request, progress),
            "onward_url": kind_of(round_).onward_url(round_),
            "counted": round_.tallies.count(),
            "states": count_states(progress),
            "is_outdated": round_.is_open and lifecycle.is_outdated(round_),
            "has_awaited": any(entry.is_awaited and entry.invitation for entry in progress),
            "is_followed": any(other.follows_id == round_.pk for other in rounds),
            "has_unreached": any(
                entry.expert.can_be_mailed
                and (entry.invitation is None or entry.invitation.state == Invitation.State.FAILED)
                for entry in progress
            ),
        },
    )


def _draft_context(round_: Round) -> dict[str, Any]:
    form = kind_of(round_).settings_form(initial=round_.settings)
    context = {
        "obstacle": lifecycle.obstacle_on_a_page(round_),
        "rule": consensus.rule_in_words(round_),
        "can_discard": lifecycle.can_discard(round_),
        "settings": shown_values(form),
    }
    try:
        asks = lifecycle.questions_now(round_)
    except Refusal:
        return context
    experts = round_.study.experts.values_list("number", flat=True)
    longest = max((asks.size_left(expert) for expert in experts), default=0)
    return context | {
        "can_preview": True,
        "longest": longest,
        "minutes": asks.minutes(longest),
        "cautions": list(asks.cautions(round_.study)),
    }


def settings(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    form = kind_of(round_).settings_form(posted(request), initial=round_.settings)
    if not form.fields:
        return redirect(round_)
    if form.is_valid():
        draft = Round.objects.filter(pk=round_.pk, state=Round.State.DRAFT)
        if draft.update(settings=form.cleaned_data):
            return redirect(round_)
        form.add_error(None, _("This round has opened, so its settings are frozen."))
    return form_page(
        request,
        study=round_.study,
        title=_("Settings of the round"),
        form=form,
        button=_("Save"),
        back=round_.get_absolute_url(),
    )


@require_POST
def add(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    if (kind := request.POST.get("kind", "")) not in method_of(study).kinds:
        raise Http404
    return redirect(lifecycle.draft_round(study, kind))


@require_POST
def open_(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    with reported(request, _("The round is open.")):
        if not round_.is_open and (refusal := lifecycle.obstacle_on_a_page(round_)):
            raise refusal
        lifecycle.open_round(round_, request.user)
    return redirect(round_)


@require_POST
def close(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    with reported(request, _("The round is closed. Unfinished drafts are kept in case you reopen it.")):
        lifecycle.close_round(round_, request.user)
    return redirect(round_)


@require_POST
def return_to_draft(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    message = _("The round is a draft again. The experts' links stay the same.")
    if round_.follows:
        message += (
            " "
            + _("It is no longer a follow-up. To make it one, follow up round %d again.")
            % round_.follows.shown
        )
    with reported(request, message):
        lifecycle.return_to_draft(round_, request.user)
    return redirect(round_)


@require_POST
def discard(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    with reported(request, _("The draft is discarded.")):
        lifecycle.discard_draft(get_round(request, study_id, number))
    return redirect("rounds:current", study_id)


@require_POST
def invite(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    count = invitations.invite_the_unreached(round_)
    messages.success(request, ngettext("Sending %d invitation.", "Sending %d invitations.", count) % count)
    return redirect(round_)


@require_POST
def remind(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    if count := chasing.remind(round_, request.user):
        messages.success(request, ngettext("Sending %d reminder.", "Sending %d reminders.", count) % count)
    else:
        messages.info(
            request,
            _(
                "Nobody was reminded: all who have not finished were mailed in the "
                "last 12 hours, or cannot be."
            ),
        )
    return redirect(round_)


def schedule(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    form = ScheduleForm(posted(request), round_=round_)
    if form.is_valid():
        Round.objects.filter(pk=round_.pk).update(
            **{part: form.cleaned_data[part] for part in ("deadline", "remind_after_days")}
        )
        return redirect(round_)
    title = _("Deadline and reminders")
    return form_page(
        request, study=round_.study, title=title, form=form, button=_("Save"), back=round_.get_absolute_url()
    )


def follow_up(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    """Opens the follow-up, and afterwards still lets the analyst choose the comments that it shows."""
    round_ = get_round(request, study_id, number)
    if round_.is_draft or not kind_of(round_).can_follow_up:
        raise Http404
    draft = round_.study.rounds.filter(kind=round_.kind, state=Round.State.DRAFT).first()
    form = ScheduleForm(posted(request), round_=draft or Round(remind_after_days=round_.remind_after_days))
    if form.is_valid():
        schedule = (form.cleaned_data[part] for part in ("deadline", "remind_after_days"))
        shown = [int(pk) for pk in request.POST.getlist("shown") if pk.isdecimal()]
        with reported(request, _("The follow-up shows the comments that you ticked.")):
            follow_ups.withhold(round_, request.user, shown)
            return redirect(
                lifecycle.follow_up(
                    round_, request.user, *schedule, only_unsettled="unsettled" in request.POST
                )
            )
    context = {
        "study": round_.study,
        "round": round_,
        "form": form,
        "is_outdated": lifecycle.is_outdated(round_),
        "comments": [
            (
                answer,
                question,
                str(answer.pk) in request.POST.getlist("shown") if form.is_bound else not answer.is_withheld,
            )
            for answer, question in comments_in(round_)
        ],
        "settled": sum(item.is_settled for item in consensus.items_of(round_)),
        "is_followed": round_.study.rounds.filter(follows=round_).exists(),
    }
    return render(request, "rounds/follow_up.html", context)
