"""The pages of a mission's PSFs, and of the scale on which their priors are voted."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.methods.mission import catalogue
from elicitation.methods.mission.diagram import Diagram
from elicitation.methods.mission.entries import delete_entry, find
from elicitation.methods.mission.forms import (
    PsfForm,
    VotingScaleForm,
)
from elicitation.methods.mission.outline import psf_rows
from elicitation.methods.mission.plan import (
    PlannedLevel,
    PlannedPsf,
    Prior,
    editing,
    plan_of,
)
from elicitation.models.studies import new_key
from elicitation.studies.access import get_study
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on, reported


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    used = {part for psf in plan.psfs for part in (psf.key, psf.name)}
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
    return render(request, "methods/mission/psfs.html", context)


@require_POST
def add_standard_psf(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    if (key := request.POST.get("psf", "")) not in catalogue.PSFS:
        raise Http404
    with reported(request), editing(study) as plan:
        if key not in [psf.key for psf in plan.psfs]:
            plan.psfs.append(catalogue.standard_psf(key))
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
    form = PsfForm(posted(request), plan=plan, psf=find(plan.psfs, psf)[1] if psf else blank)
    back = reverse("psfs:list", args=[study_id], fragment=f"psf-{form.key}")
    if form.is_valid():
        with refused_on(form), editing(study) as latest:
            place = find(latest.psfs, psf)[0] if psf else len(latest.psfs)
            latest.psfs[place : place + 1] = [form.psf]
            return redirect(back)
    return form_page(
        request,
        study=study,
        title=_("Edit PSF") if psf else _("New PSF"),
        text=[
            _(
                "A level's multiplier scales the chance of error: 1 is ordinary, 10 is about ten times "
                "worse. Empty a level's name to remove it. A level keeps its votes when you move or rename "
                "it, so "
                "use an empty row for one that means something else."
            )
        ],
        form=form,
        button=_("Save"),
        back=back,
    )


def delete_psf(request: SignedInRequest, study_id: int, psf: str) -> HttpResponse:
    return delete_entry(
        request, study_id, "psfs", psf, _("Its priors go too, and any votes on it stop counting.")
    )


def scale(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = VotingScaleForm(posted(request), plan=plan_of(study))
    back = reverse("psfs:list", args=[study_id])
    if form.is_valid():
        with editing(study) as plan:
            plan.scale[:] = form.scale
        messages.success(request, _("Saved. New rounds use this scale."))
        return redirect(back)
    text = _(
        "The grades that experts vote with, each standing for a range of "
        "probabilities. Empty a name to remove it."
    )
    return form_page(
        request, study=study, title=_("Voting scale"), text=[text], form=form, button=_("Save"), back=back
    )
