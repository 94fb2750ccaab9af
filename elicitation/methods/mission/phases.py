"""The pages of a mission's phases and stages."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.methods.mission.diagram import Diagram
from elicitation.methods.mission.entries import delete_entry, find
from elicitation.methods.mission.forms import AddPhasesForm, PhaseForm, PhasePriorForm, StagesForm
from elicitation.methods.mission.outline import phase_rows
from elicitation.methods.mission.plan import PlannedPhase, editing, gaps, link_into, link_key, plan_of
from elicitation.models.studies import new_key
from elicitation.setup.dependence import LinkForm
from elicitation.structures import fields_of
from elicitation.studies.access import get_study
from elicitation.studies.dependence import DEPENDENCE_NAMES, dependence_of
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = AddPhasesForm(posted(request))
    if form.is_valid():
        with refused_on(form, "phases"), editing(study) as plan:
            plan.phases.extend(PlannedPhase(new_key(), name, {}) for name in form.cleaned_data["phases"])
            return redirect("phases:list", study_id)
    plan = plan_of(study)
    context = {
        "study": study,
        "form": form,
        "phases": phase_rows(plan),
        "gaps": list(gaps(plan)),
        "diagram": Diagram(plan),
    }
    return render(request, "methods/mission/phases.html", context)


def phase(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    found = find(plan.phases, phase)[1]
    form = PhaseForm(posted(request), initial={"name": found.name})
    if form.is_valid():
        with refused_on(form, "name"), editing(study) as latest:
            place, old = find(latest.phases, phase)
            latest.phases[place] = PlannedPhase(old.key, form.cleaned_data["name"], old.priors)
            return redirect("phases:list", study_id)
    priors = [(psf, found.priors.get(psf.key)) for psf in plan.psfs]
    return render(
        request,
        "methods/mission/phase.html",
        {"study": study, "phase": found, "form": form, "priors": priors},
    )


@require_POST
def move_phase(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    with editing(get_study(request, study_id)) as plan:
        place = find(plan.phases, phase)[0]
        step = -1 if request.POST.get("direction") == "up" else 1
        plan.phases.insert(max(0, place + step), plan.phases.pop(place))
    return redirect(reverse("phases:list", args=[study_id], fragment=f"phase-{phase}"))


def delete_phase(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    return delete_entry(
        request,
        study_id,
        "phases",
        phase,
        _("Its own priors go too, and a phase after it needs its dependence set again."),
    )


def dependence(request: SignedInRequest, study_id: int, phase: str) -> HttpResponse:
    study = get_study(request, study_id)
    plan = plan_of(study)
    place, found = find(plan.phases, phase)
    if not place:
        raise Http404
    link = link_into(plan, place)
    form = LinkForm(posted(request), initial=fields_of(link) | fields_of(link.answers) if link else {})
    back = reverse("phases:list", args=[study_id])
    if form.is_valid():
        with editing(study) as latest:
            latest.links[link_key(plan, place)] = form.link
        messages.success(request, _("Dependence: %s.") % DEPENDENCE_NAMES[dependence_of(form.link)].lower())
        if dependence_of(form.link) == "complete":
            warning = _(
                "“%s” now only repeats the phase before: it adds no risk, and its own priors count for "
                "nothing."
            )
            messages.warning(request, warning % found.name)
        return redirect(back)
    return form_page(
        request,
        study=study,
        title=_("How “%(phase)s” depends on “%(before)s”")
        % {"phase": found.name, "before": plan.phases[place - 1].name},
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
    in_phase, factor = find(plan.phases, phase)[1], find(plan.psfs, psf)[1]
    form = PhasePriorForm(posted(request), psf=factor, prior=in_phase.priors.get(psf))
    back = reverse("phases:detail", args=[study_id, phase])
    if form.is_valid():
        with editing(study) as latest:
            priors = find(latest.phases, phase)[1].priors
            priors.pop(psf, None)
            priors.update({psf: form.prior} if form.prior else {})
        return redirect(back)
    title = _("%(psf)s during “%(phase)s”") % {"psf": factor.name, "phase": in_phase.name}
    return form_page(request, study=study, title=title, form=form, button=_("Save"), back=back)


def stages(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = StagesForm(posted(request), plan=plan_of(study))
    back = reverse("phases:list", args=[study_id])
    if form.is_valid():
        with refused_on(form), editing(study) as plan:
            plan.stages[:] = form.stages
            messages.success(request, _("The stages are saved."))
            return redirect("psfs:list", study_id)
    text = _(
        "Every phase runs these stages in order, and a failure carries through the later ones. The nominal "
        "error probability is a stage's chance of failing when all conditions are ordinary; you can write "
        "“1 in 1,000”. An error factor is optional: 3 means that the probability may well be three times "
        "higher or lower, and widens the result's interval. Empty a name to remove that stage."
    )
    return form_page(
        request, study=study, title=_("Stages"), text=[text], form=form, button=_("Save"), back=back
    )
