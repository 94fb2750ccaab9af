from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation.models import Expert, Round, Study
from elicitation.setup.panel import experts
from elicitation.setup.panel.forms import AddExpertsForm, LettersForm, SeatedExpertForm
from elicitation.studies.access import get_study
from elicitation.studies.history import record
from elicitation.studies.links import link_of
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on


def _get_expert(request: SignedInRequest, study_id: int, number: int) -> Expert:
    return get_object_or_404(get_study(request, study_id).experts, number=number)


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = AddExpertsForm(posted(request))
    if form.is_valid():
        with refused_on(form, "experts"):
            added = len(experts.add_experts(study, form.cleaned_data["experts"]))
            message = ngettext("Added %d expert.", "Added %d experts.", added) % added
            if known := len(form.cleaned_data["experts"]) - added:
                message += " " + ngettext("%d was listed already.", "%d were listed already.", known) % known
            messages.success(request, message)
            return redirect("panel:list", study.pk)
    context = {"study": study, "page": paged(request, study.experts.all()), "form": form}
    return render(request, "panel/list.html", context)


def detail(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    expert = _get_expert(request, study_id, number)
    form = SeatedExpertForm(
        posted(request), initial={part: getattr(expert, part) for part in SeatedExpertForm.base_fields}
    )
    if form.is_valid():
        with refused_on(form):
            said = [_("Saved.")]
            Expert.objects.filter(pk=expert.pk).update(language=form.cleaned_data.pop("language"))
            if experts.edit_expert(expert, **form.cleaned_data):
                said.append(_("A link that went to the old address no longer works."))
                said.append(
                    _("The new one is mailed with each open round.")
                    if expert.can_be_mailed
                    else _("The new one is on the expert's page.")
                )
            messages.success(request, " ".join(said))
            return redirect("panel:list", study_id)
    context = {"study": expert.study, "expert": expert, "link": link_of(expert), "form": form}
    context["can_answer"] = expert.study.rounds.filter(state=Round.State.OPEN).exists()
    return render(request, "panel/expert.html", context)


@require_POST
def revoke(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    experts.revoke_link(expert := _get_expert(request, study_id, number))
    record(expert.study, request.user, "revoked", expert=number)
    messages.success(request, _("The link no longer works. Answers already given are kept."))
    return redirect("panel:expert", study_id, number)


@require_POST
def reissue(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    experts.reissue_link(expert := _get_expert(request, study_id, number))
    record(expert.study, request.user, "reissued", expert=number)
    messages.success(request, _("There is a new link, and any earlier one no longer works."))
    return redirect("panel:expert", study_id, number)


def remove(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    expert = _get_expert(request, study_id, number)
    if request.method == "POST":
        messages.success(request, _("%s is off the panel.") % expert.name)
        experts.remove_expert(expert, request.user)
        return redirect("panel:list", study_id)
    text = [_("Their link stops working.")]
    if expert.responses.exists():
        text.append(
            _(
                "Their answers and comments are deleted and cannot be brought back. Existing results keep "
                "the figures, "
                "under the name “Expert %d (removed)”. To keep the answers, revoke the link instead."
            )
            % expert.number
        )
    return form_page(
        request,
        study=expert.study,
        title=_("Remove %s from the panel?") % expert.name,
        text=text,
        button=_("Remove expert"),
        danger=True,
        back=reverse("panel:expert", args=[study_id, number]),
    )


@require_POST
def exclude(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    experts.set_excluded(
        _get_expert(request, study_id, number),
        request.user,
        request.POST.get("excluded") == "yes",
        request.POST.get("because", "").replace("\0", ""),
    )
    return redirect("panel:expert", study_id, number)


def letters(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = LettersForm(
        posted(request), initial={name: getattr(study, name) for name in LettersForm.base_fields}
    )
    if form.is_valid():
        Study.objects.filter(pk=study_id).update(**form.cleaned_data)
        messages.success(request, _("Saved."))
        return redirect("letters:edit", study_id)
    back = reverse("panel:list", args=[study_id])
    return form_page(
        request, study=study, title=_("Invitation and consent"), form=form, button=_("Save"), back=back
    )
