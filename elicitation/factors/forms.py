from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.factors.editing import NewFactor
from elicitation.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.tables.cells import fold, tidy
from elicitation.tables.pasted import pasted_rows, without_bullet
from elicitation.web.forms import LinesField, NameField, TextField

HEADERS = {"factor", "factors", "name"}


class FactorForm(forms.Form):
    name = NameField(label=_("Name"))
    description = TextField(label=_("Description"), help_text=_("Experts see this under the name."))


class AddFactorsForm(forms.Form):
    factors = LinesField(
        label=_("Factors, one on each line"),
        help_text=_(
            "Put a description after a colon, as in “Noise: alarms and speech nearby”, "
            "or paste two columns from a spreadsheet."
        ),
        error_messages={"required": _("Type or paste at least one factor.")},
    )

    def clean_factors(self) -> list[NewFactor]:
        factors: list[NewFactor] = []
        problems = []
        for number, row in pasted_rows(self.cleaned_data["factors"]):
            cells = [cell for cell in map(tidy, row) if cell]
            name, *rest = cells if len(cells) > 1 else cells[0].split(": ", 1)
            factor = NewFactor(without_bullet(name), " ".join(rest))
            if not factors and fold(factor.name) in HEADERS:
                continue
            if not 0 < len(factor.name) <= NAME_LENGTH or len(factor.description) > TEXT_LENGTH:
                problems.append(
                    _("Line %(line)d: a name takes 1 to %(name)d characters, and a description %(text)d.")
                    % {"line": number, "name": NAME_LENGTH, "text": TEXT_LENGTH}
                )
            factors.append(factor)
        if problems or not factors:
            raise forms.ValidationError(problems or self.fields["factors"].error_messages["required"])
        return factors
