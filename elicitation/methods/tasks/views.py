"""The pages on which tasks are listed and assigned, and the ways of judging them are chosen."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.methods.tasks import forms, plan
from elicitation.methods.tasks.plan import Task
from elicitation.methods.tasks.uploads import TasksImporter
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.models import Study
from elicitation.structures import fields_of
from elicitation.studies.access import get_study
from elicitation.studies.names import expert_names
from elicitation.uploads.page import upload_page
from elicitation.web.pages import (
    ROWS_PER_PAGE,
    SignedInRequest,
    form_page,
    paged,
    posted,
    refused_on,
    reported,
)


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = forms.AddTasksForm(posted(request))
    if form.is_valid():
        with refused_on(form, "tasks"):
            plan.save_tasks(study, form.cleaned_data["tasks"])
            return redirect("tasks:list", study_id)
    names, assigned = expert_names(study), plan.assigned_in(study)
    rows = [(task, [names[str(n)] for n in assigned.get(task.key, ())]) for task in plan.tasks_of(study)]
    context = {
        "study": study,
        "form": form,
        "page": paged(request, rows),
        "ways": [WAY_NAMES[way] for way in plan.ways_of(study)],
        "has_opened": study.rounds.opened().exists(),
    }
    return render(request, "methods/tasks/list.html", context)


def upload(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, TasksImporter(get_study(request, study_id)))


def edit(request: SignedInRequest, study_id: int, task: str) -> HttpResponse:
    found = get_task(study := get_study(request, study_id), task)
    form, back = forms.TaskForm(posted(request), initial=fields_of(found)), _place_of(study, task)
    if form.is_valid():
        with refused_on(form):
            plan.save_tasks(study, [Task(task, **form.cleaned_data)])
            return redirect(back)
    return form_page(request, study=study, title=_("Edit the task"), form=form, button=_("Save"), back=back)


@require_POST
def move(request: SignedInRequest, study_id: int, task: str) -> HttpResponse:
    get_task(study := get_study(request, study_id), task)
    plan.move_task(study, task, -1 if request.POST.get("direction") == "up" else 1)
    return redirect(_place_of(study, task))


def delete(request: SignedInRequest, study_id: int, task: str) -> HttpResponse:
    found = get_task(study := get_study(request, study_id), task)
    if request.method == "POST":
        with reported(request, _("“%s” is deleted.") % found.name):
            plan.delete_task(study, task)
        return redirect("tasks:list", study_id)
    return form_page(
        request,
        study=study,
        title=_("Delete “%s”?") % found.name,
        text=[_("Rounds that have opened, and their results, keep it.")],
        button=_("Delete"),
        danger=True,
        back=_place_of(study, task),
    )


def assign(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("tasks:list", args=[study_id])
    form = forms.AssignForm(posted(request), study=study)
    if form.is_valid():
        plan.assign_tasks(study, dict.fromkeys(form.cleaned_data["tasks"], form.cleaned_data["experts"]))
        return redirect(back)
    text = [
        _("Open rounds follow at once. Answers to a task that is taken away are kept, and stop counting.")
    ]
    return form_page(
        request, study=study, title=_("Assign tasks"), text=text, form=form, button=_("Assign"), back=back
    )


def ways(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = forms.WaysForm(posted(request), initial={"ways": plan.ways_of(study)})
    if form.is_valid():
        study.set_up(ways=form.cleaned_data["ways"])
        messages.success(request, _("Saved. Each way has a round of its own."))
        return redirect("ways:choose", study_id)
    return render(request, "methods/tasks/ways.html", {"study": study, "form": form})


def table_form(
    study: Study, table: str, data: Any
) -> tuple[str, str, forms.SparHTableForm | forms.HeartTypesForm | forms.HeartConditionsForm]:
    """With its title, and the part of the set-up that holds it."""
    if table == "spar-h":
        return _("SPAR-H's table"), "spar_h", forms.SparHTableForm(data, table=plan.spar_h_table(study))
    if table == "heart-types":
        return _("HEART's task types"), "heart", forms.HeartTypesForm(data, table=plan.heart_table(study))
    if table == "heart-conditions":
        return (
            _("HEART's conditions"),
            "heart",
            forms.HeartConditionsForm(data, table=plan.heart_table(study)),
        )
    raise Http404


def table(request: SignedInRequest, study_id: int, table: str) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("ways:choose", args=[study_id])
    title, part, form = table_form(study, table, posted(request))
    if form.is_valid():
        study.set_up(**{part: form.table})
        messages.success(request, _("Saved. New analyses use these figures."))
        return redirect(back)
    text = [
        _("The figures start as secondary sources give them. Check them against your own copy of the method.")
    ]
    return form_page(request, study=study, title=title, text=text, form=form, button=_("Save"), back=back)


def get_task(study: Study, key: str) -> Task:
    for task in plan.tasks_of(study):
        if task.key == key:
            return task
    raise Http404


def _place_of(study: Study, key: str) -> str:
    at = [task.key for task in plan.tasks_of(study)].index(key)
    return reverse(
        "tasks:list", args=[study.pk], query={"page": at // ROWS_PER_PAGE + 1}, fragment=f"task-{key}"
    )
