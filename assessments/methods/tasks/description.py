"""What a run of tasks says and shows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from assessments.methods.tasks import wording
from assessments.methods.tasks.events import events_table
from assessments.methods.tasks.result import TENFOLD
from assessments.methods.tasks.snapshot import OtherWay, TasksOutcome
from assessments.methods.tasks.wording import Ranked
from assessments.methods.tasks.worksheets import ranged, ranges_chart, shown_rows, working, worksheet
from assessments.presenting.charts import MOST_BARS
from assessments.presenting.description import (
    ANALYSTS,
    DATA,
    FILES,
    NOT_IN_REPORT,
    PAGE,
    Audience,
    Description,
    Figure,
    Links,
    Media,
    Section,
    Text,
)
from assessments.presenting.figures import probability
from assessments.presenting.findings import Finding
from assessments.presenting.tables import Cell, Table
from assessments.presenting.visibility import FEW_VOTERS
from assessments.runs.publishing import current_publications
from assessments.runs.trends import trend_sections
from elicitation.methods.tasks.plan import TaskSequence
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.studies.dependence import DEPENDENCE_NAMES
from elicitation.web.pages import ROWS_PER_PAGE
from hra_core.tasks import LEAST_JOINT

MOST_RISKS = 5


def describe(outcome: TasksOutcome) -> Description:
    rows = shown_rows(outcome)
    if not rows:
        return Description(
            Finding(_("No task has three experts' judgment, so only analysts see the figures.")), []
        )
    is_open = len(rows) == len(outcome.result.tasks) and outcome.viewer.may_see(outcome.pooled)
    rounds = trend_sections(
        outcome.result.rounds if is_open else (),
        _("Share of tasks agreed within tenfold"),
        _("Error probability"),
    )
    return Description(
        _finding(outcome, rows),
        [
            _probabilities(outcome, rows),
            *_differences(outcome, rows),
            *_remedies(outcome, rows),
            *_ways(outcome, rows),
            *_sequences(outcome, rows),
            *rounds,
            _risk_model(outcome, rows),
            _own_figures(outcome, rows),
            _left_out(outcome, rows),
            *(replace(worksheet(outcome, row), media=Media.REPORT) for row in rows),
            *working(outcome),
        ],
    )


def _finding(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Finding:
    snapshot, result = outcome.snapshot, outcome.result
    warnings = list(wording.warnings(rows, outcome.experts))
    if unjudged := [task.name for task in snapshot.tasks if task.key not in result.tasks]:
        warnings.append(_("Nobody judged %s in full.") % wording.quoted(unjudged))
    few = [
        t.name
        for t in snapshot.tasks
        if t.key in result.tasks and len(result.tasks[t.key].by_expert) < FEW_VOTERS
    ]
    if few and len(snapshot.experts) >= FEW_VOTERS:
        warnings.append(
            _("Fewer than three experts judged %s, so only analysts see the figures.") % wording.quoted(few)
        )
    joints = [(own.name, result.sequences[own.key].joint) for own in _whole_sequences(outcome, rows)]
    if tiny := [name for name, joint in joints if joint < LEAST_JOINT]:
        warnings.append(
            _("The joint probability is below 1 in a million for %s, which is hard to defend.")
            % wording.quoted(tiny)
        )
    gains = sorted(
        ((row, remedy) for row in rows for remedy in row.own.remedies[:1]),
        key=lambda pair: pair[1].hep - pair[0].own.hep,
    )
    return Finding(
        wording.headline(rows),
        warnings,
        firmness=" ".join(wording.firmness(rows, outcome.experts, is_weighted=snapshot.is_weighted)),
        gains=[
            (f"{row.name}: {remedy.name}", 1 - remedy.hep / row.own.hep) for row, remedy in gains[:MOST_RISKS]
        ],
        risks=[(row.key, row.name, row.own.hep) for row in rows[:MOST_RISKS]],
        has_few_voters=bool(few),
    )


def _named(
    outcome: TasksOutcome, title: str, rows: Sequence[Ranked], is_first: bool = False, **look: Any
) -> Table[Ranked]:
    return Table(title, rows, **look).column(
        _("Task"),
        lambda row: Cell(
            row.name,
            link=outcome.url("runs:task", row.key),
            tag=_("Divided") * (is_first and row.own.is_divided),
        ),
    )


def _probabilities(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Section:
    title = _("Error probabilities")
    table = (
        _named(outcome, title, rows, is_first=True, per_page=ROWS_PER_PAGE)
        .column(
            _("Error probability"),
            lambda row: row.own.hep,
            shown=probability,
            style="strong",
        )
        .column("5%", lambda row: ranged(row, row.own.p05), shown=probability)
        .column(_("Median"), lambda row: row.own.median, shown=probability, media=DATA)
        .column("95%", lambda row: ranged(row, row.own.p95), shown=probability)
        .column(_("Geometric mean"), lambda row: row.own.geometric_mean, shown=probability)
        .column(_("Experts"), lambda row: len(row.own.by_expert))
    )
    note = _(
        "The range holds the experts' own doubt and their disagreement. The geometric mean of their own "
        "figures is "
        "for comparison only, because it hides one worried expert."
    )
    return Section(
        title,
        [
            Text(_("The chart shows the highest %d; the table has them all.") % MOST_BARS)
            if len(rows) > MOST_BARS
            else None,
            Figure(
                "probabilities",
                ranges_chart(outcome, rows[:MOST_BARS]),
                _(
                    "Logarithmic chart of the highest error probabilities. The table below has the same "
                    "figures."
                ),
            ),
            table,
            Text(note, "help"),
        ],
        "tasks",
    )


def _differences(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Iterator[Section]:
    title = _("Where the experts differ")
    divided = sorted((row for row in rows if row.own.is_divided), key=lambda row: -row.own.spread)
    table = _named(
        outcome,
        title,
        divided,
        empty=_("On no task do their own figures differ more than tenfold."),
        most=MOST_BARS,
    ).column(
        _("Highest over lowest"), lambda row: ranged(row, row.own.spread), shown=lambda fold: f"{fold:,.0f}×"
    )
    if outcome.result.method.name != "estimates":
        table = table.column(
            _("The choices that matter most"),
            lambda row: "; ".join(map(wording.choices_in_words, row.own.splits[:2])),
            style="words",
        )
    if len(outcome.snapshot.experts) > 1:
        yield Section(title, [table], "differences", is_check=True)


def _remedies(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Iterator[Section]:
    title = _("What would help most")
    pairs = [(row, remedy) for row in rows for remedy in row.own.remedies if remedy.hep < row.own.hep]
    pairs.sort(key=lambda pair: pair[1].hep - pair[0].own.hep)
    table = (
        Table(title, pairs, most=MOST_BARS, empty=_("No expert chose anything adverse."))
        .column(_("Task"), lambda pair: Cell(pair[0].name, link=outcome.url("runs:task", pair[0].key)))
        .column(_("If this were put right"), lambda pair: pair[1].name, style="words")
        .column(_("Now"), lambda pair: pair[0].own.hep, shown=probability)
        .column(_("Then"), lambda pair: pair[1].hep, shown=probability, style="strong")
    )
    text = _(
        "Each row puts one thing right for one task, by the method's own table. The largest fall comes first."
    )
    if outcome.result.method.name != "estimates":
        yield Section(title, [Text(text), table], "remedies")


def _ways(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Iterator[Section]:
    """A manager gets only the ways whose analyses are published."""
    published = (
        current_publications().filter(study=outcome.run.study_id).values_list("run__number", flat=True)
    )
    if not (
        others := [own for own in outcome.snapshot.others if outcome.viewer.in_full or own.run in published]
    ):
        return

    def theirs(row: Ranked, other: OtherWay) -> Cell:
        hep, voters = other.heps.get(row.key, (None, 0))
        is_far = bool(hep and max(hep / row.own.hep, row.own.hep / hep) > TENFOLD)
        return Cell(hep, lead=_("far apart") * is_far, audience=Audience(voters=voters))

    title = _("How the ways compare")
    headings = [
        (own, _("%(way)s (analysis %(run)d)") % {"way": WAY_NAMES[own.way], "run": own.run}) for own in others
    ]
    table = (
        _named(outcome, title, rows, per_page=ROWS_PER_PAGE)
        .column(
            WAY_NAMES[outcome.result.method.name], lambda row: row.own.hep, shown=probability, style="strong"
        )
        .across(headings, theirs, shown=probability)
    )
    text = _(
        "The methods often differ several times over. A gap over tenfold suggests that they picture the task "
        "differently."
    )
    yield Section(title, [Text(text), table], "ways")


def _whole_sequences(outcome: TasksOutcome, rows: Sequence[Ranked]) -> list[TaskSequence]:
    keys = {row.key for row in rows}
    return [
        own
        for own in outcome.snapshot.sequences
        if own.key in outcome.result.sequences and all(step.task in keys for step in own.steps)
    ]


def _sequences(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Iterator[Section]:
    if not outcome.snapshot.sequences:
        return
    title, joints, names = _("Sequences"), outcome.result.sequences, {row.key: row.name for row in rows}
    whole = _whole_sequences(outcome, rows)
    lacking = [own.name for own in outcome.snapshot.sequences if own not in whole]
    yield Section(
        title,
        [
            Text(_("The chance that every task of a sequence fails. One failure makes the next likelier.")),
            Table(title, whole)
            .column(_("Sequence"), lambda own: own.name)
            .column(
                _("With dependence"), lambda own: joints[own.key].joint, shown=probability, style="strong"
            )
            .column(_("Without"), lambda own: joints[own.key].independent, shown=probability),
            Table(_("Their steps"), [(own, at) for own in whole for at in range(len(own.steps))])
            .column(_("Task"), lambda row: names[row[0].steps[row[1]].task])
            .column(_("Sequence"), lambda row: row[0].name, style="words", media=FILES)
            .column(
                _("Dependence"),
                lambda row: DEPENDENCE_NAMES[row[0].dependence[row[1] - 1]] if row[1] else None,
                style="words",
            )
            .column(
                _("Once the one before has failed"),
                lambda row: joints[row[0].key].conditional[row[1]],
                shown=probability,
            )
            .rows(group=lambda row: Cell(row[0].name)),
            Text(
                _("There is no figure for %s: it takes two or more tasks, each with a figure.")
                % wording.quoted(lacking),
                "help",
            )
            if lacking
            else None,
        ],
        "sequences",
    )


def _risk_model(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Section:
    links = [(_("Table (CSV)"), "csv"), (_("Open-PSA (XML)"), "xml")]
    return Section(
        _("Into a risk model"),
        [
            Text(
                _("A basic event for each task, under its identifier, with its mean and error factor."),
                media=PAGE,
            ),
            Links([(label, outcome.url("runs:events", kind)) for label, kind in links], are_buttons=True),
            events_table(outcome, rows),
        ],
        media=NOT_IN_REPORT,
    )


def _left_out(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Section:
    title = _("Leaving each expert out")
    table = (
        _named(outcome, title, [row for row in rows if row.own.without])
        .column(_("With all"), lambda row: row.own.hep, shown=probability)
        .column(_("Lowest without one"), lambda row: min(row.own.without.values()), shown=probability)
        .column(_("Highest without one"), lambda row: max(row.own.without.values()), shown=probability)
    )
    return Section(title, [table], media=Media.REPORT, audience=ANALYSTS, is_check=True)


def _own_figures(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Section:
    title = _("Each expert's own figure")
    table = _named(outcome, title, rows).by_expert(
        outcome.panel, lambda row, e: row.own.by_expert.get(e), shown=probability
    )
    return Section(title, [table], "experts", is_working=True, audience=ANALYSTS)
