from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from elicitation.models import Factor
from elicitation.setup.factors import editing
from elicitation.setup.factors.forms import AddFactorsForm, FactorForm
from elicitation.structures import fields_of
from elicitation.studies.access import get_study
from elicitation.studies.methods import method_of
from elicitation.studies.scopes import own_scopes
from elicitation.studies.tree import TOP, branch, groups_of, outline
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on


def _place_in_list(factor: Factor) -> str:
    return reverse("factors:list", args=[factor.study_id], fragment=f"factor-{factor.key}")


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    tree = outline(study)
    form = AddFactorsForm(posted(request), tree=tree if method_of(study).has_tree else None)
    if form.is_valid():
        with refused_on(form, "factors"):
            count = editing.add_factors(
                study, form.cleaned_data["factors"], form.cleaned_data.get("under", TOP)
            )
            messages.success(request, ngettext("Added %d factor.", "Added %d factors.", count) % count)
            return redirect("factors:list", study.pk)
    groups = groups_of(tree)
    context = {
        "study": study,
        "factors": [(node, node is groups[node.parent][0], node is groups[node.parent][-1]) for node in tree],
        "sensitive": [node.name for node in tree if node.sensitive],
        "form": form,
        "has_opened": study.rounds.opened().exists(),
    }
    return render(request, "factors/list.html", context)


def edit(request: SignedInRequest, study_id: int, key: str) -> HttpResponse:
    study = get_study(request, study_id)
    factor, tree = get_object_or_404(study.factors, key=key), outline(study)
    inside = branch(tree, key)
    form = FactorForm(
        posted(request),
        places=[node for node in tree if node not in inside] if method_of(study).has_tree else None,
        initial={**fields_of(inside[0]), "under": inside[0].parent, "scope": own_scopes(study).get(key, "")},
    )
    if form.is_valid():
        with refused_on(form):
            editing.edit_factor(factor, **form.cleaned_data)
            return redirect(_place_in_list(factor))
    return form_page(
        request, study=study, title=_("Edit factor"), form=form, button=_("Save"), back=_place_in_list(factor)
    )


@require_POST
def drop_sensitive(request: SignedInRequest, study_id: int) -> HttpResponse:
    editing.drop_sensitive_factors(get_study(request, study_id))
    messages.success(request, _("The sensitive factors are dropped. The others share their weight."))
    return redirect("factors:list", study_id)


@require_POST
def move(request: SignedInRequest, study_id: int, key: str) -> HttpResponse:
    factor = get_object_or_404(get_study(request, study_id).factors, key=key)
    editing.move_factor(factor, up=request.POST.get("direction") == "up")
    return redirect(_place_in_list(factor))


def delete(request: SignedInRequest, study_id: int, key: str) -> HttpResponse:
    study = get_study(request, study_id)
    factor = get_object_or_404(study.factors, key=key)
    if request.method == "POST":
        editing.delete_factors(study, [key])
        messages.success(request, _("“%s” is deleted.") % factor.name)
        return redirect("factors:list", study.pk)
    text = [_("It is left out of new rounds. Rounds that have opened, and existing results, keep it.")]
    if method_of(study).has_tree:
        text = [
            _(
                "New rounds and new analyses leave it out, even of votes already given. "
                "Existing results keep it."
            )
        ]
    if inside := len(branch(outline(study), key)) - 1:
        text.append(
            ngettext("The %d factor under it goes too.", "The %d factors under it go too.", inside) % inside
        )
    return form_page(
        request,
        study=study,
        title=_("Delete “%s”?") % factor.name,
        text=text,
        button=_("Delete factor"),
        danger=True,
        back=_place_in_list(factor),
    )
