"""Worksheets as tables: a row for each estimate, for each part of a task, or for each condition."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from django.utils.translation import gettext as _

from elicitation.methods.tasks import cells
from elicitation.methods.tasks.slots import (
    ABSENT,
    APPLYING,
    ESTIMATE,
    LEVEL_SLOTS,
    TYPE,
    Sheet,
    Value,
    as_estimate,
    slots_of,
)
from elicitation.rules import limits
from elicitation.rules.labels import fold, tidy
from elicitation.tables import words
from elicitation.tables.cells import NUMBER, is_blank
from elicitation.tables.layouts import Given, Layout
from elicitation.tables.problems import TableError, some
from elicitation.tables.screening import Expected
from elicitation.tables.table import Table
from hra_core.spar_h import MULTIPLIERS, NOMINAL, PARTS

T = TypeVar("T")
COLUMNS = {
    "estimates": (["Task"], list(cells.ENDS)),
    "spar-h": (["Task", "Part"], list(MULTIPLIERS)),
    "heart": (["Task"], ["Task type", "Condition", "Proportion"]),
}
ALSO_HEADED = {
    role: words.words(names)
    for role, names in {
        "Task": "task name, action, operator action, hfe, human failure event, event, aufgabe, tarea, tâche",
        "Part": "activity, worksheet, task part, diagnosis or action, diagnosis/action",
        "Low": "lowest, lower, lower bound, min, minimum, 5%, 5th percentile, p5, p05, low (5%)",
        "Best": "best estimate, best guess, median, 50%, 50th percentile, p50, best (50%)",
        "High": "highest, upper, upper bound, max, maximum, 95%, 95th percentile, p95, high (95%)",
        "Available time": "time, time available",
        "Stress": "stress/stressors, stress / stressors, stressors, stress and stressors",
        "Experience": "experience/training, experience / training, experience and training, training",
        "Procedures": "procedure",
        "Ergonomics": "ergonomics/hmi, ergonomics / hmi, ergonomics and hmi, hmi",
        "Fitness for duty": "fitness",
        "Work processes": "work process",
        "Task type": "type, gtt, generic task type, generic task",
        "Condition": "conditions, epc, error producing condition, error-producing condition",
        "Proportion": "apoa, apoe, assessed proportion, assessed proportion of affect, proportion of effect",
        "Comment": "reason, reasons, rationale, justification",
    }.items()
}
IN_PERCENT = re.compile(r" ?([(\[](in )?%[)\]]|in %| %)$")
HEART_LABELS = {TYPE: "Task type", APPLYING: "Conditions"}


@dataclass
class Filled:
    """One expert's answers and reasons for one task, by slot. `given` is its first row."""

    given: Given
    task: str
    sheet: dict[str, Value | None] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)


class _Reader:
    def __init__(self, table: Table, way: str) -> None:
        labels, answers = COLUMNS[way]
        table.require_columns()
        for role in [*labels, *answers, "Comment"]:
            names = {fold(role), *ALSO_HEADED.get(role, ())}
            table.claim(role, names | {fold(h) for h in table.header if IN_PERCENT.sub("", fold(h)) in names})
        self.table, self.layout = table, Layout(table, labels, answers, Expected())
        if (name := self.layout.people.name) is not None:
            table.skip_totals(name)
        self.problems: list[str] = []
        self.found: dict[tuple[str, str], Filled] = {}

    def read(self, take: Callable[[Given, Filled], None], *, carries: bool) -> list[Filled]:
        """With `carries`, an empty task repeats the one above."""
        task = ""
        for given in self.layout.read():
            task = given.labels[0] or task * carries
            given = given._replace(labels=(task, *given.labels[1:]), cells=tuple(map(tidy, given.cells)))
            if not any(given.cells):
                continue
            if not task:
                self.refuse(given._replace(columns=[self.layout.label_at[0] or 0]), 0, _("name the task"))
                continue
            take(given, self.found.setdefault((fold(given.expert.name), fold(task)), Filled(given, task)))
        if self.problems:
            raise TableError(*self.problems)
        if not self.found:
            raise TableError(_("The table holds no answers."))
        if len({task for _expert, task in self.found}) > limits.TASKS:
            raise TableError(_("A study can have at most %d tasks.") % limits.TASKS)
        return list(self.found.values())

    def refuse(self, given: Given, place: int, cause: object) -> None:
        self.problems.append(given._replace(columns=given.columns[place:]).problem(self.table, cause))

    def cell(self, given: Given, place: int, read: Callable[[str], T]) -> T | None:
        try:
            return read(self.text(given, place))
        except ValueError as cause:
            self.refuse(given, place, cause)
            return None

    def text(self, given: Given, place: int) -> str:
        """A heading such as “Best (%)” makes percentages of the bare numbers under it."""
        cell, heading = given.cells[place], self.table.header[given.columns[place]]
        return f"{cell}%" if IN_PERCENT.search(heading) and NUMBER.fullmatch(cell) else cell

    def estimate(self, given: Given, filled: Filled) -> None:
        if filled.sheet:
            return self.refuse(given, 0, _("this expert has this task twice"))
        filled.sheet[ESTIMATE], filled.reasons[ESTIMATE] = None, given.comment or ""
        if not all(map(is_blank, given.cells)):
            values = [self.cell(given, place, cells.read_probability) for place in range(3)]
            try:
                filled.sheet[ESTIMATE] = cells.read_range([self.text(given, place) for place in range(3)])
            except cells.OutOfOrder as cause:
                self.refuse(given, 0 if (values[0] or 0) > (values[1] or 0) else 2, cause)
            except ValueError:
                pass
        return None

    def part(self, given: Given, filled: Filled) -> None:
        labelled = given._replace(columns=[self.layout.label_at[1] or 0], cells=given.labels[1:])
        if not (part := self.cell(labelled, 0, cells.read_part)):
            return
        if (slots := slots_of(part))[0] in filled.sheet:
            self.refuse(labelled, 0, _("this expert has this part of this task twice"))
        for place, slot in enumerate(slots):
            filled.sheet[slot] = self.cell(given, place, partial(cells.read_level, *LEVEL_SLOTS[slot]))
        levels = [filled.sheet[slot] for slot in slots]
        if ABSENT in levels and not all(level in (ABSENT, None) for level in levels):
            self.refuse(given, levels.index(ABSENT), _("a factor that does not apply is Nominal"))
        unusual = next((slot for slot in slots if filled.sheet[slot] != NOMINAL), slots[0])
        filled.reasons |= _reasons(given.comment, {slot: LEVEL_SLOTS[slot][1] for slot in slots}, unusual)

    def condition(self, given: Given, filled: Filled) -> None:
        (kind, condition, proportion), sheet = given.cells, filled.sheet
        if kind or TYPE not in sheet:
            found = None if kind and is_blank(kind) else self.cell(given, 0, cells.read_type)
            if sheet.setdefault(TYPE, found) != found and found:
                self.refuse(given, 0, _("an earlier row gives this task another type"))
        applying = sheet.setdefault(APPLYING, [])
        if fold(condition) == CANNOT_JUDGE:
            sheet[APPLYING] = None
        elif not (is_blank(condition) and is_blank(proportion)):
            number, share = (
                self.cell(given, 1, cells.read_condition),
                self.cell(given, 2, cells.read_proportion),
            )
            if isinstance(applying, list) and number and share:
                if any(number == earlier for earlier, _share in applying):
                    self.refuse(given, 1, _("this expert gives this task this condition twice"))
                sheet[APPLYING] = sorted([*applying, [number, share]])
        for slot, text in _reasons(given.comment, HEART_LABELS, APPLYING if condition else TYPE).items():
            filled.reasons[slot] = f"{filled.reasons.get(slot, '')}\n{text}".strip()


# An empty cell says that no condition applies, so not knowing needs words of its own.
CANNOT_JUDGE = "can't judge"


def read_worksheets(table: Table, way: str) -> list[Filled]:
    reader = _Reader(table, way)
    take = {"estimates": reader.estimate, "spar-h": reader.part, "heart": reader.condition}[way]
    found = reader.read(take, carries=way != "estimates")
    for filled in found * (way == "spar-h"):
        filled.sheet = {slot: filled.sheet.get(slot, ABSENT) for slot in LEVEL_SLOTS}
    if not found[0].given.expert.name:
        table.notices.append(_("The table names no expert, so all its rows were read as one person's."))
    if unjudged := [f"{own.given.expert.name} ({own.task})" for own in found if None in own.sheet.values()]:
        table.notices.append(_("Not judged in full, and so left out of the pool: %s.") % some(unjudged))
    return found


def rows_of(way: str, sheet: Sheet, reasons: Mapping[str, str]) -> list[list[object]]:
    """The reverse of `read_worksheets` for one expert and task: all that follows their names."""

    def said(labels: Mapping[str, str]) -> str:
        return "\n".join(f"{label}: {reasons[slot]}" for slot, label in labels.items() if reasons.get(slot))

    if way == "estimates":
        return [[*(as_estimate(sheet) or ("n/a", "n/a", "n/a")), reasons.get(ESTIMATE, "")]]
    if way == "heart":
        applying, kind = sheet.get(APPLYING), sheet.get(TYPE) or "n/a"
        pairs: Sequence[Sequence[object]] = applying if isinstance(applying, list) else [[CANNOT_JUDGE, ""]]
        return [[kind, *pair, said(HEART_LABELS) * (not at)] for at, pair in enumerate(pairs or [["", ""]])]
    rows: list[list[object]] = []
    for part in PARTS:
        levels = [sheet.get(slot) or "n/a" for slot in slots_of(part)]
        if (reason := said({slot: LEVEL_SLOTS[slot][1] for slot in slots_of(part)})) or levels.count(
            ABSENT
        ) < len(levels):
            rows.append([part, *levels, reason])
    return rows


def _reasons(text: str | None, labels: Mapping[str, str], slot: str) -> dict[str, str]:
    """By slot. A line that starts with a label and a colon begins that one's; before any, it is `slot`'s."""
    found: dict[str, list[str]] = {}
    slots = {fold(label): own for own, label in labels.items()}
    for line in (text or "").splitlines():
        label, colon, rest = line.partition(":")
        if colon and fold(label) in slots:
            slot, line = slots[fold(label)], rest.strip()
        found.setdefault(slot, []).append(line)
    return {slot: "\n".join(lines) for slot, lines in found.items()}
