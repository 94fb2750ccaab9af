"""Questions put to a mission's finished run. Nothing is stored."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.methods.mission.analysis import mission_reading
from assessments.methods.mission.diagnosis import evidence_of, levels_of
from assessments.methods.mission.result import gains, step_warnings
from elicitation.api.base import Endpoint, name_field
from elicitation.rules.refusals import Refusal
from hra_core import InputError, diagnose
from hra_core.network import Network


class SeenLevelSerializer(serializers.Serializer[Any]):
    phase = name_field()
    psf = name_field()
    level = name_field()


class HeldLevelSerializer(SeenLevelSerializer):
    phase = name_field(required=False, help_text="By default, every phase.")


class HeldLevelsSerializer(serializers.Serializer[Any]):
    levels = HeldLevelSerializer(many=True, help_text="A later one overrides an earlier one.")


class PsfGainSerializer(serializers.Serializer[Any]):
    psf = serializers.CharField()
    level = serializers.CharField()
    failure = serializers.FloatField()


class WhatIfSerializer(serializers.Serializer[Any]):
    failure = serializers.FloatField(help_text="Of the whole mission.")
    phase_failure = serializers.DictField(child=serializers.FloatField())
    if_best = PsfGainSerializer(many=True, help_text="With one PSF at its best level too.")
    warnings = serializers.ListField(child=serializers.CharField())


class WhatIf(Endpoint):
    serializer_class = WhatIfSerializer

    @extend_schema(request=HeldLevelsSerializer)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """The mission with PSFs held at a level."""
        _reading, mission = mission_reading(self.request, study_id, number)
        names = [phase.name for phase in mission.phases]
        fixed = {
            (phase, held["psf"]): held["level"]
            for held in self.given(HeldLevelsSerializer)["levels"]
            for phase in ([held["phase"]] if "phase" in held else names)
        }
        try:
            network = Network(mission.with_levels(fixed))
        except InputError as error:
            raise Refusal(str(error)) from None
        solved = network.solve()
        failure = float(solved.mission_failure[-1])
        return self.one(
            {
                "failure": failure,
                "phase_failure": dict(zip(names, solved.stage_failure[:, -1], strict=True)),
                "if_best": gains(mission, failure, list(map(float, network.failure_if_best()))),
                "warnings": step_warnings(mission, network.mission),
            }
        )


class SeenStageSerializer(serializers.Serializer[Any]):
    phase = name_field()
    stage = name_field(required=False, help_text="By default the last, whose failure is the phase's.")
    failed = serializers.BooleanField(default=True)


class EvidenceSerializer(serializers.Serializer[Any]):
    stages = SeenStageSerializer(many=True, default=list, help_text="If none failed, some phase did.")
    levels = SeenLevelSerializer(many=True, default=list)


class DiagnosedLevelSerializer(SeenLevelSerializer):
    prior = serializers.FloatField()
    posterior = serializers.FloatField()


class DiagnosisSerializer(serializers.Serializer[Any]):
    probability = serializers.FloatField(help_text="How likely all that is known was beforehand.")
    levels = DiagnosedLevelSerializer(many=True)


class Diagnosis(Endpoint):
    serializer_class = DiagnosisSerializer

    @extend_schema(request=EvidenceSerializer)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """How likely each PSF's level was, given a failure and whatever else is known."""
        _reading, mission = mission_reading(self.request, study_id, number)
        given = self.given(EvidenceSerializer)
        stages = {((s["phase"], s.get("stage", mission.stages[-1])), s["failed"]) for s in given["stages"]}
        levels = {((seen["phase"], seen["psf"]), seen["level"]) for seen in given["levels"]}
        try:
            evidence = evidence_of(stages, levels, is_located=any(failed for _where, failed in stages))
            result = diagnose(mission, evidence)
        except InputError as error:
            raise Refusal(str(error)) from None
        rows = [row for rows in levels_of(mission, evidence, result).values() for row in rows]
        return self.one({"probability": result.probability, "levels": rows})
