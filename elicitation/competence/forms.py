from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.competence.rubric import LEAST_POINTS, MOST_POINTS
from elicitation.models import Expert
from elicitation.web.forms import GridForm, NameField, NumberField


class TypedWeightsForm(GridForm):
    corner = _("Expert")
    columns = [_("Weight")]

    def __init__(self, data: Any, *, experts: Iterable[Expert]) -> None:
        super().__init__(data)
        for expert in experts:
            self.add_row(
                expert.name,
                {f"weight-{expert.number}": NumberField(least=0, most=1e6, initial=expert.weight)},
            )


class RubricForm(GridForm):
    columns = [_("Answer"), _("Points")]
    text = NameField(label=_("Question"))

    def __init__(self, data: Any, *, question: Mapping[str, Any]) -> None:
        super().__init__(data, initial={"text": question["text"]})
        self.key, self.known = question["key"], {option["key"]: option for option in question["options"]}
        for place, row in enumerate(self.rows_for(self.known, spare=2), start=1):
            option = self.known.get(row, {})
            points = NumberField(
                required=False, least=LEAST_POINTS, most=MOST_POINTS, initial=option.get("points")
            )
            self.add_row(
                str(place),
                {
                    f"name-{row}": NameField(required=False, initial=option.get("name")),
                    f"points-{row}": points,
                },
            )

    def clean(self) -> None:
        data, rows = self.cleaned_data, self.named_rows("points")
        if len(rows) < 2:
            self.add_error(None, _("Give at least two answers."))
        keys = self.keys_for(rows, {key: option["name"] for key, option in self.known.items()})
        if not self.errors:
            options = [
                {"key": key, "name": data[f"name-{row}"], "points": data[f"points-{row}"]}
                for row, key in keys.items()
            ]
            self.question = {"key": self.key, "text": data["text"], "options": options}


class CalibrationQuestionForm(forms.Form):
    text = NameField(
        label=_("Question"),
        max_length=500,
        help_text=_("Ask for a number from the experts' field that they will not know by heart."),
    )
    unit = NameField(label=_("Unit"), required=False, max_length=40)
    true = NumberField(
        label=_("True value"),
        help_text=_(
            "Experts never see it. Leave it empty to get the panel's pooled estimate of something unknown."
        ),
        required=False,
        least=-1e100,
        most=1e100,
        plain=True,
    )
    is_log = forms.BooleanField(
        label=_("Estimates may differ tenfold or more, so use a log scale"), required=False
    )

    def clean(self) -> None:
        true = self.cleaned_data.get("true")
        if self.cleaned_data["is_log"] and true is not None and true <= 0:
            self.add_error("true", _("On a log scale it must be above 0."))
