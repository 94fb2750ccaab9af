"""A fuzzy evaluation's typed weights, grade scale and vote counts."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    Body,
    Endpoint,
    as_form_data,
    as_grid,
    cleaned,
    name_field,
    number_field,
    only_known,
)
from elicitation.methods.fuzzy import scale
from elicitation.methods.fuzzy.counts import save_counts
from elicitation.methods.fuzzy.forms import CountsForm, GradeScaleForm, WeightsForm
from elicitation.methods.fuzzy.grades import Grades
from elicitation.models import Round, Study, Subject
from elicitation.rules import limits
from elicitation.rules.refusals import Refusal
from elicitation.structures import by
from elicitation.studies import weights
from elicitation.studies.tree import outline, paths_of


class GroupWeightsSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(read_only=True, help_text="The group's, or “top”.")
    name = serializers.CharField(read_only=True)
    typed = serializers.BooleanField(default=True, help_text="False leaves the group to the panel.")
    weights = serializers.DictField(
        child=number_field(allow_null=True),
        required=False,
        help_text="By its factors' keys. Only proportions matter.",
    )


class Weights(Endpoint):
    serializer_class = GroupWeightsSerializer

    @extend_schema(responses=GroupWeightsSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.many(list(_groups(self.study()).values()))


class OneGroup(Endpoint):
    serializer_class = GroupWeightsSerializer

    def put(self, request: Request, study_id: int, group: str) -> Response:
        study = self.study()
        if not (members := weights.weighed_groups(outline(study)).get(group)):
            raise Http404
        if (given := self.given())["typed"]:
            data = as_form_data(_groups(study)[group]["weights"], given.get("weights", {}), "weights")
            weights.type_weights(study, group, cleaned(WeightsForm(data, members=members), "weights"))
        else:
            weights.set_source(study, [group], typed=False)
        return self.one(_groups(study)[group])


def _groups(study: Study) -> dict[str, Body]:
    paths, typed = paths_of(tree := outline(study)), weights.typed_groups(study)
    return {
        key: {
            "key": key,
            "name": paths[key],
            "typed": key in typed,
            "weights": {own.key: own.weight for own in members},
        }
        for key, members in weights.weighed_groups(tree).items()
    }


class GradeSerializer(serializers.Serializer[Any]):
    name = name_field()
    score = number_field()
    floor = number_field(
        required=False, allow_null=True, help_text="Where its band starts. The last has none."
    )


class GradeScaleSerializer(serializers.Serializer[Any]):
    grades = GradeSerializer(many=True, max_length=limits.GRADES, help_text="The best first.")  # type: ignore[call-arg]
    sure = serializers.BooleanField(
        default=False, write_only=True, help_text="Save it even if earlier rounds can then not be analysed."
    )


class Scale(Endpoint):
    serializer_class = GradeScaleSerializer

    def get(self, request: Request, study_id: int) -> Response:
        own = scale.scale_of(self.study())
        rows = zip(own.names, own.scores, [*own.floors, None], strict=True)
        return self.one({"grades": [by(("name", "score", "floor"), row) for row in rows]})

    def put(self, request: Request, study_id: int) -> Response:
        study, given = self.study(), self.given()
        form = GradeScaleForm(as_grid(given["grades"], floor="floor"), scale=scale.scale_of(study))
        cleaned(form, "grades")
        if (lost := scale.rounds_lost(study, form.scale)) and not given["sure"]:
            raise Refusal(f"Round {lost[0]} has the present grades, and could not be analysed. Add “sure”.")
        scale.set_scale(study, form.scale)
        return self.get(request, study_id)


class CountsSerializer(serializers.Serializer[Any]):
    source = name_field(help_text="Readers of the result see this.")  # type: ignore[assignment]
    counts = serializers.DictField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="By a factor's key, the votes for each grade, the best first. None at all removes them.",
    )


class Counts(Endpoint):
    serializer_class = CountsSerializer
    personal = "vote counts in round %(number)d"

    def get(self, request: Request, study_id: int, number: int, subject: int) -> Response:
        round_, rated = self._both(number, subject)
        return self.one(get_object_or_404(round_.tallies, subject=rated))

    def put(self, request: Request, study_id: int, number: int, subject: int) -> Response:
        (round_, rated), given = self._both(number, subject), self.given()
        asks, data = Grades.of(round_), {"source": given["source"]}
        only_known(given["counts"], [factor.key for factor in asks.factors], "counts")
        for key, row in given["counts"].items():
            if len(row) != len(asks.grades):
                raise serializers.ValidationError({f"counts.{key}": ["Give a count for each grade."]})
            data |= {f"{key}-{grade}": count for grade, count in enumerate(row)}
        source = cleaned(form := CountsForm(data, asks=asks, tally=None))["source"]
        save_counts(round_, rated, self.request.user, form.counts(), source)
        return self.one({"source": source, "counts": form.counts()})

    def _both(self, number: int, subject: int) -> tuple[Round, Subject]:
        study = self.study()
        round_ = get_object_or_404(study.rounds.opened(), number=number, kind="grades")
        return round_, get_object_or_404(study.subjects, number=subject)
