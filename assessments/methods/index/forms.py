"""The assessment form of the complex index, in which a value is typed in or worked out from its parts."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.methods.index.workplace.analysis import PublishedRating
from assessments.models import Assessment
from assessments.scoring.forms import AssessmentForm, Values
from elicitation.methods.index.reader import check_times
from elicitation.web.forms import GridForm, NumberField
from hra_core.index import RANGES, response_time, task_complexity

WORKED_OUT = {"response_time": "steps", "task_complexity": "operations", "workplace": "workplace_key"}
ONE_OR_THE_OTHER = {
    "response_time": _("Type this in, or work it out from its steps."),
    "task_complexity": _("Type this in, or work it out from the operations."),
    "workplace": _("Choose a workplace, or type a rating in."),
}
KINDS = {"motor": _("Motor"), "mixed": _("Motor and logical"), "logical": _("Logical")}
ENVIRONMENTS = {
    1: _("Level 1: the best conditions, with no strain however long the work"),
    2: _("Level 2: within the working standards, with some strain"),
    3: _("Level 3: acceptable only for short spells"),
    4: _("Level 4: at the limit of what can be borne"),
    5: _("Level 5: beyond that limit"),
}


def _number(key: str, **kwargs: Any) -> NumberField:
    return NumberField(least=RANGES[key][0], most=RANGES[key][1], **kwargs)


class PartsForm(GridForm):
    """Rows that are each either filled or empty."""

    size: int

    def __init__(self, data: Any, *, prefix: str, rows: list[list[Any]]) -> None:
        initial = {f"{at}-{column}": value for at, row in enumerate(rows) for column, value in enumerate(row)}
        super().__init__(data, prefix=prefix, initial=initial)
        for at in range(self.size):
            self.add_row(
                str(at + 1),
                {f"{at}-{column}": field for column, field in enumerate(self.cells())},
            )

    def cells(self) -> list[forms.Field]:
        raise NotImplementedError

    def is_in_use(self) -> bool:
        return any(field.value() for field in self)

    def clean(self) -> None:
        self.filled = []
        for at in range(0 if self.errors else self.size):
            row = [self.cleaned_data[f"{at}-{column}"] for column in range(len(self.columns))]
            if not (blank := [column for column, value in enumerate(row) if value in (None, "")]):
                self.filled.append(row)
            elif len(blank) < len(row):
                self.add_error(f"{at}-{blank[0]}", _("Fill the whole row, or empty it."))


class StepsForm(PartsForm):
    corner, size = _("Step"), 5
    columns = [_("Latency"), _("Time per unit of information"), _("Units of information")]

    def cells(self) -> list[forms.Field]:
        return [NumberField(required=False, least=0, most=1e4) for _column in self.columns]


class OperationsForm(PartsForm):
    corner, size = _("Operation"), 8
    columns = [_("Kind"), _("Strain, 0 to 1"), _("How many")]

    def cells(self) -> list[forms.Field]:
        return [
            forms.ChoiceField(required=False, choices=[("", ""), *KINDS.items()]),
            NumberField(required=False, least=0, most=1),
            forms.IntegerField(required=False, min_value=1, max_value=1000),
        ]


class CriteriaForm(AssessmentForm):
    template_name = "methods/index/form.html"
    # One of each pair is needed, so neither is labelled as optional.
    alternatives = {*WORKED_OUT, *WORKED_OUT.values()}

    response_time = _number(
        "response_time",
        label=_("Response time"),
        help_text=_("Give all times in one unit, such as seconds."),
        required=False,
    )
    waiting = NumberField(label=_("Waiting time before the first step"), required=False, least=0, most=1e6)
    optimal_time = _number("optimal_time", label=_("Optimal time"))
    time_limit = _number("time_limit", label=_("Time limit"))
    late_only_at_times = forms.BooleanField(
        label=_("This time is over the limit, but that happens only at times"), required=False
    )
    functional_condition = _number(
        "functional_condition",
        label=_("Functional condition"),
        help_text=_(
            "From 1 to 5: 1 is stable, up to 2 monotony, up to 3 fatigue, up to 4 between that and overload, "
            "and above 4 overload."
        ),
    )
    task_complexity = _number(
        "task_complexity", label=_("Task complexity"), help_text=_("From 0 to 1.4."), required=False
    )
    environment = forms.TypedChoiceField(
        label=_("Environment"), choices=ENVIRONMENTS, coerce=int, widget=forms.RadioSelect
    )
    workplace = _number("workplace", label=_("Workplace rating"), help_text=_("From 0 to 10."))

    def __init__(self, data: Any, *, scorer: Any, initial: Values) -> None:
        self.ratings: Mapping[str, PublishedRating] = scorer.workplaces
        # These seldom change from one assessment to the next.
        last = (
            Assessment.objects.filter(subject__study=scorer.study)
            .order_by("-pk")
            .values_list("values", flat=True)
            .first()
        )
        initial = {key: last[key] for key in ("optimal_time", "time_limit") if last} | initial
        initial["environment"] = int(initial.get("environment", 0))
        initial["workplace_key"] = key if (key := initial.get("workplace_key")) in self.ratings else ""
        for direct, parts in WORKED_OUT.items():
            if initial.get(parts):
                initial[direct] = None
        super().__init__(data, scorer=scorer, initial=initial)
        self.steps = StepsForm(data, prefix="step", rows=initial.get("steps", []))
        self.operations = OperationsForm(data, prefix="operation", rows=initial.get("operations", []))
        if self.ratings:
            self.fields["workplace"].required, self.fields["workplace"].label = False, _("Or your own rating")
            self.fields["workplace_key"] = forms.ChoiceField(
                label=_("Workplace, as the panel rated it"),
                required=False,
                choices=[
                    ("", ""),
                    *((key, f"{row.name}: {row.shown}") for key, row in self.ratings.items()),
                ],
            )

    def clean(self) -> None:
        data = self.cleaned_data
        if not all([self.steps.is_valid(), self.operations.is_valid()]):
            self.add_error(None, _("Check the steps and operations below."))
            return
        data |= {"steps": self.steps.filled, "operations": self.operations.filled}
        for direct, parts in WORKED_OUT.items():
            if direct not in self.errors and (data[direct] is None) == (not data.get(parts)):
                self.add_error(
                    direct, f"{ONE_OR_THE_OTHER[direct]} {_('Not both.') if data.get(parts) else ''}".strip()
                )
        if data.get("waiting") and not data["steps"]:
            self.add_error("waiting", _("Give the steps too. A typed response time includes any waiting."))
        for key, cause in () if self.errors else check_times(data):
            self.add_error(key, _("Check it: %s.") % cause)

    def values(self) -> Values:
        values = {key: value for key, value in self.cleaned_data.items() if key not in ("subject", "date")}
        if values["steps"]:
            values["response_time"] = response_time(values["steps"], values["waiting"] or 0)
        if operations := [
            (kind, strain) for kind, strain, count in values["operations"] for _each in range(count)
        ]:
            values["task_complexity"] = task_complexity(operations)
        if rated := self.ratings.get(values.get("workplace_key", "")):
            values["workplace"] = rated.rating
        return values
