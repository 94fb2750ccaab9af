"""SPAR-H: a page for each part of a task, with a level for each of eight factors. A comment is its reason."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.methods.tasks.cells import LEVELS, read_level
from elicitation.methods.tasks.plan import Task
from elicitation.methods.tasks.slots import ABSENT, LEVEL_SLOTS, as_spar_h, question_key, slots_of
from elicitation.methods.tasks.wording import FACTOR_TERMS, PART_TERMS, WAY_NAMES, Term, level_term
from elicitation.methods.tasks.worksheet import Worksheet, practice_sheet
from elicitation.questionnaires.base import Choice, Page, Question, Said
from hra_core.spar_h import INSUFFICIENT, MULTIPLIERS, NOMINAL, PARTS, pool_spar_h


class SparH(Worksheet):
    way = "spar-h"
    name = WAY_NAMES[way]
    task = _("Say what makes each task easier or harder")
    template = "methods/tasks/spar_h.html"
    seconds_per_question = 10
    has_named_steps = True
    consensus, distance = 0, _("levels")
    label_columns, answer_columns = ("Task", "Part", "Factor"), ("Level",)

    def pages(self, expert: int) -> list[Page]:
        return [
            Page(f"{task.key}-{part.lower()}", task.name, len(MULTIPLIERS), str(PART_TERMS[part].name))
            for task in self.put_to(expert)
            for part in PARTS
        ]

    def slots(self, page: str) -> Sequence[str]:
        return slots_of(_part_of(page))

    def ask(self, task: Task, slot: str) -> Question:
        part, factor = LEVEL_SLOTS[slot]
        terms = {level: level_term(factor, level) for level in LEVELS[part][factor]}
        choices = [
            Choice(slugify(level), level, str(own.name), str(own.meaning)) for level, own in terms.items()
        ]
        choices.append(Choice("absent", ABSENT, gettext("Does not apply")))
        name, meaning = FACTOR_TERMS[factor]
        return Question(question_key(task.key, slot), str(name), choices, str(meaning), about=task)

    def answers_to(self, question: Question) -> list[tuple[StrOrPromise, StrOrPromise]]:
        return [
            (f"{question.label}: {own.label}", own.help) for own in question.choices if own.value != ABSENT
        ]

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, *LEVEL_SLOTS[question.key.partition("-")[2]]

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        return read_level(*LEVEL_SLOTS[question.key.partition("-")[2]], cells[0])

    def inputs(self, question: Question, codes: Sequence[str]) -> Term:
        return PART_TERMS[LEVEL_SLOTS[question.key.partition("-")[2]][0]]

    def shortcut(self, name: str, questions: Sequence[Question], given: Mapping[str, Any]) -> dict[str, Any]:
        if name == "absent":
            return dict.fromkeys((question.key for question in questions), ABSENT)
        return {q.key: NOMINAL for q in questions if name == "nominal" and given.get(q.key, ABSENT) == ABSENT}

    def objections(self, expert: int, page: str, given: Mapping[str, Said]) -> dict[str, str]:
        said = {key: given.get(key, Said()) for key in self.keys_left(expert, page)}
        whole = [given.get(question_key(page.partition("-")[0], slot), Said()).value for slot in LEVEL_SLOTS]
        if whole.count(ABSENT) == len(whole):
            return {
                next(iter(said)): gettext("A task needs a diagnosis, an action or both. Judge one of them.")
            }
        if absent := [key for key, own in said.items() if own.value == ABSENT]:
            return dict.fromkeys(
                absent * (len(absent) < len(said)), gettext("Choose one of the answers shown.")
            )
        return {
            key: gettext("Give your reason for a level that is not nominal.")
            for key, own in said.items()
            if own.value not in (None, NOMINAL, INSUFFICIENT) and not own.comment
        }

    def position(self, question: Question, value: Any) -> float:
        """Whatever multiplies by 1 stands where Nominal does."""
        return self.bins_of(question, NOMINAL if value in (ABSENT, INSUFFICIENT) else value)[0]

    def at(self, question: Question, position: float) -> str:
        return self.bins(question)[round(position)]

    def practised(self, values: Mapping[str, Any]) -> str:
        sheet = {**dict.fromkeys(LEVEL_SLOTS, ABSENT), **practice_sheet(values)}
        return self.came_to(pool_spar_h([[as_spar_h(sheet)]]))


def _part_of(page: str) -> str:
    return PARTS[not page.endswith("-diagnosis")]
