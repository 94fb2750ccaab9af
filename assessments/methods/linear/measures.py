"""How each factor of a linear model is measured: its unit, and its worst and best value."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.methods.linear.analysis import MarksAnalysis
from assessments.runs.publishing import published_run
from elicitation.models import Study
from elicitation.rules import limits
from elicitation.structures import Frozen, Number, fields_of, load
from elicitation.studies.access import get_study
from elicitation.studies.facts import Fact, number
from elicitation.studies.tree import Node
from elicitation.web.forms import GridForm, NameField, NumberField
from elicitation.web.pages import SignedInRequest, form_page, posted


class Measure(Frozen):
    unit: str
    worst: Number
    best: Number


def measures_of(study: Study) -> dict[str, Measure]:
    return load(study.setup.get("measures", {}), dict[str, Measure])


class MeasuresForm(GridForm):
    corner = _("Factor")
    columns = [_("Unit"), _("Worst"), _("Best")]

    def __init__(self, data: Any, *, factors: Mapping[str, str], measures: Mapping[str, Measure]) -> None:
        super().__init__(data)
        self.factors = factors
        for key, name in factors.items():
            known = fields_of(measures[key]) if key in measures else {}
            ends = {
                f"{end}-{key}": NumberField(
                    required=False,
                    least=-limits.MEASURE,
                    most=limits.MEASURE,
                    plain=True,
                    initial=known.get(end),
                )
                for end in ("worst", "best")
            }
            self.add_row(
                name,
                {f"unit-{key}": NameField(required=False, max_length=40, initial=known.get("unit")), **ends},
            )

    def clean(self) -> None:
        self.measures: dict[str, Measure] = {}
        for key in () if self.errors else self.factors:
            row = {part: self.cleaned_data[f"{part}-{key}"] for part in ("unit", "worst", "best")}
            if blank := [end for end in ("worst", "best") if row[end] is None]:
                if len(blank) == 1 or row["unit"]:
                    self.add_error(f"{blank[0]}-{key}", _("Give a number."))
            elif row["worst"] == row["best"]:
                self.add_error(f"best-{key}", _("The best value must differ from the worst."))
            else:
                self.measures[key] = Measure(**row)


def edit_measures(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("scoring:list", args=[study_id])
    run = published_run(study, "marks")
    factors = (MarksAnalysis().open(run).snapshot.names if run else {}) | dict(
        study.factors.values_list("key", "name")
    )
    if not factors:
        messages.info(request, _("Units and ranges are set for each factor, so add the factors first."))
        return redirect("factors:list", study_id)
    form = MeasuresForm(posted(request), factors=factors, measures=measures_of(study))
    if form.is_valid():
        study.set_up(measures=form.measures)
        messages.success(request, _("Saved. New assessments use these ranges."))
        return redirect(back)
    text = _(
        "A value counts as 0 at the worst and 1 at the best, and evenly in between. The best may be the "
        "smaller, as for noise."
    )
    return form_page(
        request, study=study, title=_("Units and ranges"), text=[text], form=form, button=_("Save"), back=back
    )


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    measures = measures_of(study)
    for node in tree:
        if own := measures.get(node.key):
            ends = {"worst": number(own.worst), "best": number(own.best), "unit": own.unit}
            value = gettext("Worst %(worst)s, best %(best)s %(unit)s") % ends
            yield Fact(f"measure {node.key}", gettext("the range of “%s”") % node.name, value.strip())
