"""A mission as its analyst builds it. It is stored in the study's set-up, and may be unfinished."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from msgspec import UNSET, UnsetType

from elicitation.models import Study
from elicitation.rules.labels import repeated
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, Number, load
from elicitation.studies.dependence import Link, dependence_of
from hra_core import SEVEN_GRADES, InputError, Level, Mission, Phase, Psf
from hra_core.mission import check_size, prior_problem

# Each grade's name, with its lowest, best and highest value.
VotingScale = Sequence[tuple[str, Sequence[Number]]]


class Prior(Frozen):
    """Typed probabilities, by level, are kept while the prior is voted, so the choice can be undone."""

    voted: bool
    probabilities: Mapping[str, Number]


class PlannedStage(Frozen):
    key: str
    name: str
    hep: Number
    error_factor: Number | UnsetType = UNSET


class PlannedLevel(Frozen):
    key: str
    name: str
    multiplier: Number


class PlannedPsf(Frozen):
    key: str
    name: str
    description: str
    stages: Sequence[str] | None
    levels: Sequence[PlannedLevel]
    prior: Prior


class PlannedPhase(Frozen):
    key: str
    name: str
    priors: dict[str, Prior]


class Plan(Frozen):
    """A link is keyed by both of its phases, so reordering phases never carries an answer to another pair."""

    stages: list[PlannedStage]
    psfs: list[PlannedPsf]
    phases: list[PlannedPhase]
    links: dict[str, Link]
    scale: list[tuple[str, Sequence[Number]]]


@dataclass(frozen=True)
class Event:
    """One prior: a PSF's usual one, or its own in one phase. `phases` are the places of those that use it."""

    key: str
    name: str
    psf: PlannedPsf
    prior: Prior
    phases: list[int]

    def typed(self) -> list[float]:
        return [self.prior.probabilities.get(level.key, 0) for level in self.psf.levels]


def blank_plan() -> Plan:
    names = ("Observe", "Understand", "Plan", "Execute")
    return Plan(
        stages=[PlannedStage(key=name.lower(), name=name, hep=0.01) for name in names],
        psfs=[],
        phases=[],
        links={},
        scale=[(name, list(triangle)) for name, triangle in SEVEN_GRADES.items()],
    )


def plan_of(study: Study) -> Plan:
    return load(study.setup["mission"], Plan) if "mission" in study.setup else blank_plan()


@contextmanager
def editing(study: Study) -> Iterator[Plan]:
    """The latest plan, whose lists may be changed. It is saved unless it is too large or repeats a name."""
    with transaction.atomic():
        study.lock()
        plan = plan_of(study)
        yield plan
        try:
            check_size(len(plan.phases), len(plan.stages), [len(psf.levels) for psf in plan.psfs])
        except InputError as error:
            raise Refusal(str(error)) from None
        lists: list[Sequence[PlannedStage | PlannedPsf | PlannedPhase | PlannedLevel]] = [
            plan.stages,
            plan.psfs,
            plan.phases,
            *(p.levels for p in plan.psfs),
        ]
        if twice := [name for entries in lists for name in repeated(entry.name for entry in entries)]:
            raise Refusal(
                "\n".join(_("“%s” would be listed twice. Give each its own name.") % name for name in twice)
            )
        study.set_up(mission=plan)


def link_key(plan: Plan, place: int) -> str:
    return f"{plan.phases[place - 1].key}-{plan.phases[place].key}"


def link_into(plan: Plan, place: int) -> Link | None:
    return plan.links.get(link_key(plan, place)) if place else None


def events_of(plan: Plan) -> list[Event]:
    events = []
    for psf in plan.psfs:
        usual = [at for at, phase in enumerate(plan.phases) if psf.key not in phase.priors]
        if usual or not plan.phases:
            events.append(Event(psf.key, psf.name, psf, psf.prior, usual))
        for at, phase in enumerate(plan.phases):
            if prior := phase.priors.get(psf.key):
                name = _("%(psf)s during “%(phase)s”") % {"psf": psf.name, "phase": phase.name}
                events.append(Event(f"{psf.key}-{phase.key}", name, psf, prior, [at]))
    return events


def gaps(plan: Plan) -> Iterator[str]:
    """What must still be done before the mission can be solved."""
    if not plan.phases:
        yield _("Add at least one phase.")
    for place, phase in enumerate(plan.phases):
        if place and not link_into(plan, place):
            names = {"phase": phase.name, "before": plan.phases[place - 1].name}
            yield _("Say how “%(phase)s” depends on “%(before)s”.") % names
    for event in events_of(plan):
        if not event.prior.voted and (problem := prior_problem(event.typed())):
            yield f"{event.name}: {problem}"


def as_mission(plan: Plan, priors: Mapping[str, Sequence[float]], adjustment: Any = "always") -> Mission:
    """`priors` has the probabilities of every event, by its key."""
    own: list[dict[str, Sequence[float]]] = [{} for _phase in plan.phases]
    for event in events_of(plan):
        for at in event.phases:
            own[at][event.psf.name] = priors[event.key]
    return Mission(
        stages=[stage.name for stage in plan.stages],
        nominal_hep=[stage.hep for stage in plan.stages],
        factors=[
            Psf(
                psf.name,
                [
                    Level(level.name, level.multiplier, p)
                    for level, p in zip(psf.levels, own[0][psf.name], strict=True)
                ],
                [stage.name for stage in stages_under(plan, psf)],
            )
            for psf in plan.psfs
        ],
        phases=[
            Phase(phase.name, dependence_of(link_into(plan, at)), own[at])
            for at, phase in enumerate(plan.phases)
        ],
        adjustment=adjustment,
        error_factor=[stage.error_factor or 1 for stage in plan.stages],
    )


def stages_under(plan: Plan, psf: PlannedPsf) -> list[PlannedStage]:
    return [stage for stage in plan.stages if psf.stages is None or stage.key in psf.stages]
