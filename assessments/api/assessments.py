"""Subjects' dated scores."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.methods.linear.measures import MeasuresForm, measures_of
from assessments.models import Assessment
from assessments.presenting.description import BY_NAME
from assessments.presenting.visibility import Viewer
from assessments.runs.guards import guards_of
from assessments.scoring import records
from assessments.scoring.bands import bands_of
from assessments.scoring.forms import BandsForm
from assessments.scoring.importer import MeasurementsImporter
from assessments.scoring.people import shown_in
from elicitation.api.base import Cell, Endpoint, as_grid, cleaned, name_field, number_field, only_known
from elicitation.api.uploads import UploadEndpoint
from elicitation.rules import limits
from elicitation.rules.limits import MEASURE
from elicitation.studies.access import get_membership
from elicitation.tables.measurements import date_problem
from elicitation.uploads.base import Importer


class AssessmentSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    subject = serializers.IntegerField(source="subject.number")
    name = serializers.CharField(source="subject.name")
    team = serializers.CharField(source="subject.team", allow_blank=True)
    date = serializers.DateField()
    run = serializers.IntegerField(source="run.number", help_text="The analysis that scored it.")
    score = serializers.FloatField()
    interval = serializers.ListField(child=serializers.FloatField(), allow_null=True)
    coverage = serializers.FloatField(help_text="Below 1, the score is provisional.")
    grade = serializers.CharField(allow_blank=True)
    critical = serializers.CharField(allow_blank=True)
    near = serializers.CharField(allow_blank=True, help_text="The other grades that the interval reaches.")
    adjusted = serializers.FloatField(allow_null=True, help_text="The score without the raters' leniency.")


class NewAssessmentSerializer(serializers.Serializer[Any]):
    subject = serializers.IntegerField()
    date = serializers.DateField()
    values = serializers.DictField(
        child=Cell(), help_text="By a factor's key, or for the complex index by response_time and the like."
    )
    correcting = serializers.BooleanField(default=False, help_text="Replace their assessment of that date.")


class SinceSerializer(serializers.Serializer[Any]):
    since = serializers.DateField(required=False)


class RescoredSerializer(serializers.Serializer[Any]):
    rescored = serializers.IntegerField()


class MeasureSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField(max_length=40, default="", allow_blank=True)
    worst = serializers.FloatField(min_value=-MEASURE, max_value=MEASURE)
    best = serializers.FloatField(min_value=-MEASURE, max_value=MEASURE)


class Assessments(Endpoint):
    serializer_class = AssessmentSerializer
    personal = "the assessments"

    @extend_schema(responses=AssessmentSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        membership = get_membership(self.request, study_id)
        study, viewer = membership.study, Viewer.of(membership)
        if not viewer.may_see(BY_NAME):
            raise PermissionDenied("You see teams, and not people. An analysis's tables have their figures.")
        held = (
            Assessment.objects.current().filter(subject__study=study)
            if viewer.in_full
            else shown_in(study, viewer)
        )
        rows = self.paginate_queryset(held.for_listing()) or []
        guards = guards_of(study, viewer, {row.run for row in rows})
        losses = dict(
            held.filter(pk__in=[row.pk for row in rows if row.critical]).values_list("pk", "losses")
        )
        for row in rows:
            row.critical = guards[row.run_id].critical(row.critical, losses.get(row.pk, ()))
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)

    @extend_schema(request=NewAssessmentSerializer, responses={201: AssessmentSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        study, given = self.study(), self.given(NewAssessmentSerializer)
        scorer, values = records.scorer_of(study), {}
        columns = {column.key: column for column in scorer.columns()}
        only_known(given["values"], columns, "values")
        problems = {"date": [problem]} if (problem := date_problem(given["date"])) else {}
        for key, column in columns.items():
            try:
                values[key] = column.read(given["values"].get(key) or "")
            except ValueError as cause:
                problems[f"values.{key}"] = [str(cause)]
        if problems := problems or {f"values.{key}": [cause] for key, cause in scorer.check(values)}:
            raise serializers.ValidationError(problems)
        entry = records.Entry(
            get_object_or_404(study.subjects, number=given["subject"]), given["date"], values
        )
        return self.one(records.enter(study, self.request.user, entry, correcting=given["correcting"]), 201)


class OneAssessment(Endpoint):
    serializer_class = AssessmentSerializer

    def delete(self, request: Request, study_id: int, assessment: int) -> Response:
        """One that was entered, with its earlier versions."""
        found = get_object_or_404(Assessment.objects.entered_in(self.study()), pk=assessment)
        records.delete(found, self.request.user)
        return Response(status=204)


class BandSerializer(serializers.Serializer[Any]):
    name = name_field()
    floor = number_field(required=False, allow_null=True, help_text="Where it starts. The last has none.")


class BandsSerializer(serializers.Serializer[Any]):
    bands = BandSerializer(many=True, max_length=limits.GRADES, help_text="From best to worst.")  # type: ignore[call-arg]


class Bands(Endpoint):
    serializer_class = BandsSerializer

    def get(self, request: Request, study_id: int) -> Response:
        own = bands_of(self.study())
        rows = zip(own.names, [*own.floors, None], strict=False)
        return self.one({"bands": [{"name": name, "floor": floor} for name, floor in rows]})

    def put(self, request: Request, study_id: int) -> Response:
        study = self.study()
        cleaned(form := BandsForm(as_grid(self.given()["bands"]), bands=bands_of(study)), "bands")
        study.set_up(bands=form.bands)
        return self.get(request, study_id)


class Rescore(Endpoint):
    serializer_class = RescoredSerializer

    @extend_schema(request=None, parameters=[SinceSerializer])
    def post(self, request: Request, study_id: int) -> Response:
        """Scores again those that an earlier model or set-up scored."""
        study, since = self.study(), SinceSerializer(data=request.query_params)
        since.is_valid(raise_exception=True)
        return self.one({"rescored": records.rescore(study, self.request.user, **since.validated_data)})


class Measure(Endpoint):
    serializer_class = MeasureSerializer

    def get(self, request: Request, study_id: int, key: str) -> Response:
        if not (found := measures_of(self.study()).get(key)):
            raise Http404
        return self.one(found)

    def put(self, request: Request, study_id: int, key: str) -> Response:
        """A linear model's factor needs its worst and best value before anyone can be assessed."""
        study = self.study()
        factor = get_object_or_404(study.factors, key=key)
        data = {f"{part}-{key}": value for part, value in self.given().items()}
        cleaned(form := MeasuresForm(data, factors={key: factor.name}, measures={}))
        with transaction.atomic():
            study.lock()
            study.set_up(measures=measures_of(study) | form.measures)
        return self.one(form.measures[key])


class UploadValues(UploadEndpoint):
    def importer(self) -> Importer:
        return MeasurementsImporter(records.scorer_of(self.study()))
