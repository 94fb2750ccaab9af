"""How one phase or task depends on the one before."""

from typing import Any

from rest_framework import serializers

from elicitation.api.base import (
    Body,
    text_field,
)
from elicitation.structures import fields_of
from elicitation.studies.dependence import DEPENDENCE_NAMES, Link, dependence_of


class DependenceSerializer(serializers.Serializer[Any]):
    same_crew = serializers.BooleanField()
    close_in_time = serializers.BooleanField()
    same_place = serializers.BooleanField()
    added_cues = serializers.BooleanField()
    override = serializers.CharField(required=False, allow_blank=True, help_text=", ".join(DEPENDENCE_NAMES))
    reason = text_field()
    level = serializers.CharField(read_only=True, help_text="What the answers propose, or the override.")


def shown_link(link: Link | None, least: str = "zero") -> Body | None:
    if not link:
        return None
    return {
        **fields_of(link.answers),
        "override": link.override,
        "reason": link.reason,
        "level": dependence_of(link, least),
    }
