"""The questionnaire as an expert will see it, with nothing saved."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from elicitation.answering.sheet import Sheet, page_context
from elicitation.answering.standing import Standing
from elicitation.questionnaires.base import questions_of
from elicitation.rounds.lifecycle import questions_now
from elicitation.rounds.views import get_round
from elicitation.rules.refusals import Refusal
from elicitation.structures import dump
from elicitation.studies.attachments import briefing_of
from elicitation.web.pages import SignedInRequest


def preview(request: SignedInRequest, study_id: int, number: int, page: str = "") -> HttpResponse:
    round_ = get_round(request, study_id, number)
    if round_.is_draft:
        try:
            round_.definition = dump(questions_now(round_))
        except Refusal:
            # The round's page says what is missing.
            return redirect(round_)
        round_.opened_by = request.user
    asks = questions_of(round_)
    numbers = round_.study.experts.values_list("number", flat=True)
    expert = next((number for number in numbers if asks.size(number)), 1)
    base = reverse("rounds:preview", args=[study_id, number])
    context = {"study": round_.study, "round": round_, "is_preview": True, "home": base}
    if not asks.size(expert):
        messages.error(request, _("No expert has anything to answer yet, so there is nothing to preview."))
        return redirect(round_)
    if not page:
        return render(
            request,
            "answering/home.html",
            {**context, "standings": [Standing(round_, expert, base)], "briefing": briefing_of(round_.study)},
        )
    sheet = Sheet(round_, expert, page)
    sheet.recall()
    return render(request, asks.template_for(page), {**context, **page_context(sheet, base)})
