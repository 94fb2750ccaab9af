"""A phased mission's whole plan."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.api.base import (
    Body,
    Endpoint,
    as_grid,
    cleaned,
    key_field,
    key_of,
    name_field,
    number_field,
    text_field,
)
from elicitation.api.dependence import DependenceSerializer, shown_link
from elicitation.methods.mission import catalogue, forms
from elicitation.methods.mission.plan import (
    Plan,
    PlannedPhase,
    PlannedPsf,
    Prior,
    editing,
    gaps,
    link_into,
    link_key,
    plan_of,
    stages_under,
)
from elicitation.models.studies import new_key
from elicitation.rules import limits
from elicitation.rules.refusals import Refusal
from elicitation.setup.dependence import LinkForm
from elicitation.structures import by, fields_of


class StageSerializer(serializers.Serializer[Any]):
    key = key_field()
    name = name_field()
    hep = number_field(help_text="The nominal error probability.")
    error_factor = number_field(required=False, allow_null=True)


class LevelSerializer(serializers.Serializer[Any]):
    key = key_field()
    name = name_field()
    multiplier = number_field()
    probability = number_field(required=False, allow_null=True)


class PsfSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(
        max_length=64, required=False, help_text=f"Its own, or a standard one's: {', '.join(catalogue.PSFS)}."
    )
    name = name_field(required=False)
    description = text_field()
    stages = serializers.ListField(child=name_field(), required=False, help_text="By name. At first, all.")
    voted = serializers.BooleanField(required=False, help_text="Whether the panel votes on its prior.")
    levels = LevelSerializer(many=True, required=False, max_length=50)  # type: ignore[call-arg]


class PhasePriorSerializer(serializers.Serializer[Any]):
    psf = name_field(help_text="A name or a key.")
    voted = serializers.BooleanField(default=False)
    probabilities = serializers.ListField(
        child=number_field(allow_null=True), required=False, help_text="In the order of its levels."
    )


class PhaseSerializer(serializers.Serializer[Any]):
    key = key_field()
    name = name_field()
    dependence = DependenceSerializer(required=False, allow_null=True, help_text="On the phase before.")
    priors = PhasePriorSerializer(many=True, required=False, help_text="Those that differ in this phase.")


class VotingGradeSerializer(serializers.Serializer[Any]):
    name = name_field()
    lowest = number_field()
    best = number_field()
    highest = number_field()


class MissionSerializer(serializers.Serializer[Any]):
    stages = StageSerializer(many=True, required=False, max_length=50)  # type: ignore[call-arg]
    psfs = PsfSerializer(many=True, required=False, max_length=50)  # type: ignore[call-arg]
    phases = PhaseSerializer(many=True, required=False, max_length=1_000)  # type: ignore[call-arg]
    scale = VotingGradeSerializer(many=True, required=False, max_length=limits.GRADES)  # type: ignore[call-arg]
    gaps = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="What must be done before it can be solved."
    )


class Mission(Endpoint):
    serializer_class = MissionSerializer

    def get(self, request: Request, study_id: int) -> Response:
        return self.one(_shown(plan_of(self.study())))

    def put(self, request: Request, study_id: int) -> Response:
        """Each list that is given replaces the present one. An entry keeps the parts that are left out."""
        study, given = self.study(), self.given()
        with editing(study) as plan:
            if "stages" in given:
                rows = [row | {"order": at} for at, row in enumerate(given["stages"])]
                data = as_grid(rows, _names(plan.stages), error_factor="error")
                cleaned(stages := forms.StagesForm(data, plan=plan), "stages")
                plan.stages[:] = stages.stages
            if "psfs" in given:
                plan.psfs[:] = [_psf(plan, own, f"psfs.{at}") for at, own in enumerate(given["psfs"])]
                for phase in plan.phases:
                    for gone in phase.priors.keys() - _names(plan.psfs).keys():
                        del phase.priors[gone]
            if "phases" in given:
                plan.phases[:] = [_phase(plan, own, f"phases.{at}") for at, own in enumerate(given["phases"])]
                for at, own in enumerate(given["phases"]):
                    _link(plan, at, own)
            if "scale" in given:
                cleaned(scale := forms.VotingScaleForm(as_grid(given["scale"]), plan=plan), "scale")
                plan.scale[:] = scale.scale
            if any(len(_names(entries)) < len(entries) for entries in (plan.psfs, plan.phases)):
                raise Refusal("A PSF or a phase is listed twice.")
        return self.one(_shown(plan))


def _names(entries: Sequence[Any]) -> dict[str, str]:
    return {entry.key: entry.name for entry in entries}


def _psf(plan: Plan, given: Body, at: str) -> PlannedPsf:
    if key := key_of(given, _names(plan.psfs)):
        old = next(psf for psf in plan.psfs if psf.key == key)
    elif given.get("key") in catalogue.PSFS:
        old = catalogue.standard_psf(given["key"])
    else:
        old = PlannedPsf(new_key(), "", "", None, [], Prior(False, {}))
    now, stages = _shown_psf(plan, old) | given, _names(plan.stages)
    data = as_grid(now["levels"], _names(old.levels), "levels", probability="probability")
    data |= {
        "name": now["name"],
        "description": now["description"],
        "stages": [key_of({"key": name, "name": name}, stages) or name for name in now["stages"]],
        "source": "voted" if now["voted"] else "typed",
    }
    cleaned(form := forms.PsfForm(data, plan=plan, psf=old), at)
    return form.psf


def _phase(plan: Plan, given: Body, at: str) -> PlannedPhase:
    key = key_of(given, _names(plan.phases)) or new_key()
    old = next((phase.priors for phase in plan.phases if phase.key == key), {})
    priors = {} if "priors" in given else old
    for place, own in enumerate(given.get("priors", ())):
        where, wanted = (
            f"{at}.priors.{place}",
            key_of({"key": own["psf"], "name": own["psf"]}, _names(plan.psfs)),
        )
        if not (psf := next((psf for psf in plan.psfs if psf.key == wanted), None)):
            raise serializers.ValidationError({f"{where}.psf": ["The mission has no such PSF."]})
        if len(typed := own.get("probabilities", ())) not in (0, len(psf.levels)):
            raise serializers.ValidationError({f"{where}.probabilities": ["Give one for each level."]})
        data = dict(zip(_names(psf.levels), typed, strict=False)) | {
            "source": "voted" if own["voted"] else "typed"
        }
        cleaned(form := forms.PhasePriorForm(data, psf=psf, prior=old.get(psf.key)), where)
        assert form.prior
        priors[psf.key] = form.prior
    return PlannedPhase(key, cleaned(forms.PhaseForm(given), at)["name"], priors)


def _link(plan: Plan, place: int, given: Body) -> None:
    if not (answers := given.get("dependence")):
        return
    if not place:
        raise serializers.ValidationError({"phases.0.dependence": ["The first phase has none before it."]})
    cleaned(form := LinkForm(answers), f"phases.{place}.dependence")
    plan.links[link_key(plan, place)] = form.link


def _shown_psf(plan: Plan, psf: PlannedPsf) -> Body:
    return fields_of(psf) | {
        "stages": [stage.name for stage in stages_under(plan, psf)],
        "voted": psf.prior.voted,
        "levels": [
            fields_of(own) | {"probability": psf.prior.probabilities.get(own.key)} for own in psf.levels
        ],
    }


def _shown(plan: Plan) -> Body:
    def priors(phase: PlannedPhase) -> list[Body]:
        return [
            {
                "psf": psf.name,
                "voted": own.voted,
                "probabilities": list(map(own.probabilities.get, _names(psf.levels))),
            }
            for psf in plan.psfs
            if (own := phase.priors.get(psf.key))
        ]

    return {
        "stages": [fields_of(stage) | {"error_factor": stage.error_factor or None} for stage in plan.stages],
        "psfs": [_shown_psf(plan, psf) for psf in plan.psfs],
        "phases": [
            fields_of(phase) | {"dependence": shown_link(link_into(plan, at)), "priors": priors(phase)}
            for at, phase in enumerate(plan.phases)
        ],
        "scale": [
            {"name": name, **by(forms.VotingScaleForm.CORNERS, corners)} for name, corners in plan.scale
        ],
        "gaps": list(gaps(plan)),
    }
