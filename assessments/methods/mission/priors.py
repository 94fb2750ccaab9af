"""What a mission run shows of its priors, and of the votes behind them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.methods.mission.structures import MissionOutcome, MissionSnapshot, states_of
from assessments.presenting.description import ANALYSTS, FILES, PAGE, READING, Heading, Part, Section, Text
from assessments.presenting.figures import plain, probability
from assessments.presenting.findings import listing
from assessments.presenting.tables import Cell, Table
from assessments.runs.firmness import intervals_note
from assessments.runs.panels import ballots, comments_on
from elicitation.methods.mission.plan import Event, PlannedLevel, events_of, stages_under
from elicitation.methods.mission.probabilities import OwnVote, state_key
from elicitation.questionnaires.base import describe_own


class PriorRow(NamedTuple):
    """One level of one event. `given` has every vote on it."""

    event: Event
    level: PlannedLevel
    at: int
    given: list[int | OwnVote]

    @property
    def key(self) -> str:
        return state_key(self.event.key, self.level.key)


def prior_rows(snapshot: MissionSnapshot, event: Event) -> list[PriorRow]:
    return [
        PriorRow(event, level, at, [v for e in snapshot.experts if (v := snapshot.given(e, key)) is not None])
        for at, (level, key) in enumerate(zip(event.psf.levels, states_of(event), strict=True))
    ]


def priors_sections(outcome: MissionOutcome) -> Iterator[Section]:
    snapshot, found = outcome.snapshot, outcome.result.firmness
    if not (rows := [row for event in events_of(snapshot.plan) for row in prior_rows(snapshot, event)]):
        return
    parts: list[Part] = [Text(_("How often each level holds.")), _priors(outcome, rows)]
    if found:
        parts += [
            intervals_note(
                found.intervals.values(), len(snapshot.experts), outcome.run.revision, outcome.resampled
            ),
            Heading(_("Pooled votes")),
            Text(
                _(
                    "Votes are averaged into a triangle of lowest, best and highest value. Each triangle "
                    "counts as one value, and the values are scaled to add up to 1."
                )
            ),
            _pooled(outcome, [row for row in rows if row.event.prior.voted]),
        ]
    yield Section(_("Priors"), parts)
    if found:
        asked = {key: label for event in snapshot.voted for key, label in states_of(event).items()}
        table = ballots(_("Level"), asked, outcome.panel, partial(_said, snapshot))
        yield Section(_("Each expert's votes"), [table], "experts", audience=ANALYSTS)
        yield comments_on(snapshot, outcome.panel, asked)


def _priors(outcome: MissionOutcome, rows: Sequence[PriorRow]) -> Table[PriorRow]:
    result, intervals = outcome.result, outcome.result.firmness.intervals if outcome.result.firmness else {}

    def source(row: PriorRow) -> str:
        return _("Voted") if row.event.prior.voted else _("Typed in")

    def acts_on(row: PriorRow) -> str:
        stages = stages_under(outcome.snapshot.plan, row.event.psf) if row.event.psf.stages else []
        return listing([stage.name for stage in stages])

    def heading(row: PriorRow) -> Cell:
        note = acts_on(row) and _("Acts on %s") % acts_on(row)
        return Cell(row.event.name, tag=source(row), is_warning=False, note=note)

    return (
        Table(_("Priors"), rows)
        .column(_("PSF"), lambda row: row.event.name, media=FILES)
        .column(_("Level"), lambda row: row.level.name, style="words")
        .column(_("Multiplier"), lambda row: row.level.multiplier, shown=plain, is_late=True)
        .column(
            _("Prior"),
            lambda row: Cell(p := result.priors[row.event.key][row.at], probability(p)),
            style="strong",
        )
        .interval(lambda row: intervals.get(row.key), probability, outcome.resampled, READING)
        .column(_("Source"), source, style="words", media=FILES)
        .column(_("Acts on"), lambda row: acts_on(row) or _("All stages"), style="words", media=FILES)
        .rows(style=lambda row: "depth-1", group=heading)
    )


def _pooled(outcome: MissionOutcome, rows: Sequence[PriorRow]) -> Table[PriorRow]:
    votes, names = (
        outcome.result.votes,
        [*(name for name, _triangle in outcome.snapshot.scale), _("in own numbers")],
    )

    def corners(row: PriorRow) -> Sequence[float]:
        return votes[row.event.key].triangles[row.at] or ()

    def counted(row: PriorRow) -> str:
        counts = Counter(names[-1 if isinstance(vote, OwnVote) else vote] for vote in row.given)
        return ", ".join(f"{counts[name]} {name}" for name in names if counts[name])

    return (
        Table(
            _("Pooled votes"),
            rows,
            audience=outcome.pooled,
            otherwise=_("So few experts voted on some levels that only analysts see the votes."),
        )
        .column(_("PSF"), lambda row: row.event.name, media=FILES)
        .column(_("Level"), lambda row: row.level.name, style="words")
        .across(
            enumerate([_("Lowest"), _("Best"), _("Highest")]),
            lambda row, at: corners(row)[at],
            shown=probability,
            media=FILES,
        )
        .column(
            _("Pooled triangle"),
            lambda row: Cell("", triangle=corners(row), note=", ".join(map(probability, corners(row)))),
            style="words",
            media=PAGE,
        )
        .column(_("Value"), lambda row: votes[row.event.key].values[row.at], shown=probability)
        .column(_("Votes"), lambda row: len(row.given))
        # With the grades known, one expert's own numbers could be worked out from the pooled triangle.
        .column(_("Of which"), counted, style="words", media=READING, audience=ANALYSTS)
        .rows(style=lambda row: "depth-1", group=lambda row: Cell(row.event.name))
    )


def _said(snapshot: MissionSnapshot, expert: str, key: str) -> str | None:
    vote = snapshot.given(expert, key)
    return (
        describe_own(vote.typed)
        if isinstance(vote, OwnVote)
        else None
        if vote is None
        else snapshot.scale[vote][0]
    )
