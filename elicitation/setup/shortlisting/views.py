from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round
from elicitation.questionnaires.shortlist import Shortlist
from elicitation.questionnaires.submissions import comments_in
from elicitation.setup.shortlisting import stages
from elicitation.studies.access import get_study
from elicitation.web.forms import NameField
from elicitation.web.pages import SignedInRequest, posted, refused_on, reported


class MergeForm(forms.Form):
    name = NameField(
        label=_("Merge or rename as"),
        help_text=_(
            "Give a new name, or that of a factor you have already. Leave it empty to "
            "accept each in its own words."
        ),
        required=False,
        widget=forms.TextInput({"list": "factor-names"}),
    )


def _get_round(request: SignedInRequest, study_id: int, number: int, kind: str) -> Round:
    rounds = get_study(request, study_id).rounds.opened()
    return get_object_or_404(rounds, number=number, kind=kind)


def _context(round_: Round) -> dict[str, object]:
    comments = [
        {"text": a.comment, "expert": a.response.expert.name, "about": about}
        for a, about in comments_in(round_)
    ]
    return {"study": round_.study, "round": round_, "said": {"comments": comments}}


def proposals(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = _get_round(request, study_id, number, "proposals")
    proposed, form = stages.proposals_of(round_), MergeForm(posted(request))
    ticked = [proposal for proposal in proposed if proposal.key in request.POST.getlist("proposal")]
    if form.is_valid() and not ticked:
        form.add_error(None, _("Tick at least one proposal."))
    if form.is_valid():
        with refused_on(form):
            if request.POST.get("action") == "dismiss":
                stages.dismiss(round_, request.user, ticked)
            else:
                stages.accept(round_, request.user, ticked, form.cleaned_data["name"])
            messages.success(request, _("Saved. Factors so far: %d.") % round_.study.factors.count())
            return redirect(request.path)
    context = {
        **_context(round_),
        "form": form,
        "ticked": ticked,
        "proposals": sorted(proposed, key=lambda proposal: proposal.is_decided),
        "factors": round_.study.factors.all(),
    }
    return render(request, "shortlisting/proposals.html", context)


def shortlist(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = _get_round(request, study_id, number, "shortlist")
    if request.method == "POST":
        with reported(request):
            stages.keep_only(round_, request.user, request.POST.getlist("keep"))
            messages.success(request, _("The study now has the factors that you kept."))
            return redirect("factors:list", study_id)
    rows, voters = stages.ticks_of(round_)
    asked = request.GET.get("top", "")
    top = min(len(rows), max(2, int(asked[:4]) if asked.isdecimal() else Shortlist.of(round_).most))
    # Factors that tie at the cut stay or go together.
    kept = {factor.key for factor, ticks in rows if ticks >= max(1, rows[top - 1][1])}
    is_tied = len(kept) > top
    if request.method == "POST" or (round_.outcome and not asked):
        kept, is_tied = (
            set(request.POST.getlist("keep") or round_.study.factors.values_list("key", flat=True)),
            False,
        )
        top = max(2, sum(factor.key in kept for factor, _ticks in rows))
    context = {
        **_context(round_),
        "rows": rows,
        "voters": voters,
        "top": top,
        "kept": kept,
        "is_tied": is_tied,
    }
    return render(request, "shortlisting/shortlist.html", context)
