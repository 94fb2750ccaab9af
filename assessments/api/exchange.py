"""Reports, bundles and personal data."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api.runs import RunEndpoint
from assessments.exchange.bundles import views as bundles
from assessments.exchange.bundles.importing import import_bundle
from assessments.exchange.personal import erasure
from assessments.exchange.personal import views as personal
from assessments.methods.mission.network import xdsl
from assessments.methods.tasks.urls import events
from assessments.models import Review
from assessments.reports import details, reviews
from assessments.reports.downloads import downloads
from elicitation.api.base import (
    Endpoint,
    FileSerializer,
    cleaned,
    file_of,
    name_field,
    text_field,
)
from elicitation.api.studies import StudySerializer
from elicitation.structures import fields_of
from elicitation.studies.access import require_creator

NAMES = " Add ?names=yes for people's names."
BundleFile = file_of(bundles.export, "BundleFile", "The study as a bundle." + NAMES)
ReportFile = file_of(downloads, "ReportFile", "The Word report." + NAMES, file="report")
WorkbookFile = file_of(downloads, "WorkbookFile", "Every table, as a workbook." + NAMES, file="tables")
EventsFile = file_of(events, "EventsFile", "Tasks as basic events for a risk model, as csv or xml.")
NetworkFile = file_of(xdsl, "NetworkFile", "A mission's network, for genie or pyagrum.")
ExpertData = file_of(personal.export, "ExpertData", "All that the study holds on them.", is_json=True)
SubjectData = file_of(personal.export, "SubjectData", "All that the study holds on them.", is_json=True)


class Import(Endpoint):
    serializer_class, parser_classes = StudySerializer, [MultiPartParser]

    @extend_schema(request=FileSerializer, responses={201: StudySerializer})
    def post(self, request: Request) -> Response:
        """A bundle becomes a new study."""
        require_creator(self.request)
        return self.one(import_bundle(self.given(FileSerializer)["file"].read(), self.request.user), 201)


class MentionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    where = serializers.CharField()
    is_likely = serializers.BooleanField()


class ErasureSerializer(serializers.Serializer[Any]):
    mentions = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Their keys. By default, the likely ones."
    )


class Erase(Endpoint):
    serializer_class = MentionSerializer
    personal = "the mentions of a person"

    @extend_schema(responses=MentionSerializer(many=True))
    def get(self, request: Request, study_id: int, **who: int) -> Response:
        """Where other text may mention them."""
        found = erasure.mentions_of(personal.get_person(self.request, study_id, **who))
        return self.many(
            [{"key": own.key, "is_likely": own.is_likely, "where": where} for own, where in found]
        )

    @extend_schema(request=ErasureSerializer, responses={204: None})
    def post(self, request: Request, study_id: int, **who: int) -> Response:
        person = personal.get_person(self.request, study_id, **who)
        personal.erase_for(person, self.request.user, self.given(ErasureSerializer).get("mentions"))
        return Response(status=204)


class EraseSubject(Erase):
    pass


class ReportDetailsSerializer(serializers.Serializer[Any]):
    organisation = name_field(allow_blank=True)
    document = name_field(allow_blank=True)
    revision = name_field(allow_blank=True)
    scope = text_field()
    assumptions = text_field()
    selection = text_field()


class ReportDetails(Endpoint):
    serializer_class = ReportDetailsSerializer

    def get(self, request: Request, study_id: int) -> Response:
        return self.one(details.details_of(self.study()))

    def patch(self, request: Request, study_id: int) -> Response:
        study = self.study()
        data = {**fields_of(details.details_of(study)), "purpose": study.purpose, **self.given()}
        details.save_details(study, self.request.user, cleaned(details.DetailsForm(data)))
        return self.one(details.details_of(study))


class ReviewSerializer(serializers.Serializer[Any]):
    role = serializers.ChoiceField(Review.Role.values)
    by = serializers.CharField(source="by.name", read_only=True)
    at = serializers.DateTimeField(read_only=True)
    note = text_field()


class Reviews(RunEndpoint):
    serializer_class = ReviewSerializer

    @extend_schema(responses=ReviewSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return self.many(self.run().reviews.select_related("by"))

    @extend_schema(responses={201: ReviewSerializer})
    def post(self, request: Request, study_id: int, number: int) -> Response:
        run = self.run()
        return self.one(
            reviews.add_review(run, self.request.user, **cleaned(reviews.ReviewForm(self.given()))), 201
        )
