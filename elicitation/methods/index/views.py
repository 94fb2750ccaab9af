from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from elicitation.methods.index.criteria import (
    DESCRIPTIONS,
    KEYS,
    NAMES,
    POSITIONS,
    RULES,
    typed_weights,
    workplaces_of,
)
from elicitation.rules import limits
from elicitation.structures import Item
from elicitation.studies.access import get_study
from elicitation.studies.sensitive import marked_apart
from elicitation.web.forms import GridForm, NameField, NumberField
from elicitation.web.pages import SignedInRequest, form_page, posted


class WeightsForm(GridForm):
    corner = _("Criterion")
    columns = [_("Weight")]

    def __init__(self, data: Any, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        for key, name in NAMES.items():
            self.add_row(name, {key: NumberField(least=1e-6, most=1e6)})


class WorkplacesForm(GridForm):
    columns = [_("Workplace")]

    def __init__(self, data: Any, *, workplaces: list[Item]) -> None:
        super().__init__(data)
        self.known = {entry.key: entry.name for entry in workplaces}
        for place, row in enumerate(
            self.rows_for(self.known, spare=min(4, limits.WORKPLACES - len(self.known))), 1
        ):
            cells: dict[str, forms.Field] = {
                f"name-{row}": NameField(required=False, initial=self.known.get(row))
            }
            self.add_row(str(place), cells)

    def clean(self) -> None:
        keys = self.keys_for(self.named_rows(), self.known)
        self.workplaces = [Item(key, self.cleaned_data[f"name-{row}"]) for row, key in keys.items()]


class SensitiveForm(forms.Form):
    sensitive = forms.MultipleChoiceField(
        label=_("Criteria that concern health or private life"),
        choices=list(NAMES.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    typed = typed_weights(study)
    context = {
        "study": study,
        "positions": POSITIONS,
        "criteria": list(zip(NAMES.values(), DESCRIPTIONS, RULES, strict=True)),
        "typed": list(zip(NAMES.values(), typed or (), strict=False)),
        "workplaces": workplaces_of(study),
        "sensitive": [NAMES[key] for key in marked_apart(study)],
    }
    return render(request, "methods/index/criteria.html", context)


def type_weights(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("criteria:list", args=[study_id])
    form = WeightsForm(posted(request), initial=dict(zip(KEYS, typed_weights(study) or (), strict=False)))
    if form.is_valid():
        study.set_up(criterion_weights=[form.cleaned_data[key] for key in KEYS])
        return redirect(back)
    text = _("Only the proportions matter. Ranks from 1 to 5, with 5 for the most influential, are usual.")
    return form_page(
        request,
        study=study,
        title=_("Criterion weights"),
        text=[text],
        form=form,
        button=_("Use these weights"),
        back=back,
    )


@require_POST
def ask_the_panel(request: SignedInRequest, study_id: int) -> HttpResponse:
    get_study(request, study_id).set_up(criterion_weights=None)
    return redirect("criteria:list", study_id)


def workplaces(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("criteria:list", args=[study_id])
    form = WorkplacesForm(posted(request), workplaces=workplaces_of(study))
    if form.is_valid():
        study.set_up(workplaces=form.workplaces)
        return redirect(back)
    text = _(
        "The desks or control rooms that the panel rates. Empty a name to remove it from new rounds; ratings "
        "that exist stay usable. Saving adds more rows."
    )
    return form_page(
        request, study=study, title=_("Workplaces"), text=[text], form=form, button=_("Save"), back=back
    )


def sensitive(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("criteria:list", args=[study_id])
    form = SensitiveForm(posted(request), initial={"sensitive": marked_apart(study)})
    if form.is_valid():
        study.set_up(sensitive=form.cleaned_data["sensitive"])
        return redirect(back)
    text = _(
        "A sensitive criterion counts in the index. Managers then see no operator's figures by criterion, "
        "and "
        "are not told when that one is critical."
    )
    return form_page(
        request,
        study=study,
        title=_("Sensitive criteria"),
        text=[text],
        form=form,
        button=_("Save"),
        back=back,
    )
