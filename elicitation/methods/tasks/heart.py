"""HEART: a task's type, and the few conditions that make it go wrong more often."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.methods.tasks.cells import NO_CONDITIONS, read_conditions, read_type
from elicitation.methods.tasks.plan import Task
from elicitation.methods.tasks.reader import HEART_LABELS
from elicitation.methods.tasks.slots import APPLYING, TYPE, as_heart, question_key
from elicitation.methods.tasks.wording import (
    CONDITION_GROUPS,
    CONDITIONS,
    TASK_TYPES,
    WAY_NAMES,
    Term,
    conditions_in_words,
)
from elicitation.methods.tasks.worksheet import Worksheet, practice_sheet
from elicitation.questionnaires.base import Choice, Page, Question
from elicitation.tables.cells import NUMBER
from hra_core.heart import TYPES, pool_heart

# In the order of the page's fields.
LISTED = [number for _group, numbers in CONDITION_GROUPS for number in numbers]
BY_RISK = sorted(TYPES, key=lambda letter: -TYPES[letter][1])
TENTHS = [f"{tenth / 10:g}" for tenth in range(1, 11)]


class Offered(NamedTuple):
    """A condition's field. `options` has each code with its percentage."""

    term: Term
    options: list[tuple[str, str]]
    chosen: str


class Heart(Worksheet):
    way = "heart"
    name = WAY_NAMES[way]
    task = _("Say what kind of task each is, and what makes it harder")
    template = "methods/tasks/heart.html"
    seconds_per_question = 75
    has_named_steps = True
    distance = _("task types")

    def ask(self, task: Task, slot: str) -> Question:
        key = question_key(task.key, slot)
        if slot == TYPE:
            choices = [Choice(letter, letter, str(name)) for letter, name in TASK_TYPES.items()]
            return Question(key, gettext("Which kind of task is it most like?"), choices, about=task)
        help_ = gettext(
            "Choose the few that matter, seldom more than four, and how much of each one's worst effect "
            "applies."
        )
        return Question(key, gettext("What makes it harder here?"), help=help_, about=task)

    def answers_to(self, question: Question) -> list[tuple[StrOrPromise, StrOrPromise]]:
        return [(own.code, own.label) for own in question.choices] or [
            (f"{number}. {own.name}", own.meaning) for number, own in CONDITIONS.items()
        ]

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, HEART_LABELS[TYPE if question.choices else APPLYING]

    def read(self, question: Question, codes: Sequence[str]) -> Any:
        if question.choices:
            return super().read(question, codes)
        chosen = "; ".join(filter(None, codes[1:]))
        if (codes[0] == "none") == bool(chosen):
            raise ValueError(
                gettext("Either choose how much some conditions apply, or choose that none does.")
            )
        return read_conditions(chosen or NO_CONDITIONS)

    def codes(self, question: Question, value: Any) -> list[str]:
        if question.choices:
            return super().codes(question, value)
        shares = dict(value)
        return ["own", *(f"{n}:{shares[n]:g}" if n in shares else "" for n in LISTED)] if value else ["none"]

    def describe(self, question: Question, value: Any) -> str:
        return super().describe(question, value) if question.choices else conditions_in_words(dict(value))

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        if question.choices:
            return [value]
        return ["; ".join(f"{number}: {share:.15g}" for number, share in value) or NO_CONDITIONS]

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        return read_type(cells[0]) if question.choices else read_conditions(cells[0])

    def hint(self, question: Question) -> str:
        if question.choices:
            return gettext("one of: %s") % ", ".join(TASK_TYPES)
        return gettext("numbers and proportions, such as “15: 0.4; 9: 1”, or “no conditions”")

    def bins(self, question: Question) -> list[str]:
        return super().bins(question) or [
            gettext("None applies"),
            *(str(own.name) for own in CONDITIONS.values()),
        ]

    def bins_of(self, question: Question, value: Any) -> list[int]:
        return super().bins_of(question, value) if question.choices else list(dict(value)) or [0]

    def inputs(
        self, question: Question, codes: Sequence[str]
    ) -> Iterator[tuple[StrOrPromise, list[Offered], bool]]:
        """Each group's name and fields, and whether any of those is chosen."""
        chosen = {code.partition(":")[0]: code.partition(":")[2] for code in codes}
        for name, numbers in CONDITION_GROUPS:
            offered = []
            for number in numbers:
                own = chosen.get(str(number), "")
                shares = sorted({*TENTHS, own} if NUMBER.fullmatch(own) else TENTHS, key=float)
                options = [(f"{number}:{share}", f"{100 * float(share):g}%") for share in shares]
                offered.append(Offered(CONDITIONS[number], options, own and f"{number}:{own}"))
            yield name, offered, any(field.chosen for field in offered)

    def position(self, question: Question, value: Any) -> float | None:
        return BY_RISK.index(value) if question.choices else None

    def at(self, question: Question, position: float) -> str:
        return f"{(letter := BY_RISK[round(position)])}: {TASK_TYPES[letter]}"

    def practised(self, values: Mapping[str, Any]) -> str:
        return self.came_to(pool_heart([[as_heart(practice_sheet(values))]]))
