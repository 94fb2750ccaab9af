"""Runs, and publishing them."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.utils.functional import SimpleLazyObject
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api.schema import COMPONENTS
from assessments.models import Run
from assessments.presenting.description import ANALYSTS
from assessments.presenting.findings import Finding
from assessments.presenting.sheets import sheets_of
from assessments.runs.access import get_reading, reading_for
from assessments.runs.analysis import analyses_of, analysis_of
from assessments.runs.execution import retry_run, start_run
from assessments.runs.forms import PublishForm, RoundForm
from assessments.runs.publishing import current_publications, publish, withdraw
from elicitation.api.base import Body, Cell, Endpoint, as_form_data, cleaned
from elicitation.registry import ANALYSES
from elicitation.rules.limits import TEXT_LENGTH
from elicitation.rules.refusals import Refusal
from elicitation.structures import dump
from elicitation.studies.access import get_membership


class FindingSerializer(serializers.Serializer[Any]):
    sentence = serializers.CharField(allow_blank=True)
    warnings = serializers.ListField(child=serializers.CharField())
    firmness = serializers.CharField(allow_blank=True)
    doubt = serializers.CharField(allow_blank=True, help_text="If this is set, publishing needs a reason.")

    def get_attribute(self, instance: Run) -> Finding:
        return reading_for(self.context["membership"], instance).finding


class RunSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    kind = serializers.CharField()
    round = serializers.IntegerField(source="round.number", allow_null=True)
    state = serializers.ChoiceField(Run.State.values)
    error = serializers.CharField(allow_blank=True)
    created_at = serializers.DateTimeField()
    options = serializers.DictField(child=Cell())
    seed = serializers.IntegerField()
    code_version = serializers.CharField(allow_blank=True)
    revision = serializers.IntegerField(help_text="Of the method that computed it.")
    corrected = serializers.CharField(
        allow_blank=True, help_text="What has been corrected in that method since."
    )
    published = serializers.SerializerMethodField()
    finding = FindingSerializer()

    def get_published(self, run: Run) -> bool:
        return any(publication.ended_at is None for publication in run.publications.all())


class TableSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    header = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=Cell()))


class NewRunSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(list(ANALYSES))
    round = serializers.IntegerField(required=False, help_text="By default the latest of that kind.")
    options = serializers.DictField(child=Cell(), required=False, help_text="Any run lists its options.")


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=TEXT_LENGTH, required=False, allow_blank=True)


class RunEndpoint(Endpoint):
    serializer_class: Any = RunSerializer

    def get_serializer_context(self) -> Body:
        """The schema asks too, with no study."""
        membership = SimpleLazyObject(lambda: get_membership(self.request, self.kwargs["study_id"]))
        return {**super().get_serializer_context(), "membership": membership}

    def run(self) -> Run:
        return get_object_or_404(self.study().runs.light(), number=self.kwargs["number"])


class Runs(RunEndpoint):
    @extend_schema(responses=RunSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        """A manager gets those that are published."""
        membership = get_membership(self.request, study_id)
        runs = membership.study.runs.select_related("round").prefetch_related("publications")
        runs = runs if membership.is_analyst else runs.filter(pk__in=current_publications().values("run"))
        return self.many(runs.light().defer("round__definition"))

    @extend_schema(request=NewRunSerializer, responses={202: RunSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        """Queues an analysis. Ask for it again until its state is done or failed."""
        study, given = self.study(), self.given(NewRunSerializer)
        if not (analysis := analyses_of(study).get(kind := given["kind"])):
            raise Refusal("This study's method has no such analysis.")
        latest = study.rounds.filter(kind=kind).opened().values_list("number", flat=True).last()
        which = RoundForm({"round": given.get("round", latest)}, study=study, kind=kind)
        data = as_form_data(analysis.form(None, study).defaults(), given.get("options", {}), "options")
        round_, options = cleaned(which).get("round"), cleaned(analysis.form(data, study))
        return self.one(start_run(study, kind, round_, self.request.user, options), 202)


class OneRun(RunEndpoint):
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return self.one(get_reading(self.request, study_id, number).run)


class Tables(RunEndpoint):
    serializer_class = TableSerializer
    personal = "the tables of analysis %(number)d"

    @extend_schema(responses=TableSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        """The result at full precision, as in its workbook. A manager gets no table of experts."""
        reading = get_reading(self.request, study_id, number)
        return self.many(
            sheets_of(reading.description.sections) if reading.run.state == Run.State.DONE else []
        )


class Result(RunEndpoint):
    personal = "the result of analysis %(number)d"

    @extend_schema(responses={200: {"$ref": f"{COMPONENTS}RunResult"}})
    def get(self, request: Request, study_id: int, number: int) -> Response:
        """All that a finished analysis stored. It has experts' own figures, so it is for analysts."""
        reading = get_reading(self.request, study_id, number)
        if not reading.viewer.may_see(ANALYSTS):
            raise PermissionDenied(
                "The whole result is for analysts. Its tables have what a manager may read."
            )
        run = reading.run
        result = reading.outcome(analysis_of(run.kind)).result
        return Response({"kind": run.kind, "revision": run.revision, "result": dump(result)})


class Publish(RunEndpoint):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        run = self.run()
        publish(
            run,
            self.request.user,
            cleaned(PublishForm(self.given(ReasonSerializer), doubt=run.finding.doubt))["reason"],
        )
        return self.one(run)


class Withdraw(RunEndpoint):
    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        withdraw(run := self.run(), self.request.user)
        return self.one(run)


class Retry(RunEndpoint):
    @extend_schema(request=None, responses={202: RunSerializer})
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """A new run of the same answers, by the method as it is today."""
        return self.one(retry_run(self.run(), self.request.user), 202)
