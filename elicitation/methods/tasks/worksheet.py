"""What the three ways of judging tasks share: one task at a time, after one for practice."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self

from django.utils.formats import number_format
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.methods.tasks.places import TASKS, WAYS
from elicitation.methods.tasks.plan import Task, assigned_in, tasks_of, ways_of
from elicitation.methods.tasks.slots import SLOTS, Sheet, Value, question_key
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.models import Study
from elicitation.questionnaires.base import PRACTICE, AsPut, Page, Question, Questionnaire, Roster
from elicitation.rules.refusals import NotNeeded, Refusal
from elicitation.structures import load
from hra_core.tasks import TaskPool


def practice_task() -> Task:
    return Task(
        PRACTICE,
        gettext("Take a boiling pan off the heat"),
        gettext(
            "You are cooking a dish that you know well, while talking on the phone. The pan starts to rise."
        ),
        gettext("The pan boils over."),
    )


class Worksheet(Questionnaire, kw_only=True):
    """Its questions' `about` is their task."""

    tasks: Sequence[Task]

    way: ClassVar[str]
    can_follow_up = has_practice = reviews_by_page = True
    importer = "elicitation.methods.tasks.uploads.WorksheetImporter"
    label_columns: ClassVar[Sequence[str]] = ("Task", "Question")

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        if cls.way not in ways_of(study):
            raise NotNeeded(_("This study does not use %s.") % WAY_NAMES[cls.way], WAYS.link(study))
        if not (tasks := tasks_of(study)):
            raise Refusal(_("Add the tasks first."), TASKS.link(study))
        return cls(tasks=tasks)

    @abstractmethod
    def ask(self, task: Task, slot: str) -> Question: ...

    def seated(self, study: Study) -> Roster:
        keys = {task.key for task in self.tasks}
        return Roster(limited={key: own for key, own in assigned_in(study).items() if key in keys})

    def cautions(self, study: Study) -> Iterator[str]:
        if count := sum(not task.failure for task in self.tasks):
            vague = ngettext(
                "%d task does not say what counts as failure, so experts may mean different things by it.",
                "%d tasks do not say what counts as failure, so experts may mean different things by them.",
                count,
            )
            yield TASKS.link(study).after(vague % count)

    def put_to(self, expert: int) -> list[Task]:
        return [task for task in self.tasks if expert in self.roster.limited.get(task.key, [expert])]

    def as_put(self) -> AsPut:
        questions = [self.ask(practice_task(), slot) for slot in SLOTS[self.way]]
        return AsPut(
            list(
                dict.fromkeys(
                    f"{own.label} {own.help}".strip()
                    if own.label.endswith("?")
                    else f"{own.label}: {own.help}"
                    for own in questions
                )
            ),
            list(dict.fromkeys(entry for question in questions for entry in self.answers_to(question))),
            [
                (
                    task.name,
                    "\n".join(
                        filter(None, [task.description, task.failure and _("Failure: %s") % task.failure])
                    ),
                )
                for task in self.tasks
            ],
        )

    @abstractmethod
    def answers_to(self, question: Question) -> list[tuple[StrOrPromise, StrOrPromise]]:
        """Each on offer, with its meaning."""

    def pages(self, expert: int) -> list[Page]:
        return [Page(task.key, task.name, len(SLOTS[self.way])) for task in self.put_to(expert)]

    def size(self, expert: int) -> int:
        return len(self.put_to(expert)) * len(SLOTS[self.way])

    def slots(self, page: str) -> Sequence[str]:
        return SLOTS[self.way]

    def keys(self, expert: int, page: str) -> list[str]:
        return [question_key(page.partition("-")[0], slot) for slot in self.slots(page)]

    def questions(self, expert: int, page: str) -> list[Question]:
        key = page.partition("-")[0]
        task = practice_task() if page == PRACTICE else next(task for task in self.tasks if task.key == key)
        return [self.ask(task, slot) for slot in self.slots(page)]

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, question.label

    def came_to(self, pools: Sequence[TaskPool | None]) -> str:
        if not (pool := pools[0]):
            return gettext("That gives no figure, which is right where you cannot judge a task.")
        return gettext(
            "Your answers come to about 1 failure in %s tries. The real tasks work the same way."
        ) % tries(pool.by_expert[0] or 1)


def practice_sheet(values: Mapping[str, Any]) -> Sheet:
    return load({key.partition("-")[2]: value for key, value in values.items()}, dict[str, Value | None])


def tries(probability: float) -> str:
    """How many tries there are to one failure, to two digits."""
    return number_format(f"{float(f'{1 / probability:.2g}'):f}".rstrip("0").rstrip("."), force_grouping=True)
