"""A study's tasks, who judges them and in which ways, and its sequences. All is kept in its set-up."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.methods.tasks.places import SEQUENCES
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.models import Study
from elicitation.rounds.rosters import update_rosters
from elicitation.rules import limits
from elicitation.rules.labels import repeated
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, load
from elicitation.studies.dependence import Link, dependence_of
from hra_core.heart import HeartTable
from hra_core.spar_h import SparHTable
from hra_core.tasks import least_dependence

LONGEST_SEQUENCE = 10


class Task(Frozen):
    """`description` is its context, and `identifier` its event's in the user's risk model."""

    key: str
    name: str
    description: str = ""
    failure: str = ""
    identifier: str = ""


class Step(Frozen):
    """`link` is to the step before."""

    task: str
    link: Link | None = None


class TaskSequence(Frozen):
    """Tasks that must all fail for an accident."""

    key: str
    name: str
    steps: Sequence[Step] = ()

    @property
    def dependence(self) -> list[str]:
        return [dependence_of(step.link, least_dependence(at)) for at, step in enumerate(self.steps)][1:]


def tasks_of(study: Study) -> list[Task]:
    return load(study.setup.get("tasks", ()), list[Task])


def ways_of(study: Study) -> list[str]:
    return [way for way in WAY_NAMES if way in study.setup.get("ways", ["estimates"])]


def assigned_in(study: Study) -> dict[str, list[int]]:
    """The experts' numbers, for the tasks that are not put to everyone."""
    return load(study.setup.get("assigned", {}), dict[str, list[int]])


def sequences_of(study: Study) -> list[TaskSequence]:
    return load(study.setup.get("sequences", ()), list[TaskSequence])


def spar_h_table(study: Study) -> SparHTable:
    return load(stored, SparHTable) if (stored := study.setup.get("spar_h")) else SparHTable()


def heart_table(study: Study) -> HeartTable:
    return load(stored, HeartTable) if (stored := study.setup.get("heart")) else HeartTable()


@transaction.atomic
def save_tasks(study: Study, changed: Iterable[Task]) -> None:
    """Those with a new key go last."""
    study.lock()
    tasks = list({task.key: task for task in (*tasks_of(study), *changed)}.values())
    if len(tasks) > limits.TASKS:
        raise Refusal(_("A study can have at most %d tasks.") % limits.TASKS)
    for twice in repeated(task.name for task in tasks):
        raise Refusal(_("“%s” would be listed twice. Give each its own name.") % twice)
    for twice in repeated(task.identifier for task in tasks):
        raise Refusal(_("Two tasks would have the identifier “%s”. Give each its own.") % twice)
    study.set_up(tasks=tasks)


@transaction.atomic
def move_task(study: Study, key: str, by: int) -> None:
    study.lock()
    tasks = tasks_of(study)
    for at in [at for at, task in enumerate(tasks) if task.key == key]:
        tasks.insert(max(0, at + by), tasks.pop(at))
    study.set_up(tasks=tasks)


@transaction.atomic
def delete_task(study: Study, key: str) -> None:
    study.lock()
    for sequence in sequences_of(study):
        if any(step.task == key for step in sequence.steps):
            problem = _("The sequence “%s” has this task. Take it out of that first.") % sequence.name
            raise Refusal(problem, SEQUENCES.link(study))
    study.set_up(tasks=[task for task in tasks_of(study) if task.key != key])


@transaction.atomic
def assign_tasks(study: Study, experts: Mapping[str, Collection[int]]) -> None:
    """By the tasks' keys. No experts means everyone. Open rounds follow at once."""
    study.lock()
    study.set_up(assigned={key: sorted(own) for key, own in {**assigned_in(study), **experts}.items() if own})
    update_rosters(study)


@transaction.atomic
def save_sequence(study: Study, key: str, sequence: TaskSequence | None) -> None:
    """None deletes it."""
    study.lock()
    kept = [own for own in ({own.key: own for own in sequences_of(study)} | {key: sequence}).values() if own]
    for twice in repeated(own.name for own in kept):
        raise Refusal(_("“%s” would be listed twice. Give each its own name.") % twice)
    keys = [step.task for step in sequence.steps] if sequence else []
    if len(keys) > LONGEST_SEQUENCE or len({task.key for task in tasks_of(study)}.intersection(keys)) < len(
        keys
    ):
        raise Refusal(_("A sequence has up to %d of the study's tasks, each once.") % LONGEST_SEQUENCE)
    study.set_up(sequences=kept)
