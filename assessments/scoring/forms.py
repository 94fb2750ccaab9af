from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.scoring.bands import Bands
from elicitation.models import Study
from elicitation.rules import limits
from elicitation.rules.labels import repeated
from elicitation.tables.measurements import date_problem
from elicitation.web.forms import DateField, GridForm, NameField, NumberField

# What an analyst entered, by the keys of the scorer's columns.
Values = dict[str, Any]


class AssessmentForm(forms.Form):
    """Who and when. A method adds its own fields, and gives what they hold as `values`."""

    def __init__(self, data: Any, *, scorer: Any, initial: Values) -> None:
        super().__init__(data, initial=initial)
        study: Study = scorer.study
        self.fields["subject"] = forms.ModelChoiceField(
            study.subjects.all(),
            label=_("Subject"),
            to_field_name="number",
            empty_label=_("Choose a subject"),
        )
        self.fields["date"] = DateField(label=_("Date"))
        self.order_fields(["subject", "date"])

    def clean_date(self) -> date:
        day: date = self.cleaned_data["date"]
        if problem := date_problem(day):
            raise forms.ValidationError(_("Check it: %s.") % problem)
        return day

    def values(self) -> Values:
        raise NotImplementedError


class RescoreForm(forms.Form):
    since = DateField(label=_("Only those dated from"), required=False)


class BandsForm(GridForm):
    columns = [_("Grade"), _("Starts at")]

    def __init__(self, data: Any, *, bands: Bands) -> None:
        super().__init__(data)
        known = dict(enumerate(zip(bands.names, [*bands.floors, None], strict=False)))
        spare = min(max(2, 5 - len(known)), limits.GRADES - len(known))
        for place, row in enumerate(self.rows_for(map(str, known), spare=spare)):
            name, floor = known.get(place, ("", None))
            cells = {
                f"name-{row}": NameField(required=False, max_length=40, initial=name),
                f"floor-{row}": NumberField(required=False, least=0, most=1, initial=floor),
            }
            self.add_row(str(place + 1), cells)

    def clean(self) -> None:
        data, rows = self.cleaned_data, self.named_rows()
        if self.errors:
            return
        names, floors = ([data[f"{part}-{row}"] for row in rows] for part in ("name", "floor"))
        if len(rows) == 1 or repeated(names):
            self.add_error(None, _("Give at least two grades, each with its own name, or none at all."))
        for row, floor, above in zip(rows[:-1], floors, [2, *floors], strict=False):
            if not floor or floor >= (above or 2):
                self.add_error(f"floor-{row}", _("Give a start above 0, and lower than the one above."))
        if rows and floors[-1]:
            self.add_error(
                f"floor-{rows[-1]}", _("The last band takes all that is left, so leave this empty.")
            )
        self.bands = Bands(names, floors[:-1])
