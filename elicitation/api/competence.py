"""What weighs the experts: the rubric of their profile, and calibration questions."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    Endpoint,
    as_grid,
    cleaned,
    key_field,
    key_of,
    name_field,
    number_field,
)
from elicitation.methods.calibration.estimates import KnownQuantity, calibration_questions
from elicitation.methods.calibration.views import CalibrationQuestionForm
from elicitation.models.studies import new_key
from elicitation.setup.competence.forms import RubricForm
from elicitation.studies.rubric import rubric_of, set_question


class OptionSerializer(serializers.Serializer[Any]):
    key = key_field()
    name = name_field()
    points = number_field()


class ProfileQuestionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(read_only=True)
    text = name_field()
    options = OptionSerializer(many=True, max_length=50)  # type: ignore[call-arg]


class Rubric(Endpoint):
    serializer_class = ProfileQuestionSerializer

    @extend_schema(responses=ProfileQuestionSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(rubric_of(self.study()))


class OneProfileQuestion(Endpoint):
    serializer_class = ProfileQuestionSerializer

    def put(self, request: Request, study_id: int, question: str) -> Response:
        study = self.study()
        if not (found := next((own for own in rubric_of(study) if own.key == question), None)):
            raise Http404
        data = as_grid((given := self.given())["options"], {own.key: own.name for own in found.options})
        data["text"] = given["text"]
        cleaned(form := RubricForm(data, question=found), "options")
        set_question(study, form.question)
        return self.one(form.question)


class QuantitySerializer(serializers.Serializer[Any]):
    key = key_field()
    text = serializers.CharField()
    unit = serializers.CharField(default="", allow_blank=True)
    true = number_field(required=False, allow_null=True, help_text="Null for something unknown.")
    is_log = serializers.BooleanField(default=False)


class CalibrationSerializer(serializers.Serializer[Any]):
    questions = QuantitySerializer(many=True, max_length=1_000)  # type: ignore[call-arg]


class Calibration(Endpoint):
    serializer_class = CalibrationSerializer

    def get(self, request: Request, study_id: int) -> Response:
        return self.one({"questions": calibration_questions(self.study())})

    def put(self, request: Request, study_id: int) -> Response:
        study, questions = self.study(), []
        known = {own.key: own.text for own in calibration_questions(study)}
        for at, given in enumerate(self.given()["questions"]):
            # An exponent leaves no doubt what the point in a number is.
            true = "" if given.get("true") is None else f"{given['true']:.16e}"
            values = cleaned(CalibrationQuestionForm(given | {"true": true}), f"questions.{at}")
            key = key_of(given | {"name": given["text"]}, known) or new_key()
            known.pop(key, None)
            questions.append(KnownQuantity(key, **values))
        study.set_up(calibration=questions)
        return self.one({"questions": questions})
