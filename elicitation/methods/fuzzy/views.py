from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.methods.fuzzy.counts import counts_importer, save_counts
from elicitation.methods.fuzzy.forms import CountsForm, GradeScaleForm, WeightsForm
from elicitation.methods.fuzzy.grades import Grades
from elicitation.methods.fuzzy.scale import rounds_lost, scale_of, set_scale, shifts
from elicitation.rounds.views import get_round
from elicitation.studies import weights
from elicitation.studies.access import get_study
from elicitation.studies.tree import outline, paths_of
from elicitation.uploads.page import upload_page
from elicitation.web.pages import SignedInRequest, form_page, posted


def sources(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    if request.method == "POST":
        study.set_up(weights_chosen=True)
        return redirect("scale:edit", study_id)
    tree, typed = outline(study), weights.typed_groups(study)
    paths, groups = paths_of(tree), []
    for key, members in weights.weighed_groups(tree).items():
        given = [node.weight or 0 for node in members]
        shares = [weight / sum(given) if all(given) else None for weight in given]
        groups.append(
            {
                "key": key,
                "name": paths[key],
                "is_typed": key in typed,
                "has_weights": all(given),
                "members": list(zip(members, shares, strict=True)),
            }
        )
    context = {
        "study": study,
        "groups": groups,
        "any_typed": any(group["is_typed"] for group in groups),
        "has_compared": study.rounds.opened().filter(kind="pairs").exists(),
    }
    return render(request, "methods/fuzzy/weights.html", context)


@require_POST
def ask_the_panel(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    group = request.POST.get("group", "")
    weights.set_source(study, [group] if group else weights.typed_groups(study), typed=False)
    return redirect(reverse("weights:list", args=[study_id], fragment=group and f"group-{group}"))


def type_in(request: SignedInRequest, study_id: int, group: str) -> HttpResponse:
    study = get_study(request, study_id)
    tree = outline(study)
    if not (members := weights.weighed_groups(tree).get(group)):
        raise Http404
    form = WeightsForm(posted(request), members=members)
    back = reverse("weights:list", args=[study_id], fragment=f"group-{group}")
    if form.is_valid():
        weights.type_weights(study, group, form.cleaned_data)
        return redirect(back)
    return form_page(
        request,
        study=study,
        title=_("Weights: %s") % paths_of(tree)[group],
        text=[_("Only the proportions matter: 3 and 1 mean the same as 75% and 25%.")],
        form=form,
        button=_("Use these weights"),
        back=back,
    )


def scale(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    current = scale_of(study)
    form = GradeScaleForm(posted(request), scale=current)
    lost = rounds_lost(study, form.scale) if form.is_valid() else []
    if form.is_valid() and (not lost or request.POST.get("sure")):
        set_scale(study, form.scale)
        messages.success(request, _("The grades are saved. New analyses use these scores and bands."))
        return redirect("panel:list" if request.POST.get("onward") else "scale:edit", study_id)
    context = {
        "study": study,
        "form": form,
        "lost": lost,
        "shifts": shifts(current),
        "midpoints": current.at_midpoints().floors,
    }
    return render(request, "methods/fuzzy/scale.html", context)


@require_POST
def use_midpoints(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    set_scale(study, scale_of(study).at_midpoints())
    messages.success(request, _("The bands now start halfway between the scores."))
    return redirect("scale:edit", study_id)


def counts(request: SignedInRequest, study_id: int, subject: int, number: int) -> HttpResponse:
    study = get_study(request, study_id)
    rated = get_object_or_404(study.subjects, number=subject)
    round_ = get_object_or_404(study.rounds.opened(), number=number, kind="grades")
    tallies = round_.tallies.filter(subject=rated)
    form = CountsForm(posted(request), asks=Grades.of(round_), tally=tallies.first())
    back = reverse("subjects:detail", args=[study_id, subject])
    if form.is_valid():
        save_counts(round_, rated, request.user, form.counts(), form.cleaned_data["source"])
        messages.success(request, _("Saved. The next analysis of round %d uses these counts.") % round_.shown)
        return redirect(back)
    return form_page(
        request,
        study=study,
        title=_("Vote counts for %(name)s, round %(number)d") % {"name": rated.name, "number": round_.shown},
        text=[
            _(
                "For votes that you know only as totals, such as a show of hands. They are added to any "
                "votes that experts give by link. To remove them, empty every cell."
            )
        ],
        form=form,
        wide=True,
        button=_("Save counts"),
        back=back,
    )


def upload_counts(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    return upload_page(request, counts_importer(get_round(request, study_id, number)))
