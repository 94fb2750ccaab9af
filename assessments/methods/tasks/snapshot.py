"""What a run of tasks takes from the database."""

from collections.abc import Mapping, Sequence

from assessments.methods.tasks.result import TaskFigures, TasksResult, Way, pool_tasks
from assessments.runs.analysis import Outcome
from assessments.runs.structures import Answers, Options
from elicitation.methods.tasks.plan import Task, TaskSequence
from elicitation.methods.tasks.slots import SLOTS, Sheet, Value, question_key
from elicitation.structures import Frozen


class OtherWay(Frozen):
    """The latest analysis of the same tasks in another way: by task, its figure and how many judged it."""

    way: str
    run: int
    heps: Mapping[str, tuple[float, int]]


class TasksSnapshot(Answers[Value], kw_only=True):
    method: Way
    tasks: Sequence[Task]
    limited: Mapping[str, Sequence[int]] = {}
    sequences: Sequence[TaskSequence] = ()
    others: Sequence[OtherWay] = ()
    earlier: Sequence["TasksSnapshot"] = ()

    @property
    def behind_each_figure(self) -> int:
        """A task with few judges is withheld by itself."""
        return len(self.experts)

    def covers(self, expert: str, question: str) -> bool:
        return int(expert) in self.limited.get(question.partition("-")[0], [int(expert)])

    def sheet(self, expert: str, task: str) -> Sheet:
        own = self.values[expert]
        return {slot: own.get(question_key(task, slot)) for slot in SLOTS[self.method.name]}

    def reasons(self, expert: str, task: str) -> dict[str, str]:
        own = self.comments.get(expert, {})
        return {slot: text for slot in SLOTS[self.method.name] if (text := own.get(question_key(task, slot)))}

    def pooled(self) -> dict[str, TaskFigures]:
        sheets = {task.key: [self.sheet(expert, task.key) for expert in self.experts] for task in self.tasks}
        return pool_tasks(self.method, sheets, self.experts, self.voices)


class SparHOptions(Options, kw_only=True):
    adjust: str = "spar-h"


TasksOutcome = Outcome[TasksSnapshot, Options, TasksResult]
