"""The pool of a panel's judgments of tasks, by key or, from a file, by name. It needs no database."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext

from assessments.runs.structures import RoundStanding
from elicitation.methods.tasks.slots import ABSENT, Sheet, as_estimate, as_heart, as_spar_h
from elicitation.methods.tasks.wording import CONDITIONS
from elicitation.structures import Frozen
from hra_core import InputError
from hra_core.heart import MOST_CONDITIONS, HeartTable, pool_heart
from hra_core.spar_h import MULTIPLIERS, PARTS, SparHTable, pool_spar_h
from hra_core.tasks import TaskPool, pool_estimates

TENFOLD = 10


class Remedy(Frozen):
    """`hep` with one factor or condition put right. In HEART, `share` is that one's of the effects."""

    name: str
    hep: float
    share: float | None = None


class Split(Frozen):
    """A choice on which the experts differ, with how many chose what. `fold` is the ratio of its extremes."""

    about: str
    chosen: Sequence[tuple[str, int]]
    fold: float


class TaskFigures(Frozen):
    """`spread` is the highest own figure over the lowest, and `dominant` supplies over half of `hep`."""

    hep: float
    p05: float
    median: float
    p95: float
    error_factor: float
    geometric_mean: float
    by_expert: Mapping[str, float]
    spread: float
    dominant: str | None
    without: Mapping[str, float]
    equal: float
    remedies: Sequence[Remedy]
    splits: Sequence[Split]
    # Those who gave more than four conditions.
    crowded: Sequence[str] = ()

    @property
    def is_divided(self) -> bool:
        return self.spread > TENFOLD * (1 + 1e-9)


class Joint(Frozen):
    """`conditional` has each task's probability once the one before has failed."""

    conditional: Sequence[float]
    joint: float
    independent: float


class Way(Frozen):
    """A way of judging, with the table that it uses."""

    name: str
    adjust: str = "spar-h"
    spar_h: SparHTable | None = None
    heart: HeartTable | None = None


class TasksResult(Frozen):
    """A task that nobody judged is left out, and so is a sequence that has one."""

    method: Way
    tasks: Mapping[str, TaskFigures]
    sequences: Mapping[str, Joint] = {}
    rounds: Sequence[RoundStanding] = ()


def pool_tasks(
    method: Way, sheets: Mapping[str, Sequence[Sheet]], experts: Sequence[str], voices: Sequence[float] | None
) -> dict[str, TaskFigures]:
    """`sheets` has, by task, what each expert answered."""
    judged: list[list[Any]] = [list(map(JUDGMENTS[method.name], own)) for own in sheets.values()]
    if method.name == "spar-h":
        pools = pool_spar_h(judged, expert_weights=voices, adjust=method.adjust, table=method.spar_h)
    elif method.name == "heart":
        pools = pool_heart(judged, expert_weights=voices, table=method.heart)
    else:
        pools = pool_estimates(judged, expert_weights=voices)
    if not any(pools):
        raise InputError(gettext("Nobody has judged any task in full."))
    return {
        task: _figures(
            method, pool, {e: sheet for e, sheet in zip(experts, own, strict=True) if sheet}, experts
        )
        for task, pool, own in zip(sheets, pools, judged, strict=True)
        if pool
    }


JUDGMENTS: dict[str, Callable[[Sheet], object]] = {
    "estimates": as_estimate,
    "spar-h": as_spar_h,
    "heart": as_heart,
}


def _figures(method: Way, pool: TaskPool, judged: Mapping[str, Any], experts: Sequence[str]) -> TaskFigures:
    own, shares, without = (
        {expert: value for expert, value in zip(experts, values, strict=True) if value is not None}
        for values in (pool.by_expert, pool.shares, pool.without)
    )
    is_heart = method.name == "heart"
    return TaskFigures(
        *(pool.hep, pool.p05, pool.median, pool.p95, pool.error_factor, pool.geometric_mean),
        by_expert=own,
        spread=max(own.values()) / min(own.values()),
        dominant=next(
            (expert for expert, share in shares.items() if share > 0.5 + 1e-9 and len(own) > 1), None
        ),
        without=without,
        equal=pool.with_equal_weights,
        remedies=[
            Remedy(str(CONDITIONS[int(name)].name) if is_heart else name, hep, pool.effect_shares.get(name))
            for name, hep in pool.if_put_right.items()
        ],
        splits=sorted(_splits(method, list(judged.values())), key=lambda split: -split.fold),
        crowded=[e for e, sheet in judged.items() if is_heart and len(sheet.conditions) > MOST_CONDITIONS],
    )


def _splits(method: Way, sheets: Sequence[Any]) -> Iterator[Split]:
    """Each choice is given as its label and what it multiplies the figure by."""
    choices: dict[str, list[tuple[str, float]]] = {}
    if table := method.spar_h:
        for at, part in enumerate(PARTS):
            parts = [(sheet.diagnosis, sheet.action)[at] for sheet in sheets]
            choices[part] = [(ABSENT, 1) if own is None else ("Applies", TENFOLD) for own in parts]
            for factor in MULTIPLIERS:
                levels, most = table.levels(factor, at), 1 / table.nominal[at]
                choices[f"{factor} ({part.lower()})"] = [
                    (own[factor], min(most, levels[own[factor]])) for own in parts if own
                ]
    elif heart := method.heart:
        choices["Task type"] = [(sheet.task_type, heart.types[sheet.task_type][1]) for sheet in sheets]
        for number in sorted({number for sheet in sheets for number in sheet.conditions}):
            shares, greatest = (
                [sheet.conditions.get(number, 0) for sheet in sheets],
                heart.effects[number - 1],
            )
            choices[str(CONDITIONS[number].name)] = [
                (f"{100 * share:g}%" if share else ABSENT, (greatest - 1) * share + 1) for share in shares
            ]
    for about, own in choices.items():
        if (
            len(counts := Counter(own)) > 1
            and (fold := max(by for _name, by in counts) / min(by for _name, by in counts)) > 1
        ):
            worst_first = sorted(counts, key=lambda choice: (-choice[1], choice[0]))
            yield Split(about, [(choice[0], counts[choice]) for choice in worst_first], fold)
