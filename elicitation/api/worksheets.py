"""Sequences of tasks, and the figures in SPAR-H's and HEART's tables."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from msgspec.structs import replace
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    Body,
    Endpoint,
    as_form_data,
    cleaned,
    name_field,
    number_field,
)
from elicitation.api.dependence import DependenceSerializer, shown_link
from elicitation.methods.tasks import forms, plan
from elicitation.methods.tasks.views import table_form
from elicitation.models.studies import new_key
from hra_core.tasks import least_dependence


class SequenceStepSerializer(serializers.Serializer[Any]):
    task = serializers.CharField(help_text="Its key.")
    dependence = DependenceSerializer(required=False, allow_null=True, help_text="On the step before.")


class SequenceSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(read_only=True)
    name = name_field()
    steps = SequenceStepSerializer(many=True, max_length=100)  # type: ignore[call-arg]


class SequenceEndpoint(Endpoint):
    serializer_class = SequenceSerializer

    def found(self, key: str) -> plan.TaskSequence:
        for sequence in plan.sequences_of(self.study()):
            if sequence.key == key:
                return sequence
        raise Http404

    def saved(self, key: str) -> Body:
        study, given = self.study(), self.given()
        sequence = plan.TaskSequence(key, cleaned(forms.SequenceForm(given))["name"])
        for at, step in enumerate(given["steps"]):
            data = {"task": step["task"], **(step.get("dependence") or {})}
            cleaned(
                form := forms.StepForm(data, tasks=plan.tasks_of(study), sequence=sequence), f"steps.{at}"
            )
            sequence = replace(sequence, steps=[*sequence.steps, form.step])
        plan.save_sequence(study, key, sequence)
        return _shown(sequence)


class Sequences(SequenceEndpoint):
    @extend_schema(responses=SequenceSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(list(map(_shown, plan.sequences_of(self.study()))))

    @extend_schema(responses={201: SequenceSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        return self.one(self.saved(new_key()), 201)


class OneSequence(SequenceEndpoint):
    def put(self, request: Request, study_id: int, sequence: str) -> Response:
        return self.one(self.saved(self.found(sequence).key))

    def delete(self, request: Request, study_id: int, sequence: str) -> Response:
        plan.save_sequence(self.study(), self.found(sequence).key, None)
        return Response(status=204)


def _shown(sequence: plan.TaskSequence) -> Body:
    steps = [
        {"task": step.task, "dependence": shown_link(step.link, least_dependence(at))}
        for at, step in enumerate(sequence.steps)
    ]
    return {"key": sequence.key, "name": sequence.name, "steps": steps}


class FiguresSerializer(serializers.Serializer[Any]):
    figures = serializers.DictField(
        child=number_field(), help_text="By cell. Those left out stay as they are."
    )
    labels = serializers.DictField(child=serializers.CharField(), read_only=True)


class MethodTable(Endpoint):
    """The tables are spar-h, heart-types and heart-conditions."""

    serializer_class = FiguresSerializer

    def get(self, request: Request, study_id: int, table: str) -> Response:
        return self.one(self._shown(table))

    def put(self, request: Request, study_id: int, table: str) -> Response:
        data = as_form_data(self._shown(table)["figures"], self.given()["figures"], "figures")
        _title, part, form = table_form(study := self.study(), table, data)
        cleaned(form, "figures")
        study.set_up(**{part: form.table})
        return self.one(self._shown(table))

    def _shown(self, table: str) -> Body:
        cells = {
            name: own
            for name, own in table_form(self.study(), table, None)[2].fields.items()
            if not own.disabled
        }
        return {
            "figures": {name: own.initial for name, own in cells.items()},
            "labels": {name: own.label for name, own in cells.items()},
        }
