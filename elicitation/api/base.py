"""What the API's views share. They check input with the pages' own forms, and call the same functions."""

from collections.abc import Mapping
from typing import Any

from django import forms
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.response import Response

from elicitation.models import Study
from elicitation.rules.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.studies.access import get_study
from elicitation.studies.history import record_fetch

# What a request or a reply holds.
Body = dict[str, Any]


class Endpoint(GenericAPIView[Any]):
    request: Any
    # Set where a reply holds personal data: what the study's history then says was read.
    personal = ""

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Response:
        if self.personal and request.method == "GET" and response.status_code == 200:
            record_fetch(Study(pk=kwargs["study_id"]), request.user, self.personal % kwargs)
        return super().finalize_response(request, response, *args, **kwargs)

    def study(self) -> Study:
        """For its analysts."""
        return get_study(self.request, self.kwargs["study_id"])

    def given(self, serializer: type[serializers.BaseSerializer[Any]] | None = None) -> Body:
        """The body, of the right shape. A PATCH may leave anything out."""
        checked = (serializer or self.get_serializer_class())(
            data=self.request.data, partial=self.request.method == "PATCH"
        )
        checked.is_valid(raise_exception=True)
        return dict(checked.validated_data)

    def one(self, item: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(item).data, status)

    def many(self, items: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(items), many=True).data)


@extend_schema_field(
    {"oneOf": [{"type": "number"}, {"type": "string"}, {"type": "boolean"}], "nullable": True}
)
class Cell(serializers.Field[Any, Any, Any, Any]):
    """What a table would have in one cell."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"allow_null": True, **kwargs})

    def to_internal_value(self, data: Any) -> str:
        if isinstance(data, dict | list):
            raise serializers.ValidationError("Give a number, text, true, false or null.")
        return str(serializers.CharField(allow_blank=True).run_validation(str(data)))

    def to_representation(self, value: Any) -> Any:
        return value


def cleaned(form: forms.BaseForm) -> Body:
    if not form.is_valid():
        raise serializers.ValidationError(
            {name: [str(error) for error in errors] for name, errors in form.errors.items()}
        )
    return form.cleaned_data


def only_known(given: Mapping[str, Any], known: Any, field: str) -> None:
    """A misspelt key must not pass for one that was left out."""
    if unknown := [key for key in given if key not in known]:
        raise serializers.ValidationError({field: {key: ["This is not known here."] for key in unknown}})


def as_form_data(defaults: Mapping[str, Any], given: Mapping[str, Any], field: str) -> Body:
    only_known(given, defaults, field)
    return {name: value for name, value in {**defaults, **given}.items() if value is not None}


def name_field(**kwargs: Any) -> serializers.CharField:
    return serializers.CharField(max_length=NAME_LENGTH, **kwargs)


def text_field() -> serializers.CharField:
    return serializers.CharField(max_length=TEXT_LENGTH, required=False, allow_blank=True)
