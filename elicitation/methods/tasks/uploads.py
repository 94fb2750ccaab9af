"""Uploading a list of tasks, and uploading worksheets. A draft round takes any new tasks from the table."""

from collections.abc import Mapping, Sequence

import msgspec
from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.methods.tasks.cells import LEVELS
from elicitation.methods.tasks.forms import TaskForm
from elicitation.methods.tasks.plan import Task, assign_tasks, assigned_in, save_tasks, tasks_of, ways_of
from elicitation.methods.tasks.reader import ALSO_HEADED, COLUMNS, read_worksheets, rows_of
from elicitation.methods.tasks.slots import SLOTS, Range, Value, question_key
from elicitation.methods.tasks.wording import CONDITIONS, TASK_TYPES
from elicitation.methods.tasks.worksheet import Worksheet, practice_task
from elicitation.models import Round
from elicitation.models.studies import new_key
from elicitation.questionnaires.base import Page, Said
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rules import limits
from elicitation.rules.labels import fold, repeated, tidy
from elicitation.structures import dump, load
from elicitation.tables import words
from elicitation.tables.layouts import Given
from elicitation.tables.problems import TableError
from elicitation.tables.table import Table
from elicitation.tables.writing import Rows
from elicitation.uploads.answers import CANNOT_JUDGE, Admission, AnswersImporter, Responses, stored_in
from elicitation.uploads.lists import Changes, Entry, Field, ListImporter
from elicitation.uploads.newcomers import Panel, announce
from hra_core.spar_h import PARTS


class TaskRowForm(TaskForm):
    experts = forms.CharField(required=False)


class TasksImporter(ListImporter):
    subject, route, form, most, second = (
        gettext_lazy("tasks"),
        "tasks:list",
        TaskRowForm,
        limits.TASKS,
        "Context",
    )
    fields = {
        "name": Field("Task", ALSO_HEADED["Task"] | {"name"}),
        "description": Field("Context", words.words("description, scenario, situation")),
        "failure": Field(
            "Failure", words.words("what counts as failure, failure criterion, failure criteria")
        ),
        "identifier": Field("Identifier", words.words("id, code, basic event, event id")),
        "experts": Field("Experts"),
    }
    explanation = gettext_lazy(
        "A row for each task, with the column Task and optionally Context, Failure, Identifier and Experts. "
        "Name experts, between semicolons, only for a task that the others are not to judge."
    )

    def current(self) -> Rows:
        names, assigned = dict(self.study.experts.values_list("number", "name")), assigned_in(self.study)
        rows = (
            [
                t.name,
                t.description,
                t.failure,
                t.identifier,
                "; ".join(names[n] for n in assigned.get(t.key, ()) if n in names),
            ]
            for t in tasks_of(self.study)
        )
        return [self.header, *rows]

    def changes(self, entries: Sequence[Entry]) -> Changes:
        listed = {fold(task.name): task for task in tasks_of(self.study)}
        numbers = {fold(name): number for number, name in self.study.experts.values_list("number", "name")}
        before, tasks, assigned = assigned_in(self.study), dict(listed), {}
        for entry in entries:
            old = tasks.get(name := fold(entry["name"])) or Task(new_key(), entry["name"])
            given = {
                part: value for part, value in entry.items() if value and part not in ("name", "experts")
            }
            tasks[name] = msgspec.structs.replace(old, **given)
            if experts := [tidy(own) for own in entry.get("experts", "").split(";") if tidy(own)]:
                for stranger in (own for own in experts if fold(own) not in numbers):
                    raise TableError(
                        _("“%(task)s”: %(name)s is not on the panel.") % {"task": old.name, "name": stranger}
                    )
                assigned[old.key] = sorted({numbers[fold(own)] for own in experts})
        if len(tasks) > self.most:
            raise TableError(_("A study can have at most %d tasks.") % self.most)
        for twice in repeated(task.identifier for task in tasks.values()):
            raise TableError(_("Two tasks would have the identifier “%s”. Give each its own.") % twice)

        def save() -> None:
            save_tasks(self.study, tasks.values())
            assign_tasks(self.study, assigned)

        updated = [
            _("%s is changed.") % old.name
            for name, old in listed.items()
            if tasks[name] != old or assigned.get(old.key) not in (None, before.get(old.key))
        ]
        return Changes(len(tasks) - len(listed), updated, save)


class WorksheetImporter(AnswersImporter):
    def __init__(self, round_: Round) -> None:
        super().__init__(round_)
        labels, answers = COLUMNS[round_.kind]
        self.columns = ["Expert", *labels, *answers, "Reason"]
        self.explanation = _(
            "The columns are %s. Experts who are not on the panel are added, and so are a draft's tasks. The "
            "answers count as submitted."
        ) % ", ".join(self.columns)
        self.hints = _hints(round_.kind)

    def blank(self, choices: Mapping[str, str]) -> Rows:
        expert = next((own for own in self.experts if str(own.number) == choices.get("expert")), None)
        asks, parts = self._asks(), [[part] for part in PARTS] if self.round.kind == "spar-h" else [[]]
        tasks = asks.put_to(expert.number) if expert else asks.tasks
        rows = ([expert.name if expert else "", task.name, *part] for task in tasks for part in parts)
        return [self.columns, *([*row, *[""] * (len(self.columns) - len(row))] for row in rows)]

    def current(self) -> Rows:
        if self.round.is_draft:
            return [self.columns]
        asks, rows, stored = self._asks(), [self.columns], stored_in(submitted_in(self.round))
        for expert in self.experts:
            for task in asks.put_to(expert.number) * (expert.number in stored):
                said = {
                    s: stored[expert.number].get(question_key(task.key, s), Said()) for s in SLOTS[asks.way]
                }
                sheet = load({slot: own.value for slot, own in said.items()}, dict[str, Value | None])
                reasons = {slot: own.comment for slot, own in said.items()}
                rows += [[expert.name, task.name, *row] for row in rows_of(asks.way, sheet, reasons)]  # type: ignore[list-item]
        return rows

    def givens(self, table: Table, panel: Panel) -> list[Given]:
        asks, givens = self._asks(), []
        questions = {slot: asks.ask(practice_task(), slot) for slot in SLOTS[asks.way]}
        for filled in read_worksheets(table, asks.way):
            for slot, value in filled.sheet.items():
                cells = (
                    [CANNOT_JUDGE] * len(asks.cell_names)
                    if value is None
                    else asks.to_cells(questions[slot], dump(value))
                )
                labels = asks.labels(Page("", filled.task, 0), questions[slot])
                said = tuple(value.typed if isinstance(value, Range) else cells)
                givens.append(
                    filled.given._replace(labels=labels, cells=said, comment=filled.reasons.get(slot))
                )
        return givens

    def admit(self, table: Table, responses: Responses) -> Admission:
        if not self.round.is_draft:
            return super().admit(table, responses)
        known = {fold(task.name): task for task in tasks_of(self.study)}
        named = {fold(given.labels[0]): given.labels[0] for own in responses.values() for given in own}
        new = [Task(new_key(), name) for folded, name in named.items() if folded not in known]
        announce(
            table, _("New tasks: %s."), [task.name for task in new], [task.name for task in known.values()]
        )

        def save() -> None:
            save_tasks(self.study, new)
            self.study.set_up(ways=sorted({*ways_of(self.study), self.round.kind}))

        asks = msgspec.structs.replace(self._asks(), tasks=[*known.values(), *new])
        return Admission(msgspec.structs.replace(asks, roster=asks.seated(self.study)), save)

    def _asks(self) -> Worksheet:
        assert issubclass(self.kind, Worksheet)
        return self.kind(tasks=tasks_of(self.study)) if self.round.is_draft else self.kind.of(self.round)


def _hints(way: str) -> list[tuple[str, str]]:
    if way == "spar-h":
        return [(factor, ", ".join(levels)) for factor, levels in LEVELS[PARTS[0]].items()]
    if way == "heart":
        return [
            ("Task type", "; ".join(f"{letter}: {name}" for letter, name in TASK_TYPES.items())),
            ("Condition", "; ".join(f"{number}: {term.name}" for number, term in CONDITIONS.items())),
            ("Proportion", _("From 0 to 1. A row for each condition; with none, leave both cells empty.")),
        ]
    return []
