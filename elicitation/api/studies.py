"""The studies themselves."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, cleaned, name_field, text_field
from elicitation.models import Study
from elicitation.registry import METHODS
from elicitation.setup.study.forms import CopyForm, NewStudyForm, StudyForm
from elicitation.setup.study.lifecycle import archive_study, copy_study, create_study, restore_study
from elicitation.studies.access import get_membership, get_study, memberships_of, require_creator
from elicitation.studies.methods import all_methods

TEMPLATES = [name for method in all_methods().values() for name in method.templates]


class StudySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    title = name_field()
    purpose = text_field()
    method = serializers.CharField(source="method_key", read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    archived_at = serializers.DateTimeField(read_only=True, allow_null=True)


class NewStudySerializer(serializers.Serializer[Any]):
    title = name_field()
    purpose = text_field()
    method = serializers.ChoiceField(list(METHODS))
    template = name_field(
        default="",
        allow_blank=True,
        help_text=", ".join(TEMPLATES),
    )


class Studies(Endpoint):
    serializer_class = StudySerializer

    @extend_schema(responses=StudySerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.many(Study.objects.filter(pk__in=memberships_of(self.request.user).values("study")))

    @extend_schema(request=NewStudySerializer, responses={201: StudySerializer})
    def post(self, request: Request) -> Response:
        """It starts with a draft round of each of its method's questionnaires."""
        require_creator(self.request)
        given = self.given(NewStudySerializer)
        data = cleaned(NewStudyForm(given | {"start": f"{given['method']}/{given['template']}"}))
        return self.one(
            create_study(
                self.request.user,
                data["title"],
                given["method"],
                template=given["template"],
                purpose=data["purpose"],
            ),
            201,
        )


class OneStudy(Endpoint):
    serializer_class = StudySerializer

    def get(self, request: Request, study_id: int) -> Response:
        return self.one(get_membership(self.request, study_id).study)

    def patch(self, request: Request, study_id: int) -> Response:
        study = self.study()
        cleaned(StudyForm({"title": study.title, "purpose": study.purpose} | self.given(), instance=study))
        study.save(update_fields=StudyForm.Meta.fields)
        return self.one(study)

    def delete(self, request: Request, study_id: int) -> Response:
        """With its answers and results, for good."""
        get_study(self.request, study_id, even_archived=True).delete()
        return Response(status=204)


class CopySerializer(serializers.Serializer[Any]):
    title = name_field()
    with_panel = serializers.BooleanField(default=True)


class Copy(Endpoint):
    serializer_class = StudySerializer

    @extend_schema(request=CopySerializer, responses={201: StudySerializer})
    def post(self, request: Request, study_id: int) -> Response:
        """The copy gets the set-up, and no subjects, answers, results or other members."""
        study = get_study(self.request, study_id, even_archived=True)
        require_creator(self.request)
        return self.one(
            copy_study(study, self.request.user, **cleaned(CopyForm(self.given(CopySerializer)))), 201
        )


class Archive(Endpoint):
    serializer_class = StudySerializer

    @extend_schema(request=None)
    def post(self, request: Request, study_id: int) -> Response:
        archive_study(study := get_study(self.request, study_id, even_archived=True), self.request.user)
        return self.one(study)


class Restore(Endpoint):
    serializer_class = StudySerializer

    @extend_schema(request=None)
    def post(self, request: Request, study_id: int) -> Response:
        restore_study(study := get_study(self.request, study_id, even_archived=True), self.request.user)
        return self.one(study)
