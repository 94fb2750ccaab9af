"""The pages on which sequences of tasks are built."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from msgspec.structs import replace

from elicitation.methods.tasks.forms import SequenceForm, StepForm
from elicitation.methods.tasks.plan import TaskSequence, save_sequence, sequences_of, tasks_of
from elicitation.models.studies import new_key
from elicitation.studies.access import get_study
from elicitation.studies.dependence import in_words
from elicitation.web.pages import SignedInRequest, posted, refused_on
from hra_core.tasks import least_dependence


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = SequenceForm(posted(request))
    if form.is_valid():
        with refused_on(form, "name"):
            save_sequence(study, key := new_key(), TaskSequence(key, form.cleaned_data["name"]))
            return redirect("sequences:edit", study_id, key)
    return render(
        request,
        "methods/tasks/sequences.html",
        {"study": study, "form": form, "sequences": sequences_of(study)},
    )


def edit(request: SignedInRequest, study_id: int, sequence: str) -> HttpResponse:
    study = get_study(request, study_id)
    if not (found := next((own for own in sequences_of(study) if own.key == sequence), None)):
        raise Http404
    if request.POST.get("action") == "delete":
        save_sequence(study, sequence, None)
        return redirect("sequences:list", study_id)
    if request.POST.get("action") == "shorten":
        save_sequence(study, sequence, replace(found, steps=found.steps[:-1]))
        return redirect(request.path)
    form = StepForm(posted(request), tasks=(tasks := tasks_of(study)), sequence=found)
    if form.is_valid():
        with refused_on(form):
            save_sequence(study, sequence, replace(found, steps=[*found.steps, form.step]))
            return redirect(request.path)
    names = {task.key: task.name for task in tasks}
    steps = [
        (
            names[step.task],
            step.link and _("Dependence: %s.") % in_words(step.link, least_dependence(at)).lower(),
        )
        for at, step in enumerate(found.steps)
    ]
    return render(
        request,
        "methods/tasks/sequence.html",
        {"study": study, "sequence": found, "steps": steps, "form": form},
    )
