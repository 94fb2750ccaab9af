from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from msgspec import UNSET

from elicitation.methods.mission.plan import Plan, PlannedLevel, PlannedPsf, PlannedStage, Prior
from elicitation.rules.labels import repeated
from elicitation.rules.limits import GRADES, NAME_LENGTH
from elicitation.structures import fields_of
from elicitation.tables.cells import is_same
from elicitation.tables.pasted import pasted_rows, without_bullet
from elicitation.web.forms import GridForm, LinesField, NameField, NumberField, TextField
from hra_core.mission import MOST_ERROR_FACTOR, prior_problem

SOURCES = [("typed", _("Typed in below")), ("voted", _("Voted by the panel"))]


def _probability(initial: float | None) -> NumberField:
    return NumberField(required=False, least=0, most=1, initial=initial)


def _refuse_unused(form: GridForm, cells: Iterable[str]) -> None:
    """Probabilities that were just typed, beside a source that would ignore them."""
    if form.cleaned_data.get("source", "typed") != "typed" and any(
        not is_same(form.fields[cell].initial, typed)
        for cell in cells
        if (typed := form.cleaned_data.get(cell)) is not None
    ):
        form.add_error(
            "source", _("You typed probabilities. Choose “Typed in below” to use them, or empty them.")
        )


def _prior(form: forms.Form, probabilities: dict[str, float | None]) -> Prior:
    typed = {key: probability for key, probability in probabilities.items() if probability is not None}
    voted = form.cleaned_data["source"] == "voted"
    if not voted and (problem := prior_problem(list(typed.values()))):
        form.add_error(None, _("Check the prior: %s") % problem)
    return Prior(voted=voted, probabilities=typed)


class AddPhasesForm(forms.Form):
    phases = LinesField(
        label=_("Phases in order, one on each line"),
        error_messages={"required": _("Type at least one phase.")},
    )

    def clean_phases(self) -> list[str]:
        names = [without_bullet(" ".join(cells)) for _line, cells in pasted_rows(self.cleaned_data["phases"])]
        if not names or not all(0 < len(name) <= NAME_LENGTH for name in names):
            raise forms.ValidationError(_("Give each phase a name of up to %d characters.") % NAME_LENGTH)
        return names


class PhaseForm(forms.Form):
    name = NameField(label=_("Name"))


class StagesForm(GridForm):
    columns = [_("Stage"), _("Nominal error probability"), _("Error factor"), _("Order")]

    def __init__(self, data: Any, *, plan: Plan) -> None:
        super().__init__(data)
        known = {stage.key: stage for stage in plan.stages}
        self.names = {key: stage.name for key, stage in known.items()}
        for place, row in enumerate(self.rows_for(known, spare=2), start=1):
            stage = known.get(row)
            cells = {
                f"name-{row}": NameField(required=False, max_length=40, initial=stage and stage.name),
                f"hep-{row}": _probability(stage.hep if stage else None),
                f"error-{row}": NumberField(
                    required=False,
                    least=1,
                    most=MOST_ERROR_FACTOR,
                    plain=True,
                    initial=(stage and stage.error_factor) or None,
                ),
                f"order-{row}": NumberField(required=False, initial=place),
            }
            self.add_row(str(place), cells)

    def clean(self) -> None:
        data, rows = self.cleaned_data, self.named_rows("hep", "order")
        if not rows:
            self.add_error(None, _("Name at least one stage."))
        if not self.errors:
            keys = self.keys_for(rows, self.names)
            self.stages = [
                PlannedStage(
                    key=keys[row],
                    name=data[f"name-{row}"],
                    hep=data[f"hep-{row}"],
                    error_factor=data[f"error-{row}"] or UNSET,
                )
                for row in sorted(rows, key=lambda row: data[f"order-{row}"])
            ]


class PsfForm(GridForm):
    columns = [_("Level"), _("Multiplier"), _("Probability")]
    name = NameField(label=_("Name"))
    description = TextField(label=_("Description"), help_text=_("Experts see this when they vote."), rows=2)
    stages = forms.MultipleChoiceField(
        label=_("Acts on"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one stage.")},
    )
    source = forms.ChoiceField(label=_("How likely each level is"), choices=SOURCES, widget=forms.RadioSelect)

    def __init__(self, data: Any, *, plan: Plan, psf: PlannedPsf) -> None:
        self.all_stages = {stage.key: stage.name for stage in plan.stages}
        acted = list(self.all_stages) if psf.stages is None else psf.stages
        super().__init__(
            data,
            initial={**fields_of(psf), "stages": acted, "source": "voted" if psf.prior.voted else "typed"},
        )
        self.fields["stages"].choices = list(self.all_stages.items())  # type: ignore[attr-defined]
        self.key, self.known = psf.key, {level.key: level for level in psf.levels}
        for place, row in enumerate(self.rows_for(self.known, spare=3), start=1):
            level = self.known.get(row)
            cells = {
                f"name-{row}": NameField(required=False, max_length=60, initial=level and level.name),
                f"multiplier-{row}": NumberField(
                    required=False, least=1e-6, most=1e6, initial=level and level.multiplier
                ),
                f"probability-{row}": _probability(psf.prior.probabilities.get(row)),
            }
            self.add_row(str(place), cells)

    def clean(self) -> None:
        data = self.cleaned_data
        names = {key: level.name for key, level in self.known.items()}
        keys = self.keys_for(self.named_rows("multiplier"), names)
        # A level that was moved to another row brings its probability along, which is no change.
        _refuse_unused(
            self, [f"probability-{row}" for row, key in keys.items() if key == row or key not in names]
        )
        if len(keys) < 2:
            self.add_error(None, _("Name at least two levels, such as Nominal and Poor."))
        if not self.errors:
            self.psf = PlannedPsf(
                key=self.key,
                name=data["name"],
                description=data["description"],
                stages=None if set(data["stages"]) == set(self.all_stages) else data["stages"],
                levels=[
                    PlannedLevel(key=key, name=data[f"name-{row}"], multiplier=data[f"multiplier-{row}"])
                    for row, key in keys.items()
                ],
                prior=_prior(self, {key: data[f"probability-{row}"] for row, key in keys.items()}),
            )


class PhasePriorForm(GridForm):
    corner = _("Level")
    columns = [_("Probability")]
    source = forms.ChoiceField(
        label=_("How likely each level is in this phase"),
        choices=[("usual", _("As in the other phases")), *SOURCES],
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Any, *, psf: PlannedPsf, prior: Prior | None) -> None:
        super().__init__(
            data, initial={"source": "usual" if not prior else "voted" if prior.voted else "typed"}
        )
        self.levels = [level.key for level in psf.levels]
        for level in psf.levels:
            self.add_row(
                level.name,
                {level.key: _probability((prior or psf.prior).probabilities.get(level.key))},
            )

    def clean(self) -> None:
        self.prior = None
        _refuse_unused(self, self.levels)
        if not self.errors and self.cleaned_data["source"] != "usual":
            self.prior = _prior(self, {key: self.cleaned_data[key] for key in self.levels})


class VotingScaleForm(GridForm):
    columns = [_("Grade"), _("Lowest"), _("Best"), _("Highest")]
    CORNERS = ("lowest", "best", "highest")

    def __init__(self, data: Any, *, plan: Plan) -> None:
        super().__init__(data)
        known = {str(place): grade for place, grade in enumerate(plan.scale)}
        for place, row in enumerate(self.rows_for(known, spare=min(2, GRADES - len(known))), start=1):
            name, triangle = known.get(row, ("", [None] * 3))
            cells = {
                f"{corner}-{row}": _probability(value)
                for corner, value in zip(self.CORNERS, triangle, strict=True)
            }
            self.add_row(
                str(place), {f"name-{row}": NameField(required=False, max_length=40, initial=name), **cells}
            )

    def clean(self) -> None:
        data, rows = self.cleaned_data, self.named_rows(*self.CORNERS)
        if len(rows) < 2 or repeated(data[f"name-{row}"] for row in rows):
            self.add_error(None, _("Give at least two grades, each with its own name."))
        if self.errors:
            return
        grades = {
            row: (data[f"name-{row}"], [data[f"{corner}-{row}"] for corner in self.CORNERS]) for row in rows
        }
        for row, (_name, triangle) in grades.items():
            if triangle != sorted(triangle):
                self.add_error(f"best-{row}", _("The best value must lie between the other two."))
        self.scale = sorted(grades.values(), key=lambda grade: -sum(grade[1]))
