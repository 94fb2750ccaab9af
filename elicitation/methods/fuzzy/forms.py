from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.methods.fuzzy.grades import Grades
from elicitation.models import Tally
from elicitation.rules import limits
from elicitation.rules.labels import repeated
from elicitation.studies.tree import Node
from elicitation.web.forms import GridForm, NameField, NumberField
from hra_core import GradeScale, InputError

SPARE_ROWS = 2


class WeightsForm(GridForm):
    corner = _("Factor")
    columns = [_("Weight")]

    def __init__(self, data: Any, *, members: Sequence[Node]) -> None:
        super().__init__(data)
        for node in members:
            field = NumberField(least=0, above=True, most=1e6, initial=node.weight)
            self.add_row(node.name, {node.key: field})


class GradeScaleForm(GridForm):
    columns = [_("Grade"), _("Score"), _("Band starts at")]

    def __init__(self, data: Any, *, scale: GradeScale) -> None:
        super().__init__(data)
        known = dict(enumerate(zip(scale.names, scale.scores, [*scale.floors, None], strict=True)))
        spare = min(SPARE_ROWS, limits.GRADES - len(known))
        for place, row in enumerate(self.rows_for(map(str, known), spare=spare)):
            name, score, floor = known.get(place, ("", None, None))
            cells = {
                f"name-{row}": NameField(required=False, max_length=40, initial=name),
                f"score-{row}": NumberField(required=False, least=0, most=1000, initial=score),
                f"floor-{row}": NumberField(required=False, least=0, most=1000, initial=floor),
            }
            self.add_row(str(place + 1), cells)

    def clean(self) -> None:
        data, rows = self.cleaned_data, self.named_rows("score")
        self.require_numbers(rows[:-1], "floor")
        names = tuple(data[f"name-{row}"] for row in rows)
        for name in repeated(names):
            self.add_error(None, _("Two grades are named “%s”.") % name)
        if not self.errors:
            try:
                self.scale = GradeScale(
                    names,
                    tuple(data[f"score-{row}"] for row in rows),
                    tuple(data[f"floor-{row}"] for row in rows[:-1]),
                )
            except InputError as error:
                self.add_error(None, str(error))


class CountsForm(GridForm):
    corner = _("Factor")
    source = NameField(label=_("Where the counts come from"), help_text=_("Readers of the result see this."))

    def __init__(self, data: Any, *, asks: Grades, tally: Tally | None) -> None:
        super().__init__(data, initial={"source": tally.source if tally else ""})
        self.columns, self.factors = asks.grades, asks.factors
        for factor in self.factors:
            counts = (tally.counts if tally else {}).get(factor.key, [0] * len(self.columns))
            cells: dict[str, forms.Field] = {
                f"{factor.key}-{grade}": forms.IntegerField(
                    required=False, min_value=0, max_value=limits.EXPERTS, initial=count or None
                )
                for grade, count in enumerate(counts)
            }
            self.add_row(factor.name, cells)

    def counts(self) -> dict[str, list[int]]:
        rows = {
            factor.key: [
                self.cleaned_data[f"{factor.key}-{grade}"] or 0 for grade in range(len(self.columns))
            ]
            for factor in self.factors
        }
        return {key: row for key, row in rows.items() if any(row)}
