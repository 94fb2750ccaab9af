"""Uploading a table, with the readers and the choices of the pages."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, FileSerializer, cleaned
from elicitation.api.rounds import RoundEndpoint
from elicitation.methods.fuzzy.counts import counts_importer
from elicitation.methods.tasks.uploads import TasksImporter
from elicitation.models import Upload
from elicitation.rules.refusals import Refusal
from elicitation.uploads.answers import importer_of
from elicitation.uploads.base import Importer
from elicitation.uploads.factors import FactorsImporter
from elicitation.uploads.forms import UploadForm, choices_in
from elicitation.uploads.people import ExpertsImporter, SubjectsImporter
from elicitation.uploads.preview import read_upload


class NewUploadSerializer(FileSerializer):
    preview = serializers.BooleanField(default=False, help_text="Says how it is read, and saves nothing.")
    choice = serializers.ListField(
        child=serializers.CharField(max_length=500),
        default=list,
        help_text="How to read it, such as sheet=Marks, experts-in=rows, or column-3=Left out.",
    )


class ReadPartSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    role = serializers.CharField(source="role.name", allow_blank=True)
    reason = serializers.CharField(source="role.reason", allow_blank=True)


class ReadColumnSerializer(ReadPartSerializer):
    title = serializers.CharField(allow_blank=True)


class UploadSerializer(serializers.Serializer[Any]):
    is_saved = serializers.BooleanField()
    summary = serializers.CharField()
    notices = serializers.ListField(child=serializers.CharField(), help_text="What was left out or assumed.")
    columns = ReadColumnSerializer(source="sample.columns", many=True)
    rows = ReadPartSerializer(source="sample.rows", many=True, help_text="The first, the last and odd ones.")
    understood = serializers.ListField(
        source="rows",
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="A header, and at most 1,000 rows.",
    )


class UploadEndpoint(Endpoint):
    """Its subclasses' names begin with Upload, so that the study is locked only while it is saved."""

    serializer_class, parser_classes = UploadSerializer, [MultiPartParser]

    def importer(self) -> Importer:
        raise NotImplementedError

    @extend_schema(request=NewUploadSerializer)
    def post(self, request: Request, **_path: int) -> Response:
        """Saves all or nothing. A table that can be read in several ways is refused, naming the choice."""
        importer, given = self.importer(), self.given(NewUploadSerializer)
        chosen = dict(pair.partition("=")[::2] for pair in given["choice"])
        # A page passes over what makes no sense, and shows that it did. Nobody would notice here.
        if senseless := [
            name for name, value in chosen.items() if choices_in({name: value}) == choices_in({})
        ]:
            raise serializers.ValidationError(
                {"choice": {name: ["This choice, or its value, is not known."] for name in senseless}}
            )
        cleaned(form := UploadForm({}, request.FILES))
        upload = Upload.keep(importer.study, self.request.user, form.name, form.content)
        try:
            preview = read_upload(importer, upload, choices_in(chosen), saving=not given["preview"])
        finally:
            upload.delete()
        if asked := preview.asked:
            ways = "; ".join(f"{asked.option}={value} ({label})" for value, label in asked.choices.items())
            raise serializers.ValidationError({"choice": {asked.option: [f"{asked.question} Send {ways}."]}})
        if preview.problems:
            raise Refusal("\n".join(preview.problems))
        return self.one(preview)


class UploadExperts(UploadEndpoint):
    def importer(self) -> Importer:
        return ExpertsImporter(self.study())


class UploadFactors(UploadEndpoint):
    def importer(self) -> Importer:
        return FactorsImporter(self.study())


class UploadSubjects(UploadEndpoint):
    def importer(self) -> Importer:
        return SubjectsImporter(self.study())


class UploadTasks(UploadEndpoint):
    def importer(self) -> Importer:
        return TasksImporter(self.study())


class UploadAnswers(UploadEndpoint, RoundEndpoint):
    def importer(self) -> Importer:
        return importer_of(self.round())


class UploadCounts(UploadEndpoint, RoundEndpoint):
    def importer(self) -> Importer:
        return counts_importer(self.round())
