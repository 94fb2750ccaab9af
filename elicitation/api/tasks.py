"""A study's tasks, and who judges them."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Body, Endpoint, MoveSerializer, cleaned, name_field, text_field
from elicitation.methods.tasks import plan
from elicitation.methods.tasks.forms import AssignForm, TaskForm
from elicitation.methods.tasks.views import get_task
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.models import Study
from elicitation.models.studies import new_key
from elicitation.structures import fields_of


class TaskSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(read_only=True)
    name = name_field()
    description = text_field()
    failure = text_field()
    identifier = serializers.CharField(max_length=64, required=False, allow_blank=True)
    experts = serializers.ListField(
        child=serializers.IntegerField(), required=False, help_text="By number. An empty list means everyone."
    )


class TaskEndpoint(Endpoint):
    serializer_class = TaskSerializer

    def saved(self, study: Study, task: plan.Task) -> Body:
        given = self.given()
        plan.save_tasks(study, [task := plan.Task(task.key, **cleaned(TaskForm(fields_of(task) | given)))])
        if "experts" in given:
            chosen = cleaned(AssignForm({"tasks": [task.key], "experts": given["experts"]}, study=study))
            plan.assign_tasks(study, {task.key: chosen["experts"]})
        return _listed(study, [task])[0]


class Tasks(TaskEndpoint):
    @extend_schema(responses=TaskSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(_listed(study := self.study(), plan.tasks_of(study)))

    @extend_schema(responses={201: TaskSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        study = self.study()
        with transaction.atomic():
            return self.one(self.saved(study, plan.Task(new_key(), "")), 201)


class OneTask(TaskEndpoint):
    def get(self, request: Request, study_id: int, task: str) -> Response:
        return self.one(_listed(study := self.study(), [get_task(study, task)])[0])

    def patch(self, request: Request, study_id: int, task: str) -> Response:
        study = self.study()
        with transaction.atomic():
            return self.one(self.saved(study, get_task(study, task)))

    def delete(self, request: Request, study_id: int, task: str) -> Response:
        plan.delete_task(study := self.study(), get_task(study, task).key)
        return Response(status=204)


class MoveTask(TaskEndpoint):
    @extend_schema(request=MoveSerializer)
    def post(self, request: Request, study_id: int, task: str) -> Response:
        found = get_task(study := self.study(), task)
        plan.move_task(study, task, -1 if self.given(MoveSerializer)["up"] else 1)
        return self.one(_listed(study, [found])[0])


class WaysSerializer(serializers.Serializer[Any]):
    ways = serializers.ListField(child=serializers.ChoiceField(list(WAY_NAMES)), allow_empty=False)


class Ways(Endpoint):
    serializer_class = WaysSerializer

    def get(self, request: Request, study_id: int) -> Response:
        return self.one({"ways": plan.ways_of(self.study())})

    def put(self, request: Request, study_id: int) -> Response:
        (study := self.study()).set_up(**self.given())
        return self.one({"ways": plan.ways_of(study)})


def _listed(study: Study, tasks: Sequence[plan.Task]) -> list[Body]:
    assigned = plan.assigned_in(study)
    return [fields_of(task) | {"experts": assigned.get(task.key, [])} for task in tasks]
