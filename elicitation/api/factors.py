"""A study's factors."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, MoveSerializer, cleaned, name_field, text_field
from elicitation.models import Study
from elicitation.models.studies import new_key
from elicitation.rules.refusals import Refusal
from elicitation.setup.factors.editing import add_factors, delete_factors, edit_factor, move_factor
from elicitation.setup.factors.forms import FactorForm
from elicitation.structures import fields_of
from elicitation.studies.methods import method_of
from elicitation.studies.scopes import own_scopes, set_scope
from elicitation.studies.tree import TOP, NewFactor, Node, outline


class FactorSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(read_only=True)
    name = name_field()
    description = text_field()
    under = name_field(source="parent", required=False, help_text="In a tree, its group's key, or “top”.")
    sensitive = serializers.BooleanField(required=False)
    scope = serializers.ChoiceField(
        ["team", "site"], required=False, allow_blank=True, help_text="Blank: each person."
    )

    def to_representation(self, instance: Node) -> dict[str, Any]:
        return super().to_representation(instance) | {
            "scope": self.context["view"].scopes.get(instance.key, "")
        }


class FactorEndpoint(Endpoint):
    serializer_class = FactorSerializer

    @cached_property
    def scopes(self) -> dict[str, str]:
        return own_scopes(self.study())

    def checked(self, study: Study, now: dict[str, Any]) -> dict[str, Any]:
        data = now | self.given()
        if data["parent"] != TOP and not method_of(study).has_tree:
            raise Refusal("This method's factors have no groups.")
        return cleaned(
            FactorForm(
                data | {"under": data["parent"]},
                places=outline(study) if method_of(study).has_tree else None,
                initial={},
            )
        )

    def node(self, study: Study, key: str) -> Node:
        get_object_or_404(study.factors, key=key)
        return next(node for node in outline(study) if node.key == key)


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
        set_scope(study, new.key, data.get("scope", ""))
        return self.one(self.node(study, new.key), 201)


class OneFactor(FactorEndpoint):
    def get(self, request: Request, study_id: int, key: str) -> Response:
        return self.one(self.node(self.study(), key))

    def patch(self, request: Request, study_id: int, key: str) -> Response:
        study = self.study()
        data = self.checked(
            study, fields_of(self.node(study, key)) | {"scope": own_scopes(study).get(key, "")}
        )
        edit_factor(study.factors.get(key=key), **data)
        return self.one(self.node(study, key))

    def delete(self, request: Request, study_id: int, key: str) -> Response:
        study = self.study()
        delete_factors(study, [self.node(study, key).key])
        return Response(status=204)


class MoveFactor(FactorEndpoint):
    @extend_schema(request=MoveSerializer)
    def post(self, request: Request, study_id: int, key: str) -> Response:
        move_factor(get_object_or_404((study := self.study()).factors, key=key), **self.given(MoveSerializer))
        return self.one(self.node(study, key))
