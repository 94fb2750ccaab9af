"""A study's tasks, tables and sequences in words, for its history."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from elicitation.methods.tasks.plan import (
    assigned_in,
    heart_table,
    sequences_of,
    spar_h_table,
    tasks_of,
    ways_of,
)
from elicitation.methods.tasks.wording import CONDITIONS, WAY_NAMES
from elicitation.models import Study
from elicitation.studies.dependence import in_words
from elicitation.studies.facts import Fact, number
from elicitation.studies.tree import Node
from hra_core.tasks import least_dependence


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    names, assigned = dict[str, str](), assigned_in(study)
    for task in tasks_of(study):
        key, name = task.key, names.setdefault(task.key, task.name)
        experts = ", ".join(_("Expert %d") % expert for expert in assigned.get(key, ()))
        yield Fact(f"task {key}", _("a task"), name)
        yield Fact(f"context {key}", _("the context of “%s”") % name, task.description)
        yield Fact(f"failure {key}", _("what counts as failing “%s”") % name, task.failure)
        yield Fact(f"identifier {key}", _("the identifier of “%s”") % name, task.identifier)
        yield Fact(f"assigned {key}", _("who alone judges “%s”") % name, experts)
    yield Fact("ways", _("the ways of judging"), ", ".join(str(WAY_NAMES[way]) for way in ways_of(study)))
    for own in sequences_of(study):
        steps = (
            names.get(step.task, "")
            + (f" ({in_words(step.link, least_dependence(at))})" if step.link else "")
            for at, step in enumerate(own.steps)
        )
        yield Fact(f"sequence {own.key}", _("a sequence"), f"{own.name}: {'; '.join(steps)}")
    spar_h, heart = spar_h_table(study), heart_table(study)
    yield Fact("nominal", _("SPAR-H's nominal probabilities"), _figures(spar_h.nominal))
    for factor, levels in spar_h.multipliers.items():
        for level, pair in levels.items():
            yield Fact(
                f"level {factor} {level}", _("the multipliers of “%s”") % f"{factor}: {level}", _figures(pair)
            )
    for kind, values in heart.types.items():
        yield Fact(f"type {kind}", _("HEART's task type %s") % kind, _figures(values))
    for at, effect in enumerate(heart.effects, start=1):
        yield Fact(f"effect {at}", _("the greatest effect of “%s”") % CONDITIONS[at].name, number(effect))


def _figures(values: Sequence[float | None]) -> str:
    return " / ".join(filter(None, map(number, values)))
