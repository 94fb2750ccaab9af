"""A study's history, which can only be read."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import Endpoint, cleaned
from elicitation.setup.study.history import HistoryForm
from elicitation.studies.history import TOPICS, lines


class LineSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    who = serializers.CharField()
    action = serializers.CharField()
    what = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class History(Endpoint):
    serializer_class = LineSerializer

    @extend_schema(
        responses=LineSerializer(many=True), parameters=[OpenApiParameter("topic", enum=list(TOPICS))]
    )
    def get(self, request: Request, study_id: int) -> Response:
        """Newest first."""
        cleaned(form := HistoryForm(request.query_params, study=self.study()))
        page = list(lines(form.study, self.paginate_queryset(form.entries()) or []))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)
