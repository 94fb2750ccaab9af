from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy as _

from elicitation.models import Expert
from elicitation.studies.rubric import LEAST_POINTS, MOST_POINTS, Option, ProfileQuestion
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

    def __init__(self, data: Any, *, question: ProfileQuestion) -> None:
        super().__init__(data, initial={"text": question.text})
        self.key, self.known = question.key, {option.key: option for option in question.options}
        for place, row in enumerate(self.rows_for(self.known, spare=2), start=1):
            option = self.known.get(row)
            points = NumberField(
                required=False, least=LEAST_POINTS, most=MOST_POINTS, initial=option and option.points
            )
            self.add_row(
                str(place),
                {
                    f"name-{row}": NameField(required=False, initial=option and option.name),
                    f"points-{row}": points,
                },
            )

    def clean(self) -> None:
        data, rows = self.cleaned_data, self.named_rows("points")
        if len(rows) < 2:
            self.add_error(None, _("Give at least two answers."))
        keys = self.keys_for(rows, {key: option.name for key, option in self.known.items()})
        if not self.errors:
            options = [Option(key, data[f"name-{row}"], data[f"points-{row}"]) for row, key in keys.items()]
            self.question = ProfileQuestion(self.key, data["text"], options)
