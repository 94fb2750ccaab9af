"""For a panel in one room, and for Delphi rounds: printed codes, a projector, and consensus by item."""

import segno
from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round
from elicitation.questionnaires.base import kind_of
from elicitation.rounds import consensus
from elicitation.rounds.follow_ups import FEWEST_OTHERS
from elicitation.rounds.progress import count_states, progress_of
from elicitation.rounds.views import get_round
from elicitation.studies.access import get_study
from elicitation.studies.languages import ENGLISH, language_of
from elicitation.studies.links import link_of
from elicitation.web.forms import NumberField
from elicitation.web.pages import SignedInRequest, form_page, paged, posted

MOST_TO_DISCUSS = 12


class RuleForm(forms.Form):
    consensus = NumberField(
        label=_("The most that the middle half of the answers may span"), least=0, most=1000, plain=True
    )


def codes(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    page = paged(request, study.experts.exclude(link_key=""), 60)
    cards = [
        (expert, link := link_of(expert), _drawn(link), language_of(expert) or ENGLISH) for expert in page
    ]
    return render(request, "panel/codes.html", {"study": study, "page": page, "cards": cards})


def rule(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    if not (unit := kind_of(round_).distance):
        raise Http404
    form = RuleForm(posted(request), initial={"consensus": float(consensus.rule_of(round_))})
    form.fields["consensus"].help_text = _("This is the interquartile range, in %s.") % unit
    if form.is_valid():
        if Round.objects.filter(pk=round_.pk, state=Round.State.DRAFT).update(**form.cleaned_data):
            return redirect(round_)
        form.add_error(None, _("The rule is fixed once a round opens, so that the answers cannot sway it."))
    title = _("When is an item settled?")
    return form_page(
        request, study=round_.study, title=title, form=form, button=_("Save"), back=round_.get_absolute_url()
    )


def items(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    if round_.is_draft or not kind_of(round_).distance:
        raise Http404
    found = [item for item in consensus.items_of(round_) if item.median]
    context = {
        "study": round_.study,
        "round": round_,
        "rule": consensus.rule_in_words(round_),
        "page": paged(request, found),
        "settled": sum(item.is_settled for item in found),
    }
    return render(request, "rounds/consensus.html", context)


def projector(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    """No answer shows while the round is open, or it would sway those who are still answering."""
    round_ = get_round(request, study_id, number)
    if round_.is_draft:
        return redirect(round_)
    states = count_states(progress_of(round_))
    found = (
        [] if round_.is_open else [own for own in consensus.items_of(round_) if own.count >= FEWEST_OTHERS]
    )
    ordered = sorted(found, key=lambda item: (item.is_settled, -(item.iqr or 0)))
    context = {
        "study": round_.study,
        "round": round_,
        "states": states,
        "asked": sum(states) - states.declined,
        "page": paged(request, ordered, MOST_TO_DISCUSS),
        "unsettled": sum(not item.is_settled for item in found),
    }
    return render(request, "rounds/projector.html", context)


def _drawn(link: str) -> str:
    return mark_safe(segno.make(link, error="m").svg_inline(omitsize=True, svgclass="code", lineclass=None))
