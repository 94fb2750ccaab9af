"""What the API's views share. They check input with the pages' own forms, and call the same functions."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpResponse, QueryDict
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.response import Response

from elicitation.models import Study
from elicitation.rules.labels import fold
from elicitation.rules.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.studies.access import get_study
from elicitation.studies.history import record_fetch
from elicitation.web.forms import GridData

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

    def handle_exception(self, exc: Exception) -> Response:
        """A request that is refused halfway leaves nothing behind."""
        if getattr(self.request, "watched", None):
            transaction.set_rollback(True)
        return super().handle_exception(exc)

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


class FileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


def file_of(
    page: Callable[..., HttpResponse], name: str, about: str, *, is_json: bool = False, **query: str
) -> type[Endpoint]:
    """A page's download as a route, so that the same rules decide what is in it. `query` is fixed."""

    @extend_schema(
        responses={200: OpenApiTypes.OBJECT} if is_json else {(200, "*/*"): OpenApiTypes.BINARY},
        description=about,
    )
    def get(self: Endpoint, request: Any, **arguments: Any) -> HttpResponse:
        plain, asked = request._request, QueryDict(mutable=True)
        asked.update({"names": request.query_params.get("names", ""), **query})
        plain.GET, plain.user = asked, request.user
        return page(plain, **arguments)

    return type(name, (Endpoint,), {"get": get, "content_negotiation_class": AnyAccepted})


class AnyAccepted(DefaultContentNegotiation):
    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


def cleaned(form: forms.BaseForm, at: str = "") -> Body:
    """`at` is the path in the request of what the form holds."""
    if not form.is_valid():
        places = {"__all__": "", **getattr(form.data, "places", {})} if at else {}
        raise serializers.ValidationError(
            {
                f"{at}.{places.get(name, name)}".strip("."): [str(error) for error in errors]
                for name, errors in form.errors.items()
            }
        )
    return form.cleaned_data


def key_of(given: Mapping[str, Any], known: Mapping[str, str]) -> str:
    """Of the entry that is meant, by its key or else its name, or blank for a new one."""
    if (key := given.get("key", "")) in known:
        return str(key)
    return next((key for key, name in known.items() if fold(name) == fold(given.get("name", ""))), "")


def as_grid(
    rows: Sequence[Mapping[str, Any]],
    known: Mapping[str, str] | None = None,
    under: str = "",
    /,
    **cells: str,
) -> GridData:
    """A list as a GridForm takes it. `cells` renames what the form calls otherwise."""
    data, keys, places = GridData(), list[str](), dict[str, str]()
    for at, row in enumerate(rows):
        key = key_of(row, known or {})
        keys.append(key if key and key not in keys else f"new{at}")
        for part in {*row, *cells} - {"key"}:
            data[cell := f"{cells.get(part, part)}-{keys[-1]}"] = row.get(part)
            places[cell] = f"{under}.{at}.{part}".lstrip(".")
    data.rows, data.places = keys, places
    return data


def only_known(given: Mapping[str, Any], known: Any, field: str) -> None:
    """A misspelt key must not pass for one that was left out."""
    if unknown := [key for key in given if key not in known]:
        raise serializers.ValidationError({field: {key: ["This is not known here."] for key in unknown}})


def as_form_data(defaults: Mapping[str, Any], given: Mapping[str, Any], field: str) -> Body:
    only_known(given, defaults, field)
    return {name: value for name, value in {**defaults, **given}.items() if value is not None}


def key_field() -> serializers.CharField:
    return serializers.CharField(
        max_length=64,
        required=False,
        help_text="Give it to rename one. Otherwise its name tells which is meant.",
    )


def number_field(**kwargs: Any) -> serializers.FloatField:
    return serializers.FloatField(min_value=-1e100, max_value=1e100, **kwargs)


def name_field(**kwargs: Any) -> serializers.CharField:
    return serializers.CharField(max_length=NAME_LENGTH, **kwargs)


def text_field() -> serializers.CharField:
    return serializers.CharField(max_length=TEXT_LENGTH, required=False, allow_blank=True)


class MoveSerializer(serializers.Serializer[Any]):
    up = serializers.BooleanField(help_text="One place up, or else one down.")
