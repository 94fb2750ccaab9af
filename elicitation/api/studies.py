"""Studies, and their factors, experts and subjects."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, cleaned
from elicitation.config.registry import METHODS
from elicitation.factors.editing import NewFactor, add_factors, edit_factor
from elicitation.factors.forms import FactorForm
from elicitation.factors.tree import TOP, Node, outline
from elicitation.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.models import Expert, Study, Subject
from elicitation.models.studies import new_key
from elicitation.panel.experts import NewExpert, add_experts, edit_expert, remove_expert
from elicitation.panel.forms import ExpertForm
from elicitation.panel.links import link_of
from elicitation.refusals import Refusal
from elicitation.studies.access import get_membership, get_study, memberships_of, require_creator
from elicitation.studies.forms import NewStudyForm, StudyForm
from elicitation.studies.lifecycle import create_study
from elicitation.subjects.editing import NewSubject, add_subjects, edit_subject, remove_subject, set_raters
from elicitation.subjects.forms import RatersForm, SubjectForm


def _name(**kwargs: Any) -> serializers.CharField:
    return serializers.CharField(max_length=NAME_LENGTH, **kwargs)


def _text() -> serializers.CharField:
    return serializers.CharField(max_length=TEXT_LENGTH, required=False, allow_blank=True)


class StudySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    title = _name()
    purpose = _text()
    method = serializers.CharField(source="method_key", read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    archived_at = serializers.DateTimeField(read_only=True, allow_null=True)


class NewStudySerializer(serializers.Serializer[Any]):
    title = _name()
    purpose = _text()
    method = serializers.ChoiceField(list(METHODS))
    template = _name(default="", allow_blank=True, help_text="dispatcher, coal-miner, control-room or hoist")


class FactorSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(read_only=True)
    name = _name()
    description = _text()
    under = _name(source="parent", required=False, help_text="In a tree, the key of its group, or “top”.")
    sensitive = serializers.BooleanField(required=False)


class ExpertSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(read_only=True)
    name = _name()
    email = serializers.CharField(max_length=254, required=False, allow_blank=True)
    link = serializers.SerializerMethodField(help_text="Their personal link. Blank while it is revoked.")
    is_excluded = serializers.BooleanField(read_only=True)

    def get_link(self, expert: Expert) -> str:
        return link_of(expert)


class SubjectSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(read_only=True)
    name = _name()
    team = _name(required=False, allow_blank=True)
    raters = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="The numbers of the experts who grade them.",
    )

    def to_representation(self, instance: Subject) -> dict[str, Any]:
        return super().to_representation(instance) | {
            "raters": sorted(a.expert.number for a in instance.assignments.all())
        }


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


class FactorEndpoint(Endpoint):
    serializer_class = FactorSerializer

    def checked(self, study: Study, now: dict[str, Any]) -> dict[str, Any]:
        data = now | self.given()
        if data["parent"] != TOP and not study.method.has_tree:
            raise Refusal("This method's factors have no groups.")
        return cleaned(
            FactorForm(
                data | {"under": data["parent"]},
                places=outline(study) if study.method.has_tree else None,
                initial={},
            )
        )

    def node(self, study: Study, key: str) -> Node:
        get_object_or_404(study.factors, key=key)
        return next(node for node in outline(study) if node["key"] == key)


class Factors(FactorEndpoint):
    @extend_schema(responses=FactorSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(outline(self.study()))

    @extend_schema(responses={201: FactorSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        data = self.checked(study := self.study(), {"parent": TOP})
        new = NewFactor(
            data["name"], data["description"], sensitive=data.get("sensitive", False), key=new_key()
        )
        add_factors(study, [new], data.get("under", TOP))
        return self.one(self.node(study, new.key), 201)


class OneFactor(FactorEndpoint):
    def get(self, request: Request, study_id: int, key: str) -> Response:
        return self.one(self.node(self.study(), key))

    def patch(self, request: Request, study_id: int, key: str) -> Response:
        study = self.study()
        data = self.checked(study, dict(self.node(study, key)))
        edit_factor(study.factors.get(key=key), **data)
        return self.one(self.node(study, key))

    def delete(self, request: Request, study_id: int, key: str) -> Response:
        get_object_or_404(self.study().factors, key=key).delete()
        return Response(status=204)


class Experts(Endpoint):
    serializer_class = ExpertSerializer

    @extend_schema(responses=ExpertSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(self.study().experts.all())

    @extend_schema(responses={201: ExpertSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        if not (added := add_experts(self.study(), [NewExpert(**cleaned(ExpertForm(self.given())))])):
            raise Refusal("This expert is on the panel already.")
        return self.one(added[0], 201)


class OneExpert(Endpoint):
    serializer_class = ExpertSerializer

    def get(self, request: Request, study_id: int, expert: int) -> Response:
        return self.one(get_object_or_404(self.study().experts, number=expert))

    def patch(self, request: Request, study_id: int, expert: int) -> Response:
        found = get_object_or_404(self.study().experts, number=expert)
        edit_expert(found, **cleaned(ExpertForm({"name": found.name, "email": found.email} | self.given())))
        return self.one(found)

    def delete(self, request: Request, study_id: int, expert: int) -> Response:
        """With their answers."""
        remove_expert(get_object_or_404(self.study().experts, number=expert), self.request.user)
        return Response(status=204)


class SubjectEndpoint(Endpoint):
    serializer_class = SubjectSerializer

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
