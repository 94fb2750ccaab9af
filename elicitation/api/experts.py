"""A study's panel."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Body, Endpoint, cleaned, name_field
from elicitation.models import Expert
from elicitation.rules.refusals import Refusal
from elicitation.setup.panel.experts import (
    NewExpert,
    add_experts,
    edit_expert,
    reissue_link,
    remove_expert,
    revoke_link,
    set_excluded,
)
from elicitation.setup.panel.forms import ExpertForm
from elicitation.studies.history import record
from elicitation.studies.languages import LANGUAGE_NAMES
from elicitation.studies.links import link_of


class ExpertSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(read_only=True)
    name = name_field()
    email = serializers.CharField(max_length=254, required=False, allow_blank=True)
    link = serializers.SerializerMethodField(help_text="Their personal link. Blank while it is revoked.")
    language = serializers.ChoiceField(list(LANGUAGE_NAMES), required=False, allow_blank=True)
    is_excluded = serializers.BooleanField(read_only=True)
    excluded_because = serializers.CharField(read_only=True)
    weight = serializers.FloatField(min_value=0, max_value=1e6, required=False, help_text="As typed in.")

    def get_link(self, expert: Expert) -> str:
        return link_of(expert)


class Experts(Endpoint):
    serializer_class = ExpertSerializer
    personal = "the panel"

    @extend_schema(responses=ExpertSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(self.study().experts.all())

    @extend_schema(responses={201: ExpertSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        if not (added := add_experts(self.study(), [NewExpert(**cleaned(ExpertForm(self.given())))])):
            raise Refusal("This expert is on the panel already.")
        return self.one(_completed(added[0], self.given()), 201)


class OneExpert(Endpoint):
    serializer_class = ExpertSerializer
    personal = "the panel"

    def get(self, request: Request, study_id: int, expert: int) -> Response:
        return self.one(get_object_or_404(self.study().experts, number=expert))

    def patch(self, request: Request, study_id: int, expert: int) -> Response:
        found = get_object_or_404(self.study().experts, number=expert)
        edit_expert(found, **cleaned(ExpertForm({"name": found.name, "email": found.email} | self.given())))
        return self.one(_completed(found, self.given()))

    def delete(self, request: Request, study_id: int, expert: int) -> Response:
        """With their answers."""
        remove_expert(get_object_or_404(self.study().experts, number=expert), self.request.user)
        return Response(status=204)


class ExclusionSerializer(serializers.Serializer[Any]):
    excluded = serializers.BooleanField(default=True, help_text="False counts them in again.")
    because = name_field(default="", allow_blank=True, help_text="For the report.")


class Exclude(Endpoint):
    serializer_class = ExpertSerializer

    @extend_schema(request=ExclusionSerializer)
    def post(self, request: Request, study_id: int, expert: int) -> Response:
        found = get_object_or_404(self.study().experts, number=expert)
        set_excluded(found, self.request.user, **self.given(ExclusionSerializer))
        found.refresh_from_db()
        return self.one(found)


class PersonalLink(Endpoint):
    serializer_class = ExpertSerializer

    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, expert: int) -> Response:
        """Gives them a new link. The old one stops working."""
        reissue_link(found := get_object_or_404(self.study().experts, number=expert))
        record(found.study, self.request.user, "reissued", expert=expert)
        return self.one(found)

    def delete(self, request: Request, study_id: int, expert: int) -> Response:
        revoke_link(found := get_object_or_404(self.study().experts, number=expert))
        record(found.study, self.request.user, "revoked", expert=expert)
        return Response(status=204)


def _completed(expert: Expert, given: Body) -> Expert:
    for name in given.keys() & {"language", "weight"}:
        setattr(expert, name, given[name])
        expert.save(update_fields=[name])
    return expert
