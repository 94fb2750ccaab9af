"""A complex index's typed weights, workplaces and sensitive criteria."""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    Endpoint,
    as_grid,
    cleaned,
    key_field,
    name_field,
    number_field,
    only_known,
)
from elicitation.methods.index.criteria import KEYS, typed_weights, workplaces_of
from elicitation.methods.index.views import SensitiveForm, WeightsForm, WorkplacesForm
from elicitation.rules import limits
from elicitation.structures import by
from elicitation.studies.sensitive import marked_apart


class WorkplaceSerializer(serializers.Serializer[Any]):
    key = key_field()
    name = name_field()


class CriteriaSerializer(serializers.Serializer[Any]):
    weights = serializers.DictField(
        child=number_field(),
        required=False,
        allow_null=True,
        help_text=f"By {', '.join(KEYS)}. Null leaves them to the panel.",
    )
    workplaces = WorkplaceSerializer(many=True, required=False, max_length=limits.WORKPLACES)  # type: ignore[call-arg]
    sensitive = serializers.ListField(child=serializers.CharField(), required=False)


class Criteria(Endpoint):
    serializer_class = CriteriaSerializer

    def get(self, request: Request, study_id: int) -> Response:
        typed = typed_weights(study := self.study())
        return self.one(
            {
                "weights": typed and by(KEYS, typed),
                "workplaces": workplaces_of(study),
                "sensitive": marked_apart(study),
            }
        )

    def put(self, request: Request, study_id: int) -> Response:
        """What is left out stays as it is."""
        study, given = self.study(), self.given()
        if (typed := given.get("weights")) is not None:
            only_known(typed, KEYS, "weights")
            typed = list(cleaned(WeightsForm(typed), "weights").values())
        if "weights" in given:
            study.set_up(criterion_weights=typed)
        if "workplaces" in given:
            known = workplaces_of(study)
            data = as_grid(given["workplaces"], {own.key: own.name for own in known})
            cleaned(form := WorkplacesForm(data, workplaces=known), "workplaces")
            study.set_up(workplaces=form.workplaces)
        if "sensitive" in given:
            study.set_up(**cleaned(SensitiveForm(given)))
        return self.get(request, study_id)
