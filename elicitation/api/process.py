"""Running a round: its schedule, mail and follow-up, and what is decided from it."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    name_field,
    only_known,
)
from elicitation.api.rounds import RoundEndpoint, RoundSerializer
from elicitation.models import Round
from elicitation.questionnaires.base import kind_of
from elicitation.questionnaires.submissions import comments_in
from elicitation.rounds import chasing, consensus, follow_ups, invitations, lifecycle
from elicitation.rules.labels import tidy
from elicitation.rules.refusals import Refusal
from elicitation.setup.shortlisting import stages
from elicitation.structures import fields_of


class SentSerializer(serializers.Serializer[Any]):
    sending = serializers.IntegerField()


class ReturnToDraft(RoundEndpoint):
    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """For a round that nobody has answered."""
        lifecycle.return_to_draft(round_ := self.round(), self.request.user)
        return self.one(round_)


class Invite(RoundEndpoint):
    serializer_class = SentSerializer

    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """Mails those whom no invitation has reached."""
        return self.one({"sending": invitations.invite_the_unreached(self.round())})


class Remind(RoundEndpoint):
    serializer_class = SentSerializer

    @extend_schema(request=None)
    def post(self, request: Request, study_id: int, number: int) -> Response:
        return self.one({"sending": chasing.remind(self.round(), self.request.user)})


class FollowUpSerializer(serializers.Serializer[Any]):
    only_unsettled = serializers.BooleanField(default=False)


class FollowUp(RoundEndpoint):
    @extend_schema(request=FollowUpSerializer, responses={201: RoundSerializer})
    def post(self, request: Request, study_id: int, number: int) -> Response:
        """Closes this round and opens the next, which shows every comment that is not withheld."""
        if (round_ := self.round()).is_draft or not kind_of(round_).can_follow_up:
            raise Refusal("This round cannot be followed up.")
        return self.one(lifecycle.follow_up(round_, self.request.user, **self.given(FollowUpSerializer)), 201)


class OpenedEndpoint(RoundEndpoint):
    kind = ""

    def round(self) -> Round:
        if (round_ := super().round()).is_draft or self.kind not in ("", round_.kind):
            raise Http404
        return round_


class ItemSpreadSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    question = serializers.CharField(source="label")
    count = serializers.IntegerField()
    median = serializers.CharField(allow_blank=True, help_text="Blank where the answers lie on no scale.")
    quartiles = serializers.ListField(child=serializers.CharField(allow_blank=True))
    iqr = serializers.FloatField(allow_null=True)
    is_settled = serializers.BooleanField()
    moved = serializers.FloatField(allow_null=True, help_text="The median, since the round before.")
    answers = serializers.SerializerMethodField(help_text="How many gave each.")

    def get_answers(self, spread: consensus.Spread) -> dict[str, int]:
        return {str(label): count for label, count in spread.bins}


class Consensus(OpenedEndpoint):
    serializer_class = ItemSpreadSerializer

    @extend_schema(responses=ItemSpreadSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        """Each item's spread. Grades of people have none."""
        return self.many(consensus.items_of(self.round()))


class CommentSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    expert = serializers.IntegerField()
    question = serializers.CharField()
    comment = serializers.CharField()
    is_withheld = serializers.BooleanField()


class ShownCommentsSerializer(serializers.Serializer[Any]):
    shown = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=2**62),
        help_text="By id. All others are withheld.",
    )


class Comments(OpenedEndpoint):
    serializer_class = CommentSerializer
    personal = "experts' comments in round %(number)d"

    @extend_schema(responses=CommentSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return self.many(
            [
                {**vars(answer), "expert": answer.response.expert.number, "question": question}
                for answer, question in comments_in(self.round())
            ]
        )

    @extend_schema(request=ShownCommentsSerializer, responses={204: None})
    def put(self, request: Request, study_id: int, number: int) -> Response:
        """Chooses those that a follow-up and the report show."""
        follow_ups.withhold(self.round(), self.request.user, self.given(ShownCommentsSerializer)["shown"])
        return Response(status=204)


class ProposalSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    text = serializers.CharField()
    is_decided = serializers.BooleanField()


class DecisionSerializer(serializers.Serializer[Any]):
    keys = serializers.ListField(child=serializers.CharField(), allow_empty=False)
    accept = serializers.BooleanField(default=True)
    name = name_field(default="", allow_blank=True, help_text="Merges them into a factor of this name.")


class Proposals(OpenedEndpoint):
    serializer_class, kind = ProposalSerializer, "proposals"

    @extend_schema(responses=ProposalSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return self.many(stages.proposals_of(self.round()))

    @extend_schema(request=DecisionSerializer, responses={204: None})
    def post(self, request: Request, study_id: int, number: int) -> Response:
        round_, given = self.round(), self.given(DecisionSerializer)
        known = {own.key: own for own in stages.proposals_of(round_)}
        only_known(dict.fromkeys(given["keys"]), known, "keys")
        chosen = [known[key] for key in dict.fromkeys(given["keys"])]
        if given["accept"]:
            stages.accept(round_, self.request.user, chosen, tidy(given["name"]))
        else:
            stages.dismiss(round_, self.request.user, chosen)
        return Response(status=204)


class CandidateSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    name = serializers.CharField()
    ticks = serializers.IntegerField()


class KeptSerializer(serializers.Serializer[Any]):
    keep = serializers.ListField(child=serializers.CharField(), help_text="By key. The other factors go.")


class Shortlist(OpenedEndpoint):
    serializer_class, kind = CandidateSerializer, "shortlist"

    @extend_schema(responses=CandidateSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        rows, _voters = stages.ticks_of(self.round())
        return self.many([fields_of(factor) | {"ticks": ticks} for factor, ticks in rows])

    @extend_schema(request=KeptSerializer, responses={204: None})
    def post(self, request: Request, study_id: int, number: int) -> Response:
        round_, kept = self.round(), self.given(KeptSerializer)["keep"]
        only_known(dict.fromkeys(kept), [factor.key for factor, _ticks in stages.ticks_of(round_)[0]], "keep")
        stages.keep_only(round_, self.request.user, kept)
        return Response(status=204)
