"""Rounds, and experts' responses."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.answering.responses import Skip, save_answers, submit
from elicitation.answering.standing import Standing
from elicitation.api.base import Body, Cell, Endpoint, as_form_data, cleaned, number_field, only_known
from elicitation.models import Expert, Round
from elicitation.questionnaires.base import kind_of, questions_of
from elicitation.registry import QUESTIONNAIRES
from elicitation.rounds import lifecycle
from elicitation.rounds.forms import ScheduleForm
from elicitation.rounds.progress import progress_of
from elicitation.rounds.workshops import RuleForm
from elicitation.rules.limits import TEXT_LENGTH
from elicitation.rules.refusals import Refusal
from elicitation.studies.methods import method_of


class RoundSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(read_only=True)
    kind = serializers.ChoiceField(list(QUESTIONNAIRES))
    state = serializers.ChoiceField(Round.State.values, read_only=True)
    settings = serializers.DictField(child=Cell(), required=False)
    opened_at = serializers.DateTimeField(read_only=True, allow_null=True)
    closed_at = serializers.DateTimeField(read_only=True, allow_null=True)
    deadline = serializers.DateTimeField(read_only=True, allow_null=True)
    remind_after_days = serializers.IntegerField(read_only=True, allow_null=True)
    consensus = serializers.FloatField(read_only=True, allow_null=True, help_text="Null for the usual rule.")


class ScheduleSerializer(serializers.Serializer[Any]):
    deadline = serializers.DateTimeField(allow_null=True)
    remind_after_days = serializers.IntegerField(allow_null=True)
    consensus = number_field(help_text="The widest interquartile range of a settled item. Only for a draft.")


class ProgressSerializer(serializers.Serializer[Any]):
    expert = serializers.IntegerField(source="expert.number")
    state = serializers.ChoiceField(["waiting", "started", "submitted", "declined"])
    answered = serializers.IntegerField()
    total = serializers.IntegerField()


class QuestionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    labels = serializers.ListField(child=serializers.CharField())
    hint = serializers.CharField(help_text="What an answer may be.")
    answer = serializers.ListField(child=Cell(), allow_null=True, help_text="Empty for “I can't judge this”.")
    comment = serializers.CharField(allow_blank=True)


class ResponseSerializer(serializers.Serializer[Any]):
    expert = serializers.IntegerField()
    submitted = serializers.BooleanField()
    questions = QuestionSerializer(many=True)


class AnswersSerializer(serializers.Serializer[Any]):
    answers = serializers.DictField(
        child=serializers.ListField(child=Cell(allow_null=False), max_length=3),
        required=False,
        help_text="By a question's key, the cells that a table would have, such as [8]."
        " Give none for “I can't judge this”.",
    )
    comments = serializers.DictField(
        child=serializers.CharField(max_length=TEXT_LENGTH, allow_blank=True), required=False
    )
    submit = serializers.BooleanField(required=False)


class RoundEndpoint(Endpoint):
    serializer_class: Any = RoundSerializer

    def round(self) -> Round:
        return get_object_or_404(self.study().rounds, number=self.kwargs["number"])


class Rounds(RoundEndpoint):
    @extend_schema(responses=RoundSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(self.study().rounds.defer("definition"))

    @transaction.atomic
    def post(self, request: Request, study_id: int) -> Response:
        """Gives the draft of this kind, which is made if there is none, with any settings changed."""
        study, given = self.study(), self.given()
        if given["kind"] not in method_of(study).kinds:
            raise Refusal("This study's method has no such round.")
        round_ = lifecycle.draft_round(study, given["kind"])
        data = as_form_data(
            kind_of(round_).default_settings() | round_.settings, given.get("settings", {}), "settings"
        )
        round_.settings = cleaned(kind_of(round_).settings_form(data))
        round_.save(update_fields=["settings"])
        return self.one(round_)


class OneRound(RoundEndpoint):
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return self.one(self.round())

    @extend_schema(request=ScheduleSerializer)
    def patch(self, request: Request, study_id: int, number: int) -> Response:
        round_, given = self.round(), self.given(ScheduleSerializer)
        changes = cleaned(ScheduleForm(given, round_=round_))
        if "consensus" in given:
            if not (round_.is_draft and kind_of(round_).distance):
                raise Refusal("A rule of consensus is for a draft whose answers lie on a scale.")
            changes |= cleaned(RuleForm(given))
        Round.objects.filter(pk=round_.pk).update(**{name: changes[name] for name in given})
        return self.one(self.round())

    def delete(self, request: Request, study_id: int, number: int) -> Response:
        """Discards a draft."""
        lifecycle.discard_draft(self.round())
        return Response(status=204)


class Open(RoundEndpoint):
    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """Freezes a draft's questions and mails the invitations, or reopens a closed round."""
        lifecycle.open_round(round_ := self.round(), self.request.user)
        return self.one(round_)


class Close(RoundEndpoint):
    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        lifecycle.close_round(round_ := self.round(), self.request.user)
        return self.one(round_)


class Responses(RoundEndpoint):
    serializer_class = ProgressSerializer

    @extend_schema(responses=ProgressSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        round_ = self.round()
        return self.many([] if round_.is_draft else progress_of(round_))


class OneResponse(RoundEndpoint):
    serializer_class = ResponseSerializer
    personal = "experts' answers in round %(number)d"

    def get(self, request: Request, study_id: int, number: int, expert: int) -> Response:
        return self.one(_response(*self._both(expert)))

    @extend_schema(request=AnswersSerializer)
    @transaction.atomic
    def patch(self, request: Request, study_id: int, number: int, expert: int) -> Response:
        """Enters answers for an expert while the round is open. They are marked as entered by you."""
        round_, found = self._both(expert)
        given, asks = self.given(AnswersSerializer), questions_of(round_)
        asked = {question.key: question for _labels, question in asks.asked(expert)}
        values, problems = {}, {}
        for field in ("answers", "comments"):
            only_known(given.get(field, {}), asked, field)
        for key, cells in given.get("answers", {}).items():
            try:
                if len(cells) not in (0, len(asks.cell_names)):
                    raise ValueError(f"give {', '.join(asks.cell_names)}")
                value = asks.from_cells(asked[key], cells) if cells else None
                values[key] = Skip.SKIP if value is None else value
            except ValueError as cause:
                problems[key] = [str(cause)]
        if problems:
            raise serializers.ValidationError({"answers": problems})
        save_answers(round_, found, values, given.get("comments"), by=self.request.user)
        if given.get("submit"):
            submit(round_, found, by=self.request.user)
        return self.one(_response(round_, found))

    def _both(self, expert: int) -> tuple[Round, Expert]:
        if (round_ := self.round()).is_draft:
            raise Refusal("This round is a draft. Open it first.")
        return round_, get_object_or_404(round_.study.experts, number=expert)


def _response(round_: Round, expert: Expert) -> Body:
    asks, questions = questions_of(round_), []
    standing = Standing(round_, expert.number, "", round_.responses.filter(expert=expert).first())
    for labels, question in asks.asked(expert.number):
        value, skipped, comment = standing.answers.get(question.key, (None, False, ""))
        answer = [] if skipped else None if value is None else asks.to_cells(question, value)
        questions.append(
            {
                "key": question.key,
                "labels": labels,
                "hint": asks.hint(question),
                "answer": answer,
                "comment": comment,
            }
        )
    return {"expert": expert.number, "submitted": standing.is_submitted, "questions": questions}
