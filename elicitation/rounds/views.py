from typing import Any

from django.contrib import messages
from django.db.models import F
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation.models import Invitation, Round
from elicitation.rounds import invitations, lifecycle
from elicitation.rounds.progress import progress_of, tally
from elicitation.studies.access import get_study
from elicitation.web.forms import shown_values
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, reported


def get_round(request: SignedInRequest, study_id: int, number: int) -> Round:
    return get_object_or_404(get_study(request, study_id).rounds, number=number)


def current(request: SignedInRequest, study_id: int) -> HttpResponse:
    rounds = get_study(request, study_id).rounds.defer("definition")
    drafts = list(rounds.filter(state=Round.State.DRAFT))
    ready = (draft for draft in drafts if not lifecycle.obstacle(draft))
    live = rounds.filter(state=Round.State.OPEN).first() or next(ready, None)
    return redirect(live or rounds.order_by(F("opened_at").desc(nulls_last=True), "-number")[0])


def detail(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    rounds = list(round_.study.rounds.defer("definition"))
    context = {"study": round_.study, "round": round_, "rounds": rounds}
    if round_.is_draft:
        can_discard = sum(other.kind == round_.kind for other in rounds) > 1
        return render(
            request, "rounds/draft.html", {**context, **_draft_context(round_), "can_discard": can_discard}
        )
    progress = progress_of(round_)
    return render(
        request,
        "rounds/progress.html",
        {
            **context,
            "page": paged(request, progress),
            "tally": tally(progress),
            "is_outdated": round_.is_open and lifecycle.is_outdated(round_),
            "has_unreached": any(
                entry.expert.email
                and entry.expert.link_key
                and (entry.invitation is None or entry.invitation.state == Invitation.State.FAILED)
                for entry in progress
            ),
        },
    )


def _draft_context(round_: Round) -> dict[str, Any]:
    questionnaire, obstacle = round_.questionnaire, lifecycle.obstacle(round_)
    form = questionnaire.settings_form(initial=round_.settings)
    context = {"obstacle": obstacle, "settings": shown_values(form)}
    if obstacle:
        return context
    definition = lifecycle.draft_definition(round_)
    experts = round_.study.experts.values_list("number", flat=True)
    longest = max((questionnaire.size(definition, expert) for expert in experts), default=0)
    return context | {
        "longest": longest,
        "minutes": questionnaire.minutes(longest),
        "cautions": list(questionnaire.cautions(round_.study, definition)),
    }


def settings(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    form = round_.questionnaire.settings_form(posted(request), initial=round_.settings)
    if form.is_valid():
        draft = Round.objects.filter(pk=round_.pk, state=Round.State.DRAFT)
        if draft.update(settings=form.cleaned_data):
            return redirect(round_)
        form.add_error(None, _("This round has opened, so its settings are frozen."))
    return form_page(
        request,
        study=round_.study,
        title=_("Settings of round %d") % number,
        form=form,
        button=_("Save"),
        back=round_.get_absolute_url(),
    )


@require_POST
def add(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    if (kind := request.POST.get("kind", "")) not in study.method.questionnaires:
        raise Http404
    return redirect(lifecycle.draft_round(study, kind))


@require_POST
def open_(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    with reported(request, _("The round is open.")):
        lifecycle.open_round(round_, request.user)
    return redirect(round_)


@require_POST
def close(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    with reported(request, _("The round is closed. Unfinished drafts are kept in case you reopen it.")):
        lifecycle.close_round(round_)
    return redirect(round_)


@require_POST
def return_to_draft(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    with reported(request, _("The round is a draft again. The experts' links stay the same.")):
        lifecycle.return_to_draft(round_)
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
