"""The analyses of the three ways of judging tasks."""

import math
from collections.abc import Iterator, Mapping, Sequence

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from msgspec.structs import replace

from assessments.methods.tasks.description import describe
from assessments.methods.tasks.result import Joint, TasksResult, Way
from assessments.methods.tasks.snapshot import OtherWay, SparHOptions, TasksOutcome, TasksSnapshot
from assessments.methods.tasks.worksheets import shown_rows
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Gauge, OptionsForm
from assessments.runs.snapshots import submitted_answers
from assessments.runs.structures import Options
from assessments.runs.trends import Stand, trend
from elicitation.methods.tasks import plan
from elicitation.methods.tasks.plan import TaskSequence
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.methods.tasks.worksheet import Worksheet
from elicitation.models import Expert, Round, Study, Subject
from elicitation.questionnaires.base import questions_of
from elicitation.structures import fields_of, load
from hra_core.tasks import conditional_heps

POOL = _(
    "Each expert's answers give a distribution, and the pool is their weighted mixture. Its 5% and 95% "
    "values "
    "are the panel's own uncertainty and disagreement, and not a confidence interval."
)


class EstimatesAnalysis(Analysis[TasksSnapshot, Options, TasksResult]):
    way = "estimates"
    title = _("Direct estimates of error probabilities")
    method = format_lazy(
        "{} {}",
        _(
            "The experts gave each task a lowest, a best and a highest probability, read as the 5%, 50% and "
            "95% "
            "values of a lognormal in two pieces. The error probability is the pool's mean."
        ),
        POOL,
    )
    checks = _(
        "Tasks on which the experts differ more than tenfold are marked, and so are those that rest mostly "
        "on one expert. The range is that of the pooled distribution, and not a confidence interval. An "
        "expert who judged a task only in part does not count for it."
    )
    limits = _(
        "These probabilities are judgments, and have not been checked against observed failures. The methods "
        "often differ several times over on one task. No judgment can support a figure below 1 in 100,000."
    )
    sources: Sequence[str] = ("cooke-1991", "swain-1983")
    # The other two ways have these pages too.
    routes = "assessments.methods.tasks.urls"

    def snapshot(self, study: Study, round_: Round | None, options: Options) -> TasksSnapshot:
        assert round_
        asked, answers = questions_of(round_), submitted_answers(round_, options)
        assert isinstance(asked, Worksheet)
        method, sequences, identifiers = self.set_up(study, round_)[:3]
        whole = TasksSnapshot(
            **fields_of(answers),
            method=replace(method, adjust=options.adjust) if isinstance(options, SparHOptions) else method,
            tasks=[
                replace(task, identifier=identifiers.get(task.key, task.identifier)) for task in asked.tasks
            ],
            limited=asked.roster.limited,
            sequences=sequences,
            others=list(_other_ways(study, self.way)),
        )
        values, comments = (
            {
                expert: {key: said for key, said in own.items() if whole.covers(expert, key)}
                for expert, own in part.items()
            }
            for part in (answers.values, answers.comments)
        )
        return replace(whole, values=values, comments=comments)

    def set_up(
        self, study: Study, round_: Round | None
    ) -> tuple[Way, list[TaskSequence], dict[str, str], object]:
        """An identifier is no part of the question, so the latest counts."""
        spar_h = plan.spar_h_table(study) if self.way == "spar-h" else None
        heart = plan.heart_table(study) if self.way == "heart" else None
        identifiers = {task.key: task.identifier for task in plan.tasks_of(study)}
        limited = round_.definition.get("roster") if round_ else None
        return Way(self.way, spar_h=spar_h, heart=heart), plan.sequences_of(study), identifiers, limited

    def compute(self, snapshot: TasksSnapshot, options: Options, seed: int) -> TasksResult:
        tasks, joints = snapshot.pooled(), {}
        for own in snapshot.sequences:
            if len(own.steps) > 1 and all(step.task in tasks for step in own.steps):
                conditional = conditional_heps(
                    heps := [tasks[step.task].hep for step in own.steps], own.dependence
                )
                joints[own.key] = Joint(conditional, math.prod(conditional), math.prod(heps))
        return TasksResult(snapshot.method, tasks, joints, trend(snapshot.earlier, snapshot, _stand))

    def gauges(self, outcome: TasksOutcome) -> Mapping[str, Gauge]:
        measure, way = _("The error probability of “%(task)s” (%(way)s)"), WAY_NAMES[self.way]
        return {
            row.key: Gauge(row.name, measure % {"task": row.name, "way": way}, row.own.hep, row.own.without)
            for row in shown_rows(outcome)
        }

    def describe(self, outcome: TasksOutcome) -> Description:
        return describe(outcome)

    def held_on(self, outcome: TasksOutcome, person: Expert | Subject) -> Mapping[str, object]:
        own = ((task.name, outcome.result.tasks.get(task.key)) for task in outcome.snapshot.tasks)
        return {
            "own_figures": {name: found.by_expert.get(str(person.number)) for name, found in own if found}
        }


class AdjustmentForm(OptionsForm):
    adjust = forms.ChoiceField(
        label=_("Adjustment that keeps a probability below 1"),
        initial="spar-h",
        choices=[
            ("spar-h", _("With three or more adverse factors")),
            ("always", _("Always")),
            ("never", _("Never")),
        ],
    )


class SparHAnalysis(EstimatesAnalysis):
    way = "spar-h"
    title = _("Error probabilities by SPAR-H")
    method = format_lazy(
        "{} {}",
        _(
            "The experts chose a level for each of eight factors, whose multipliers act on the nominal "
            "probability of diagnosis and of action. The error probability is the mean of their own figures, "
            "each the mean of a beta distribution. The table is from secondary sources."
        ),
        POOL,
    )
    sources = ("gertman-2005", "atwood-1996", "swain-1983")
    options_form, routes = AdjustmentForm, ""

    @property
    def types(self) -> tuple[type[TasksSnapshot], type[Options], type[TasksResult]]:
        return TasksSnapshot, SparHOptions, TasksResult


class HeartAnalysis(EstimatesAnalysis):
    way = "heart"
    title = _("Error probabilities by HEART")
    method = format_lazy(
        "{} {}",
        _(
            "The experts chose each task's type, and the conditions that multiply its probability. The error "
            "probability is the mean of their own nominal figures. The tables are from secondary sources."
        ),
        POOL,
    )
    sources = ("williams-1986", "swain-1983")
    routes = ""


def _other_ways(study: Study, own: str) -> Iterator[OtherWay]:
    for way in WAY_NAMES:
        if way != own and (run := study.runs.done().filter(kind=way).defer("snapshot").first()):
            tasks = load(run.result, TasksResult).tasks
            yield OtherWay(
                way, run.number, {key: (task.hep, len(task.by_expert)) for key, task in tasks.items()}
            )


def _stand(snapshot: TasksSnapshot) -> Stand:
    tasks = snapshot.pooled()
    heps = {task.key: (task.name, tasks[task.key].hep) for task in snapshot.tasks if task.key in tasks}
    return sum(not own.is_divided for own in tasks.values()) / len(tasks), heps
