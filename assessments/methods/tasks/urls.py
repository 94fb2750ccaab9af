"""The pages under a run of tasks: one task's worksheet, and the files for a risk model."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext

from assessments.methods.tasks.events import events_table, open_psa
from assessments.methods.tasks.worksheets import shown_rows, worksheet
from assessments.presenting.description import Section
from assessments.presenting.page import laid_out
from assessments.presenting.sheets import sheets_of
from assessments.runs.access import Reading, get_reading
from assessments.runs.analysis import analysis_of
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.web.downloads import download, table_download
from elicitation.web.pages import SignedInRequest


def _opened(request: SignedInRequest, study_id: int, number: int) -> tuple[Reading, Any]:
    reading = get_reading(request, study_id, number)
    if reading.run.kind not in WAY_NAMES:
        raise Http404
    return reading, reading.outcome(analysis_of(reading.run.kind))


def task(request: SignedInRequest, study_id: int, number: int, task: str) -> HttpResponse:
    reading, outcome = _opened(request, study_id, number)
    if not (row := next((row for row in shown_rows(outcome) if row.key == task), None)):
        raise Http404
    sections = reading.viewer.sections([replace(worksheet(outcome, row), title=gettext("Worksheet"))])
    context = {**reading.context(), "task": row, "layout": laid_out(sections, request)}
    return render(request, "methods/tasks/task.html", context)


def events(request: SignedInRequest, study_id: int, number: int, extension: str) -> HttpResponse:
    reading, outcome = _opened(request, study_id, number)
    rows, name = shown_rows(outcome), f"{reading.title} events"
    if extension not in ("csv", "xml") or not rows:
        raise Http404
    if extension == "xml":
        return download(name, extension, open_psa(outcome, rows))
    (sheet,) = sheets_of(reading.viewer.sections([Section("", [events_table(outcome, rows)])]))
    return table_download(name, extension, [sheet.header, *sheet.rows])


urlpatterns = [
    path("tasks/<slug:task>/", task, name="task"),
    path("events.<slug:extension>", events, name="events"),
]
