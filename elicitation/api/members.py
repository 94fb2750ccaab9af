"""Who may see a study, and how much of it."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, name_field, only_known
from elicitation.models import Membership, Study, User
from elicitation.rules.labels import tidy
from elicitation.studies.access import get_study
from elicitation.studies.members import remove_member, set_member


class RightsSerializer(serializers.Serializer[Any]):
    role = serializers.ChoiceField(Membership.Role.values)
    teams = serializers.ListField(
        child=name_field(), required=False, help_text="The only teams that they see. An empty list means all."
    )

    def validate_teams(self, teams: list[str]) -> list[str]:
        return list(map(tidy, teams))


class NewMemberSerializer(RightsSerializer):
    email = serializers.EmailField(help_text="Of an account.")


class MemberSerializer(RightsSerializer):
    id = serializers.IntegerField(source="user_id")
    name = serializers.CharField(source="user.name")
    email = serializers.EmailField(source="user.email")


class MemberEndpoint(Endpoint):
    serializer_class = MemberSerializer

    def study(self) -> Study:
        return get_study(self.request, self.kwargs["study_id"], even_archived=True)


class Members(MemberEndpoint):
    @extend_schema(responses=MemberSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(self.study().memberships.select_related("user").order_by("pk"))

    @extend_schema(request=NewMemberSerializer, responses={201: MemberSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        study, given = self.study(), self.given(NewMemberSerializer)
        if not (user := User.objects.filter(email__iexact=given.pop("email"), is_active=True).first()):
            raise serializers.ValidationError({"email": ["No active account has this address."]})
        return self.one(set_member(study, user, **given), 201)


class OneMember(MemberEndpoint):
    def member(self) -> Membership:
        return get_object_or_404(self.study().memberships, user=self.kwargs["user_id"])

    def get(self, request: Request, study_id: int, user_id: int) -> Response:
        return self.one(self.member())

    @extend_schema(request=RightsSerializer)
    def patch(self, request: Request, study_id: int, user_id: int) -> Response:
        member, given = self.member(), self.given(RightsSerializer)
        only_known(self.request.data, MemberSerializer().fields, "body")
        return self.one(set_member(member.study, member.user, **{"role": member.role, **given}))

    def delete(self, request: Request, study_id: int, user_id: int) -> Response:
        remove_member(self.member())
        return Response(status=204)
