from collections.abc import Sequence
from typing import Any, TypeVar

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.missions import catalogue, forms
from elicitation.missions.diagram import Diagram
from elicitation.missions.outline import phase_rows, psf_rows
from elicitation.missions.plan import (
    DEPENDENCE_NAMES,
    PlannedLevel,
    PlannedPhase,
    PlannedPsf,
    Prior,
    dependence_of,
    editing,
    gaps,
    link_into,
    link_key,
    plan_of,
)
from elicitation.models.studies import new_key
from elicitation.studies.access import get_study
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on, reported

Entry = TypeVar("Entry", PlannedPhase, PlannedPsf)


def _find(entries: Sequence[Entry], key: str) -> tuple[int, Entry]:
    for place, entry in enumerate(entries):
        if entry["key"] == key:
            return place, entry
    raise Http404


def phases(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = forms.AddPhasesForm(posted(request))
    if form.is_valid():
        with refused_on(form, "phases"), editing(study) as plan:
            plan["phases"] += [
                PlannedPhase(key=new_key(), name=name, priors={}) for name in form.cleaned_data["phases"]
            ]
            return redirect("phases:list", study_id)
    plan = plan_of(study)
    context = {
        "study": study,
        "form": form,
        "phases": phase_rows(plan),
        "gaps": list(gaps(plan)),
        "diagram": Diagram(plan),
    }
    return render(request, "missions/phases.html", context)


def phase(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    found = _find(plan["phases"], phase)[1]
    form = forms.PhaseForm(posted(request), initial={"name": found["name"]})
    if form.is_valid():
        with refused_on(form, "name"), editing(study) as latest:
            _find(latest["phases"], phase)[1]["name"] = form.cleaned_data["name"]
            return redirect("phases:list", study_id)
    priors = [(psf, found["priors"].get(psf["key"])) for psf in plan["psfs"]]
    return render(
        request, "missions/phase.html", {"study": study, "phase": found, "form": form, "priors": priors}
    )


@require_POST
def move_phase(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    with editing(get_study(request, study_id)) as plan:
        place = _find(plan["phases"], phase)[0]
        step = -1 if request.POST.get("direction") == "up" else 1
        plan["phases"].insert(max(0, place + step), plan["phases"].pop(place))
    return redirect(reverse("phases:list", args=[study_id], fragment=f"phase-{phase}"))


def delete_phase(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    return _delete(request, study_id, "phases", phase)


def dependence(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    place, found = _find(plan["phases"], phase)
    if not place:
        raise Http404
    link = link_into(plan, place)
    form = forms.LinkForm(posted(request), initial={**link, **link["answers"]} if link else {})
    back = reverse("phases:list", args=[study_id])
    if form.is_valid():
        with editing(study) as latest:
            latest["links"][link_key(plan, place)] = form.link
        messages.success(request, _("Dependence: %s.") % DEPENDENCE_NAMES[dependence_of(form.link)].lower())
        return redirect(back)
    return form_page(
        request,
        study=study,
        title=_("How “%(phase)s” depends on “%(before)s”")
        % {"phase": found["name"], "before": plan["phases"][place - 1]["name"]},
        text=[
            _(
                "After an error in one phase, the same error is more likely in the next. "
                "Your answers propose how much."
            )
        ],
        form=form,
        button=_("Save"),
        back=back,
    )


def phase_prior(request: SignedInRequest, study_id: int, phase: str, psf: str) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    in_phase, factor = _find(plan["phases"], phase)[1], _find(plan["psfs"], psf)[1]
    form = forms.PhasePriorForm(posted(request), psf=factor, prior=in_phase["priors"].get(psf))
    back = reverse("phases:detail", args=[study_id, phase])
    if form.is_valid():
        with editing(study) as latest:
            priors = _find(latest["phases"], phase)[1]["priors"]
            priors.pop(psf, None)
            priors.update({psf: form.prior} if form.prior else {})
        return redirect(back)
    title = _("%(psf)s during “%(phase)s”") % {"psf": factor["name"], "phase": in_phase["name"]}
    return form_page(request, study=study, title=title, form=form, button=_("Save"), back=back)


def stages(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = forms.StagesForm(posted(request), plan=plan_of(study))
    back = reverse("phases:list", args=[study_id])
    if form.is_valid():
        with refused_on(form), editing(study) as plan:
            plan["stages"] = form.stages
            return redirect(back)
    text = _(
        "Every phase runs these stages in order, and a failure carries through the later ones. The nominal "
        "error probability is a stage's chance of failing when all conditions are ordinary; you can write "
        "“1 in 1,000”. Empty a name to remove that stage."
    )
    return form_page(
        request, study=study, title=_("Stages"), text=[text], form=form, button=_("Save"), back=back
    )


def psfs(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    used = {part for psf in plan["psfs"] for part in (psf["key"], psf["name"])}
    context = {
        "study": study,
        "psfs": psf_rows(plan),
        "offered": [(key, entry[0]) for key, entry in catalogue.PSFS.items() if not used & {key, entry[0]}],
        "modes": [
            (
                mode,
                causes,
                [(catalogue.PSFS[key][0], bool(used & {key, catalogue.PSFS[key][0]})) for key in keys],
            )
            for mode, causes, keys in catalogue.ERROR_MODES
        ],
        "causes": catalogue.CAUSES,
        "diagram": Diagram(plan),
    }
    return render(request, "missions/psfs.html", context)


@require_POST
def add_standard_psf(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    if (key := request.POST.get("psf", "")) not in catalogue.PSFS:
        raise Http404
    with reported(request), editing(study) as plan:
        if key not in [psf["key"] for psf in plan["psfs"]]:
            plan["psfs"].append(catalogue.standard_psf(key))
    return redirect(reverse("psfs:list", args=[study_id], fragment=f"psf-{key}"))


def psf(request: SignedInRequest, study_id: int, psf: str = "") -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    nominal = PlannedLevel(key="nominal", name=_("Nominal"), multiplier=1)
    blank = PlannedPsf(
        key=new_key(),
        name="",
        description="",
        stages=None,
        levels=[nominal],
        prior=Prior(voted=False, probabilities={}),
    )
    form = forms.PsfForm(posted(request), plan=plan, psf=_find(plan["psfs"], psf)[1] if psf else blank)
    back = reverse("psfs:list", args=[study_id], fragment=f"psf-{form.key}")
    if form.is_valid():
        with refused_on(form), editing(study) as latest:
            place = _find(latest["psfs"], psf)[0] if psf else len(latest["psfs"])
            latest["psfs"][place : place + 1] = [form.psf]
            return redirect(back)
    return form_page(
        request,
        study=study,
        title=_("Edit PSF") if psf else _("New PSF"),
        text=[
            _(
                "A level's multiplier scales the chance of error: 1 is ordinary, 10 is about ten times "
                "worse. Empty a level's name to remove it."
            )
        ],
        form=form,
        button=_("Save"),
        back=back,
    )


def delete_psf(request: SignedInRequest, study_id: int, psf: str) -> HttpResponse:
    return _delete(request, study_id, "psfs", psf)


def scale(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = forms.ScaleForm(posted(request), plan=plan_of(study))
    back = reverse("psfs:list", args=[study_id])
    if form.is_valid():
        with editing(study) as plan:
            plan["scale"] = form.scale
        messages.success(request, _("Saved. New rounds use this scale."))
        return redirect(back)
    text = _(
        "The grades that experts vote with, each standing for a range of "
        "probabilities. Empty a name to remove it."
    )
    return form_page(
        request, study=study, title=_("Voting scale"), text=[text], form=form, button=_("Save"), back=back
    )


def _delete(request: SignedInRequest, study_id: int, part: str, key: str) -> HttpResponse:
    study = get_study(request, study_id)
    back = reverse(f"{part}:list", args=[study_id])
    plan: Any = plan_of(study)
    name = _find(plan[part], key)[1]["name"]
    if request.method == "POST":
        with editing(study) as plan:
            del plan[part][_find(plan[part], key)[0]]
            for in_phase in plan["phases"]:
                in_phase["priors"].pop(key, None)
        messages.success(request, _("“%s” is deleted.") % name)
        return redirect(back)
    text = [_("New analyses leave it out. Existing results keep it.")]
    return form_page(
        request,
        study=study,
        title=_("Delete “%s”?") % name,
        text=text,
        button=_("Delete"),
        danger=True,
        back=back,
    )
