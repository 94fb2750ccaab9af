"""One task's worksheet, with each expert's choices and reasons, and the table that a run used."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from assessments.methods.tasks import wording
from assessments.methods.tasks.chart import Ranges
from assessments.methods.tasks.snapshot import TasksOutcome
from assessments.methods.tasks.wording import Ranked
from assessments.presenting.description import (
    ANALYSTS,
    PAGE,
    Audience,
    Comment,
    Comments,
    Heading,
    Section,
    Stat,
    Stats,
    Text,
)
from assessments.presenting.figures import one_in, percent, plain, probability
from assessments.presenting.tables import Cell, Table
from elicitation.methods.tasks.plan import Task
from elicitation.methods.tasks.reader import HEART_LABELS
from elicitation.methods.tasks.slots import ABSENT, LEVEL_SLOTS, Sheet, as_estimate, as_heart, slots_of
from elicitation.methods.tasks.wording import CONDITIONS, TASK_TYPES, conditions_in_words
from hra_core.spar_h import MULTIPLIERS, NOMINAL, PARTS


def shown_rows(outcome: TasksOutcome) -> list[Ranked]:
    rows = wording.ranked(outcome.result.tasks, {task.key: task.name for task in outcome.snapshot.tasks})
    return [row for row in rows if outcome.viewer.may_see(Audience(voters=len(row.own.by_expert)))]


def extremes(row: Ranked) -> Audience:
    """The ends of a small pool are close to single experts' answers."""
    return Audience(voters=len(row.own.by_expert), is_interval=True)


def ranged(row: Ranked, value: float) -> Cell:
    return Cell(value, audience=extremes(row))


def ranges_chart(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Ranges:
    viewer = outcome.viewer
    return Ranges(
        [row.name for row in rows],
        [row.own.hep for row in rows],
        [(row.own.p05, row.own.p95) if viewer.may_see(extremes(row)) else None for row in rows],
        [sorted(row.own.by_expert.values()) * viewer.may_see(ANALYSTS) for row in rows],
    )


def worksheet(outcome: TasksOutcome, row: Ranked) -> Section:
    snapshot, own, panel = outcome.snapshot, row.own, outcome.panel
    task = next(task for task in snapshot.tasks if task.key == row.key)
    judges = [expert for expert in panel if expert in own.by_expert]
    stats = [
        Stat(_("Error probability"), own.hep, probability(own.hep), one_in(own.hep)),
        *[Stat(_("5% to 95%"), None, f"{probability(own.p05)} – {probability(own.p95)}")]
        * outcome.viewer.may_see(extremes(row)),
        Stat(_("Experts"), len(judges), str(len(judges))),
    ]
    remedies = (
        Table(_("What would help"), own.remedies)
        .column(_("If this were put right"), lambda remedy: remedy.name)
        .column(_("Error probability"), lambda remedy: remedy.hep, shown=probability)
    )
    if snapshot.method.heart:
        remedies = remedies.column(_("Share of the effects"), lambda remedy: remedy.share, shown=percent)
    splits = (
        Table(_("Where the experts differ"), own.splits)
        .column(_("They differ on"), lambda split: split.about)
        .column(
            _("Choices"),
            lambda split: ", ".join(f"{choice} ({count})" for choice, count in split.chosen),
            style="words",
        )
    )
    choices = (
        Table(_("Each expert's answers"), judges, audience=ANALYSTS)
        .column(
            _("Expert"), lambda expert: Cell(panel[expert], tag=_("Over half") * (expert == own.dominant))
        )
        .column(_("Own figure"), lambda expert: own.by_expert[expert], shown=probability)
        .column(_("Answers"), lambda expert: _in_words(snapshot.sheet(expert, row.key)), style="words")
    )
    said = [
        Comment(text, panel[expert], _about(slot))
        for expert in panel
        for slot, text in snapshot.reasons(expert, row.key).items()
    ]
    return Section(
        _("Worksheet: %s") % row.name,
        [
            *(Text(text, "") for text in _context(task)),
            Stats(stats, _("Figures")),
            *(
                part
                for table in (remedies, splits, choices)
                if table.items
                for part in (Heading(table.title, audience=table.audience), table)
            ),
            *([Heading(_("Reasons"), audience=ANALYSTS), Comments(said)] if said else []),
        ],
    )


def working(outcome: TasksOutcome) -> Iterator[Section]:
    method = outcome.result.method
    yield Section("", [Text(outcome.run.analysis.method, "")], is_working=True, media=PAGE)  # type: ignore[attr-defined]
    tables: list[Table[Any]] = []
    if spar_h := method.spar_h:
        levels = [
            (f"{f}: {level}", spar_h.multipliers[f][level]) for f, own in MULTIPLIERS.items() for level in own
        ]
        rows = [(_("Nominal probability"), spar_h.nominal), *levels]
        tables = [_figures(_("SPAR-H's table"), _("Level"), PARTS, rows)]
    elif heart := method.heart:
        types = [(f"{letter}: {name}", heart.types[letter]) for letter, name in TASK_TYPES.items()]
        effects = [(f"{n}. {term.name}", [heart.effects[n - 1]]) for n, term in CONDITIONS.items()]
        tables = [
            _figures(_("HEART's task types"), _("Task type"), ["5%", _("Nominal"), "95%"], types),
            _figures(_("HEART's conditions"), _("Condition"), [_("Greatest effect")], effects),
        ]
    yield from (Section(table.title, [table], is_working=True) for table in tables)


def _figures(
    title: str, corner: str, headings: Sequence[str], rows: Sequence[tuple[str, Sequence[float | None]]]
) -> Table[Any]:
    return (
        Table(title, rows)
        .column(corner, lambda row: row[0])
        .across(enumerate(headings), lambda row, at: row[1][at], shown=plain)
    )


def _context(task: Task) -> Iterator[str]:
    if task.description:
        yield task.description
    if task.failure:
        yield _("Failure: %s") % task.failure
    if task.identifier:
        yield _("Identifier: %s") % task.identifier


def _about(slot: str) -> str:
    if slot in LEVEL_SLOTS:
        return f"{LEVEL_SLOTS[slot][1]} ({LEVEL_SLOTS[slot][0].lower()})"
    return HEART_LABELS.get(slot, _("The estimate"))


def _in_words(sheet: Sheet) -> str:
    if estimate := as_estimate(sheet):
        return _("%(low)s to %(high)s") % {"low": probability(estimate[0]), "high": probability(estimate[2])}
    if heart := as_heart(sheet):
        return _("Type %(type)s. %(conditions)s") % {
            "type": heart.task_type,
            "conditions": conditions_in_words(heart.conditions),
        }
    said = []
    for part in PARTS:
        levels = {LEVEL_SLOTS[slot][1]: str(sheet[slot]) for slot in slots_of(part)}
        if ABSENT not in levels.values():
            unusual = (
                f"{factor.lower()} {level.lower()}" for factor, level in levels.items() if level != NOMINAL
            )
            said.append(f"{part}: {', '.join(unusual) or _('all nominal')}.")
    return " ".join(said)
