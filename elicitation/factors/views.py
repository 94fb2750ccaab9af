from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation.factors import editing
from elicitation.factors.forms import AddFactorsForm, FactorForm
from elicitation.models import Factor, Round
from elicitation.studies.access import get_study
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on


def _place_in_list(factor: Factor) -> str:
    return reverse("factors:list", args=[factor.study_id], fragment=f"factor-{factor.key}")


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = AddFactorsForm(posted(request))
    if form.is_valid():
        with refused_on(form, "factors"):
            editing.add_factors(study, form.cleaned_data["factors"])
            count = len(form.cleaned_data["factors"])
            messages.success(request, ngettext("Added %d factor.", "Added %d factors.", count) % count)
            return redirect("factors:list", study.pk)
    context = {
        "study": study,
        "factors": study.factors.all(),
        "form": form,
        "has_opened": study.rounds.exclude(state=Round.State.DRAFT).exists(),
    }
    return render(request, "factors/list.html", context)


def edit(request: SignedInRequest, study_id: int, key: str) -> HttpResponse:
    study = get_study(request, study_id)
    factor = get_object_or_404(study.factors, key=key)
    form = FactorForm(posted(request), initial={"name": factor.name, "description": factor.description})
    if form.is_valid():
        with refused_on(form, "name"):
            editing.reword_factor(factor, **form.cleaned_data)
            return redirect(_place_in_list(factor))
    return form_page(
        request, study=study, title=_("Edit factor"), form=form, button=_("Save"), back=_place_in_list(factor)
    )


@require_POST
def move(request: SignedInRequest, study_id: int, key: str) -> HttpResponse:
    factor = get_object_or_404(get_study(request, study_id).factors, key=key)
    editing.move_factor(factor, up=request.POST.get("direction") == "up")
    return redirect(_place_in_list(factor))


def delete(request: SignedInRequest, study_id: int, key: str) -> HttpResponse:
    study = get_study(request, study_id)
    factor = get_object_or_404(study.factors, key=key)
    if request.method == "POST":
        factor.delete()
        messages.success(request, _("“%s” is deleted.") % factor.name)
        return redirect("factors:list", study.pk)
    return form_page(
        request,
        study=study,
        title=_("Delete “%s”?") % factor.name,
        text=[_("It is left out of new rounds. Rounds that have opened, and their results, keep it.")],
        button=_("Delete factor"),
        danger=True,
        back=_place_in_list(factor),
    )
