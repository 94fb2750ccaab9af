"""What is being done about findings. Managers may write these too."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.actions import records
from assessments.actions.access import get_actor, visible_actions
from assessments.actions.effects import VERDICTS
from assessments.actions.entries import Entry, entries
from assessments.actions.forms import ActionForm, NewActionForm
from assessments.actions.targets import Targets
from assessments.models import Action
from assessments.presenting.visibility import Viewer
from assessments.runs.publishing import current_publications
from assessments.scoring.people import get_subject
from elicitation.api.base import Endpoint, cleaned, name_field, text_field
from elicitation.models import Membership


class NoteSerializer(serializers.Serializer[Any]):
    by = serializers.CharField()
    at = serializers.DateTimeField()
    text = serializers.CharField()


class EffectSerializer(serializers.Serializer[Any]):
    measure = serializers.CharField()
    before = serializers.FloatField()
    before_on = serializers.DateField()
    after = serializers.FloatField(allow_null=True)
    after_on = serializers.DateField(allow_null=True)
    verdict = serializers.CharField(help_text=f"One of: waiting, {', '.join(VERDICTS.values())}.")
    said = serializers.CharField(help_text="All of it in sentences. No cause is claimed.")


class ActionSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(source="action.number")
    title = serializers.CharField()
    about = serializers.CharField(source="action.about", help_text="The key of a factor, task or PSF.")
    about_name = serializers.CharField(source="action.about_name")
    team = serializers.CharField(source="action.team")
    subject = serializers.IntegerField(source="action.subject.number", allow_null=True)
    owner = serializers.IntegerField(source="action.owner_id", help_text="A member's id.")
    owner_name = serializers.CharField(source="action.owner.name")
    due = serializers.DateField(source="action.due")
    state = serializers.CharField(source="action.state")
    is_overdue = serializers.BooleanField(source="action.is_overdue")
    created_at = serializers.DateTimeField(source="action.created_at")
    notes = NoteSerializer(many=True)
    effect = EffectSerializer(allow_null=True)


class ActionChangeSerializer(serializers.Serializer[Any]):
    title = name_field()
    owner = serializers.IntegerField(required=False, help_text="A member's id. By default, your own.")
    due = serializers.DateField()
    state = serializers.CharField(required=False, help_text=f"One of: {', '.join(Action.State.values)}.")
    note = text_field()


class NewActionSerializer(ActionChangeSerializer):
    state = None  # type: ignore[assignment]
    run = serializers.IntegerField(required=False, help_text="By default, the study's main published result.")
    about = serializers.CharField(required=False, allow_blank=True, help_text="A key or a name.")
    team = serializers.CharField(required=False, allow_blank=True)
    subject = serializers.IntegerField(required=False, allow_null=True)


class Actions(Endpoint):
    serializer_class = ActionSerializer
    personal = "the actions"

    @extend_schema(responses=ActionSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        membership = get_actor(self.request, study_id)
        rows = self.paginate_queryset(visible_actions(membership.study, Viewer.of(membership))) or []
        return self.get_paginated_response(self.get_serializer(entries(membership, rows), many=True).data)

    @extend_schema(request=NewActionSerializer, responses={201: ActionSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        membership = get_actor(self.request, study_id)
        given = {"owner": membership.user_id, **self.given(NewActionSerializer)}
        targets, about = Targets.of(membership, given.get("run")), given.get("about", "")
        if (
            "run" in given
            and not current_publications().filter(study=study_id, run__number=given["run"]).exists()
        ):
            raise serializers.ValidationError({"run": ["No published analysis has this number."]})
        subject = None if given.get("subject") is None else get_subject(membership, given["subject"])
        given["about"] = targets.key_of(about) or about
        form = NewActionForm(given, membership=membership, targets=targets, is_personal=bool(subject))
        if given.get("team") and "team" not in form.fields:
            raise serializers.ValidationError({"team": ["This action cannot be for a team."]})
        action = records.add_action(membership, targets, subject, cleaned(form))
        return self.one(entries(membership, [action])[0], 201)


class OneAction(Endpoint):
    serializer_class = ActionSerializer
    personal = "the actions"

    def get(self, request: Request, study_id: int, action: int) -> Response:
        return self.one(self._entry(get_actor(self.request, study_id), action))

    @extend_schema(request=ActionChangeSerializer)
    def patch(self, request: Request, study_id: int, action: int) -> Response:
        """A `note` is added to those before it."""
        entry = self._entry(membership := get_actor(self.request, study_id), action)
        given, now = self.given(ActionChangeSerializer), entry.initial
        form = ActionForm(now | given, membership=membership, initial=now)
        form.fields = {name: field for name, field in form.fields.items() if name in given}
        values = cleaned(form)
        records.change_action(membership, action, {name: values[name] for name in form.changed_data})
        return self.one(self._entry(membership, action))

    def _entry(self, membership: Membership, number: int) -> Entry:
        found = get_object_or_404(visible_actions(membership.study, Viewer.of(membership)), number=number)
        return entries(membership, [found])[0]
