"""How a caller of the API is known, and how it is refused."""

import json
from collections.abc import Iterator
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.accounts.tokens import owner_of
from elicitation.models import User
from elicitation.rules.refusals import Refusal

PROBLEMS = {
    "400": "The request is invalid, or the rules forbid it.",
    "401": "The token is missing or revoked.",
    "403": "A manager may not do this, or the study is archived.",
    "404": "It does not exist, or you are not a member of the study.",
    "415": "The body is not JSON.",
    "429": "Too many requests. Wait as long as Retry-After says.",
}


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if not (user := owner_of(secret.strip())):
            raise exceptions.AuthenticationFailed(_("This token is not known. It may have been revoked."))
        return user, None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class, name = TokenAuthentication, "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class TextOnlyParser(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        """JSON can spell half a character, which can be neither stored nor quoted in a reply."""
        try:
            json.dumps(data := super().parse(*args, **kwargs), ensure_ascii=False).encode()
        except (UnicodeError, RecursionError):
            raise exceptions.ParseError(
                _("The body holds a broken character, or is nested too deeply.")
            ) from None
        return data


def as_problem(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every refusal is a `detail` in words, and invalid input also has `fields`."""
    from rest_framework.views import exception_handler  # That module loads this one.

    if isinstance(error, Refusal | RequestDataTooBig):
        return Response({"detail": str(error)}, 400)
    if isinstance(error, exceptions.ValidationError):
        fields = dict(_flattened(error.detail, ""))
        return Response(
            {"detail": " ".join(f"{name}: {said}" for name, said in fields.items()), "fields": fields}, 400
        )
    return exception_handler(Http404() if isinstance(error, Http404) else error, context)


@csrf_exempt
@login_not_required
def not_found(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"detail": _("There is no such route. See /api/docs/.")}, status=404)


def document_problems(result: dict[str, Any], **_others: Any) -> dict[str, Any]:
    text = {"type": "string"}
    properties = {"detail": text, "fields": {"type": "object", "additionalProperties": text}}
    result["components"]["schemas"]["Problem"] = {
        "type": "object",
        "properties": properties,
        "required": ["detail"],
    }
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"] |= {
                code: {"description": words, "content": content} for code, words in PROBLEMS.items()
            }
    return result


def _flattened(detail: Any, place: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, list) and detail and all(isinstance(said, str) for said in detail):
        yield place or "body", " ".join(detail)
    elif isinstance(detail, dict | list):
        for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
            yield from _flattened(inner, f"{place}.{key}".lstrip("."))
    else:
        yield place or "body", str(detail)
