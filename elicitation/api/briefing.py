"""What the experts read beside the questions: letters, translations and files."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    AnyAccepted,
    Body,
    Endpoint,
    FileSerializer,
    cleaned,
    only_known,
    text_field,
)
from elicitation.models import Study
from elicitation.models.attachments import Attachment
from elicitation.setup.panel.forms import LettersForm
from elicitation.setup.panel.languages import LanguageForm, texts_of
from elicitation.studies import attachments, languages


class LettersSerializer(serializers.Serializer[Any]):
    invitation_text = text_field()
    consent_text = serializers.CharField(required=False, allow_blank=True)
    language = serializers.CharField(
        required=False,
        allow_blank=True,
        help_text=f"{', '.join(languages.LANGUAGE_NAMES)}, or blank to follow each expert's browser.",
    )


class Letters(Endpoint):
    serializer_class = LettersSerializer

    def get(self, request: Request, study_id: int) -> Response:
        return self.one(self._now())

    def patch(self, request: Request, study_id: int) -> Response:
        data = self._now() | self.given()
        Study.objects.filter(pk=study_id).update(**cleaned(LettersForm(data)))
        self.study().set_up(**cleaned(LanguageForm(data)))
        return self.one(self._now())

    def _now(self) -> Body:
        study = self.study()
        letters = {name: getattr(study, name) for name in LettersForm.base_fields}
        return letters | {"language": study.setup.get("language", "")}


class TranslationsSerializer(serializers.Serializer[Any]):
    translations = serializers.DictField(
        child=serializers.CharField(max_length=10_000, allow_blank=True),
        help_text="By the study's own text. A blank takes one away, and those left out stay.",
    )


class Translations(Endpoint):
    serializer_class = TranslationsSerializer

    def get(self, request: Request, study_id: int, language: str) -> Response:
        return self.one({"translations": self._now(language)})

    def put(self, request: Request, study_id: int, language: str) -> Response:
        known = self._now(language)
        only_known(given := self.given()["translations"], known, "translations")
        languages.save_translations(self.study(), language, given)
        return self.get(request, study_id, language)

    def _now(self, language: str) -> dict[str, str]:
        study = self.study()
        if language not in languages.LANGUAGE_NAMES:
            raise Http404
        return dict.fromkeys(texts_of(study), "") | languages.translations_of(study, language)


class AttachmentSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    name = serializers.CharField()
    use = serializers.CharField()


class NewAttachmentSerializer(FileSerializer):
    use = serializers.ChoiceField(
        Attachment.Use.values, default="briefing", help_text="A logo goes on the report."
    )


class Files(Endpoint):
    serializer_class, parser_classes = AttachmentSerializer, [MultiPartParser]

    @extend_schema(responses=AttachmentSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(self.study().attachments.defer("content").order_by("pk"))

    @extend_schema(request=NewAttachmentSerializer, responses={201: AttachmentSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        study, given = self.study(), self.given(NewAttachmentSerializer)
        file = given["file"]
        return self.one(
            attachments.attach(study, self.request.user, file.name, file.read(), given["use"]), 201
        )


class OneFile(Endpoint):
    serializer_class, content_negotiation_class = AttachmentSerializer, AnyAccepted

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, study_id: int, file: str) -> HttpResponse:
        return attachments.served(get_object_or_404(self.study().attachments, key=file))

    def delete(self, request: Request, study_id: int, file: str) -> Response:
        attachments.detach(get_object_or_404(self.study().attachments, key=file), self.request.user)
        return Response(status=204)
