from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.methods.tasks.plan import Step, Task, TaskSequence, tasks_of
from elicitation.methods.tasks.wording import CONDITIONS, TASK_TYPES
from elicitation.models import Study
from elicitation.models.studies import new_key
from elicitation.rules.labels import fold, tidy
from elicitation.setup.dependence import LinkForm
from elicitation.tables.pasted import pasted_rows, without_bullet
from elicitation.web.forms import GridForm, LinesField, NameField, NumberField, TextField
from hra_core.heart import HeartTable
from hra_core.spar_h import MULTIPLIERS, SparHTable
from hra_core.tasks import least_dependence


class TaskForm(forms.Form):
    name = NameField(label=_("Task"))
    description = TextField(
        label=_("Context"), help_text=_("Who does it, where, with what and in how much time.")
    )
    failure = TextField(label=_("What counts as failure"), rows=2)
    identifier = NameField(label=_("Identifier in your risk model"), required=False, max_length=64)


class AddTasksForm(forms.Form):
    tasks = LinesField(
        label=_("Tasks, one on each line"),
        help_text=_("You can paste columns from a spreadsheet: task, context, failure and identifier."),
    )

    def clean_tasks(self) -> list[Task]:
        tasks, problems = list[Task](), []
        for line, (name, *rest) in pasted_rows(self.cleaned_data["tasks"]):
            form = TaskForm(dict(zip(TaskForm.base_fields, [without_bullet(name), *rest], strict=False)))
            if any(map(tidy, rest[3:])):
                problems.append(gettext("Line %d has more than four columns.") % line)
            elif not form.is_valid():
                problems += [
                    f"{gettext('Line %d') % line}, {form[n].label}: {e[0]}" for n, e in form.errors.items()
                ]
            elif tasks or not rest or fold(name) != "task":
                tasks.append(Task(new_key(), **form.cleaned_data))
        if problems:
            raise forms.ValidationError(problems[:20])
        return tasks


class AssignForm(forms.Form):
    tasks = forms.MultipleChoiceField(label=_("These tasks"), widget=forms.CheckboxSelectMultiple)
    experts = forms.TypedMultipleChoiceField(
        label=_("Are judged only by"),
        help_text=_("Tick nobody to put them to the whole panel."),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, *, study: Study) -> None:
        super().__init__(data)
        self.fields["tasks"].choices = [(task.key, task.name) for task in tasks_of(study)]  # type: ignore[attr-defined]
        self.fields["experts"].choices = list(study.experts.values_list("number", "name"))  # type: ignore[attr-defined]


class WaysForm(forms.Form):
    ways = forms.MultipleChoiceField(
        label=_("The panel judges the tasks by"),
        widget=forms.CheckboxSelectMultiple,
        choices=[
            ("estimates", _("Direct estimates: a lowest, best and highest probability. The quickest.")),
            ("spar-h", _("SPAR-H: eight factors, with reasons. Usual in nuclear power.")),
            ("heart", _("HEART: a task type and a few conditions. Usual in process plants and rail.")),
        ],
        error_messages={"required": _("Choose at least one.")},
    )


class SequenceForm(forms.Form):
    name = NameField(label=_("Name of the sequence"), help_text=_("Such as the accident that it leads to."))


class StepForm(LinkForm):
    """The next task of a sequence, and how it depends on the last."""

    task = forms.ChoiceField(label=_("Task"))
    field_order = ["task"]

    def __init__(self, data: Any, *, tasks: Sequence[Task], sequence: TaskSequence) -> None:
        super().__init__(data)
        used = {step.task for step in sequence.steps}
        free = [(task.key, task.name) for task in tasks if task.key not in used]
        self.fields["task"].choices = [("", _("Choose a task")), *free]  # type: ignore[attr-defined]
        self.least = least_dependence(len(used))
        if not used:
            self.fields = {"task": self.fields["task"]}

    def clean(self) -> None:
        task = self.cleaned_data.pop("task", "")
        if len(self.fields) > 1:
            super().clean()
        self.step = Step(task, getattr(self, "link", None))


def _probability(initial: float) -> NumberField:
    return NumberField(least=0, above=True, most=1, initial=initial)


def _multiplier(initial: float | None, least: float = 0) -> NumberField:
    is_used = initial is not None
    return NumberField(
        least=least,
        above=not least,
        most=1e6,
        plain=True,
        initial=initial,
        required=is_used,
        disabled=not is_used,
    )


class SparHTableForm(GridForm):
    corner, columns = _("Level"), [_("Diagnosis"), _("Action")]

    def __init__(self, data: Any, *, table: SparHTable) -> None:
        super().__init__(data)
        self.add_row(
            gettext("Nominal probability"),
            {f"nominal-{n}": _probability(p) for n, p in enumerate(table.nominal)},
        )
        for factor, levels in MULTIPLIERS.items():
            for level in levels:
                pair = enumerate(table.multipliers[factor][level])
                self.add_row(
                    f"{factor}: {level}",
                    {slugify(f"{factor} {level} {n}"): _multiplier(by) for n, by in pair},
                )

    def clean(self) -> None:
        if self.errors:
            return

        def pair(name: str) -> Any:
            return tuple(self.cleaned_data[slugify(f"{name} {n}")] for n in (0, 1))

        for part in (n for n, nominal in enumerate(pair("nominal")) if nominal == 1):
            self.add_error(f"nominal-{part}", gettext("Give a probability below 1."))
            return
        multipliers = {
            f: {level: pair(f"{f} {level}") for level in levels} for f, levels in MULTIPLIERS.items()
        }
        self.table = SparHTable(pair("nominal"), multipliers)


class HeartTypesForm(GridForm):
    corner, columns = _("Task type"), [_("Low"), _("Nominal"), _("High")]

    def __init__(self, data: Any, *, table: HeartTable) -> None:
        super().__init__(data)
        self.table = table
        for letter, name in TASK_TYPES.items():
            self.add_row(
                f"{letter}: {name}",
                {f"{letter}-{n}": _probability(p) for n, p in enumerate(table.types[letter])},
            )

    def clean(self) -> None:
        if self.errors:
            return
        types: dict[str, Any] = {
            own: tuple(self.cleaned_data[f"{own}-{n}"] for n in range(3)) for own in TASK_TYPES
        }
        for letter in (letter for letter, values in types.items() if list(values) != sorted(values)):
            self.add_error(f"{letter}-1", gettext("The nominal value must lie between the other two."))
        self.table = HeartTable(types, self.table.effects)


class HeartConditionsForm(GridForm):
    corner, columns = _("Condition"), [_("Greatest effect")]

    def __init__(self, data: Any, *, table: HeartTable) -> None:
        super().__init__(data)
        self.table = table
        for (number, term), effect in zip(CONDITIONS.items(), table.effects, strict=True):
            self.add_row(f"{number}. {term.name}", {f"effect-{number}": _multiplier(effect, 1)})

    def clean(self) -> None:
        if not self.errors:
            self.table = HeartTable(self.table.types, tuple(self.cleaned_data.values()))
