"""A page to try the questions on. It is checked like any other, and nothing is kept."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from elicitation.answering.responses import Skip
from elicitation.answering.sheet import Sheet, keep_typed
from elicitation.models import Answer
from elicitation.questionnaires.base import Said


def practice(request: HttpRequest, sheet: Sheet, context: dict[str, Any]) -> HttpResponse:
    asks = sheet.questionnaire
    if request.method == "POST":
        values, comments = sheet.read(request.POST)
        values = {key: None if value is Skip.SKIP else value for key, value in values.items()}
        action, _colon, name = request.POST.get("action", "").partition(":")
        if action == "fill":
            values |= asks.shortcut(name, sheet.questions(), values)
        sheet.show({key: Answer(value=value, skipped=value is None) for key, value in values.items()})
        keep_typed(sheet.entries, request.POST)
        for entry in sheet.entries:
            entry.was = ""
        sheet.require_answers()
        sheet.object_to({key: Said(value, False, comments.get(key, "")) for key, value in values.items()})
        context |= {"errors": sheet.errors(), "practised": not sheet.errors() and asks.practised(values)}
    return render(request, asks.template, context)
