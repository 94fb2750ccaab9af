"""A study's subjects, and who rates them."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, cleaned, name_field
from elicitation.models import Subject
from elicitation.rules.refusals import Refusal
from elicitation.setup.subjects.editing import (
    NewSubject,
    add_subjects,
    edit_subject,
    remove_subject,
    set_raters,
)
from elicitation.setup.subjects.forms import RatersForm, SubjectForm


class SubjectSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(read_only=True)
    name = name_field()
    team = name_field(required=False, allow_blank=True)
    raters = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="The numbers of the experts who grade them.",
    )

    def to_representation(self, instance: Subject) -> dict[str, Any]:
        return super().to_representation(instance) | {
            "raters": sorted(a.expert.number for a in instance.assignments.all())
        }


class SubjectEndpoint(Endpoint):
    serializer_class = SubjectSerializer
    personal = "the subjects"

    def assign(self, subject: Subject) -> None:
        if (numbers := self.given().get("raters")) is not None:
            set_raters(subject, cleaned(RatersForm({"experts": numbers}, study=subject.study))["experts"])


class Subjects(SubjectEndpoint):
    @extend_schema(responses=SubjectSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(self.study().subjects.prefetch_related("assignments__expert"))

    @extend_schema(responses={201: SubjectSerializer})
    @transaction.atomic
    def post(self, request: Request, study_id: int) -> Response:
        if not (added := add_subjects(self.study(), [NewSubject(**cleaned(SubjectForm(self.given())))])):
            raise Refusal("This subject is listed already.")
        self.assign(added[0])
        return self.one(added[0], 201)


class OneSubject(SubjectEndpoint):
    def get(self, request: Request, study_id: int, subject: int) -> Response:
        return self.one(get_object_or_404(self.study().subjects, number=subject))

    @transaction.atomic
    def patch(self, request: Request, study_id: int, subject: int) -> Response:
        found = get_object_or_404(self.study().subjects, number=subject)
        edit_subject(found, **cleaned(SubjectForm({"name": found.name, "team": found.team} | self.given())))
        self.assign(found)
        return self.one(found)

    def delete(self, request: Request, study_id: int, subject: int) -> Response:
        """With their assessments."""
        remove_subject(get_object_or_404(self.study().subjects, number=subject))
        return Response(status=204)
