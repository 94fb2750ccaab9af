"""What a run of workplace ratings says and shows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.methods.index.workplace.result import Rating, WorkplaceResult, WorkplaceSnapshot
from assessments.presenting.charts import MOST_BARS, Bars
from assessments.presenting.description import (
    ANALYSTS,
    FILES,
    PAGE,
    READING,
    Description,
    Figure,
    Media,
    Section,
    Text,
)
from assessments.presenting.figures import decimals
from assessments.presenting.findings import Finding, any_of, listing
from assessments.presenting.tables import Cell, Table
from assessments.runs.analysis import Outcome
from assessments.runs.firmness import intervals_note
from assessments.runs.panels import ballots, comments_on
from assessments.runs.structures import Options
from assessments.runs.trends import trend_sections
from elicitation.methods.index.criteria import POSITIONS
from elicitation.methods.index.workplace import item_key
from elicitation.structures import Item
from hra_core.workplace import position_of

WorkplaceOutcome = Outcome[WorkplaceSnapshot, Options, WorkplaceResult]


class Rated(NamedTuple):
    workplace: Item
    own: Rating


def ratings_in(outcome: WorkplaceOutcome) -> list[Rated]:
    return [Rated(entry, outcome.result.workplaces[entry.key]) for entry in outcome.snapshot.workplaces]


def describe(outcome: WorkplaceOutcome) -> Description:
    snapshot, panel, rows = outcome.snapshot, outcome.panel, ratings_in(outcome)
    lowest_first = sorted((row for row in rows if row.own.position), key=lambda row: row.own.rating or 0)
    asked = {
        item_key(w.key, item.key): f"{w.name}: {item.name}"
        for w in snapshot.workplaces
        for item in snapshot.items
    }
    working = _(
        "Each requirement's mean is over the experts who marked it. α is the mean of the first five, β that "
        "of the last three, and the rating is (α + β)/2."
    )
    return Description(
        _finding(outcome, lowest_first),
        [
            _ratings(outcome, lowest_first[:MOST_BARS]),
            _means(outcome),
            Section(
                _("Each expert's marks"),
                [ballots(_("Requirement"), asked, panel, snapshot.given)],
                "experts",
                audience=ANALYSTS,
            ),
            comments_on(snapshot, panel, asked),
            *trend_sections(outcome.result.rounds, _("1 − mean spread of the marks / 5"), _("Rating")),
            Section("", [Text(working, "")], is_working=True),
        ],
    )


def _finding(outcome: WorkplaceOutcome, rated: Sequence[Rated]) -> Finding:
    snapshot, own = outcome.snapshot, rated[0].own
    tied = [row.workplace.name for row in rated if row.own.shown == own.shown]
    if len(tied) > 1:
        sentence = _("%(name)s share the lowest rating, %(shown)s out of 10: %(position)s.")
    elif len(rated) > 1:
        sentence = _("%(name)s is rated lowest, at %(shown)s out of 10: %(position)s.")
    else:
        sentence = _("%(name)s is rated %(shown)s out of 10: %(position)s.")
    sentence %= {"name": listing(tied), "shown": own.shown, "position": POSITIONS[own.position or 1]}
    warnings = [_("At least one mark rests on one expert.")] * (
        snapshot.fewest_voters == 1 < len(snapshot.experts)
    )
    for workplace, own in ratings_in(outcome):
        if unmarked := [
            item.name for item, mean in zip(snapshot.items, own.items, strict=True) if mean is None
        ]:
            values = {"name": workplace.name, "items": listing(unmarked)}
            warnings.append(_("%(name)s has no rating, because nobody marked: %(items)s.") % values)
    return Finding(sentence, warnings, firmness=" ".join(_firmness(outcome, rated)))


def _firmness(outcome: WorkplaceOutcome, rated: Sequence[Rated]) -> Iterator[str]:
    for workplace, own in rated:
        if own.swings:
            values = {"name": workplace.name, "who": any_of(own.swings, outcome.experts)}
            yield _("The position of %(name)s changes if %(who)s is left out.") % values
    if len(outcome.snapshot.experts) > 1 and not any(row.own.swings for row in rated):
        yield _("No position changes whichever expert is left out.")
    if outcome.snapshot.is_weighted:
        moved = max(abs((own.equal or 0) - (own.rating or 0)) for _workplace, own in rated)
        yield _("With equal expert weights, no rating differs by more than %.2f.") % moved


def _position(own: Rating) -> Cell:
    if not (at := own.position):
        return Cell(None, _("No data"))
    low, high = map(position_of, own.interval) if own.interval else (at, at)
    near = [str(POSITIONS[other]) for other in range(high, low - 1, -1) if other != at]
    return Cell(at, f"{POSITIONS[at]} ({at})", note=_("or %s") % _(" or ").join(near) if near else "")


def _ratings(outcome: WorkplaceOutcome, lowest: Sequence[Rated]) -> Section:
    title, rows = _("Ratings"), ratings_in(outcome)
    chart = Bars(
        [row.workplace.name for row in lowest],
        [row.own.rating or 0 for row in lowest],
        [row.own.shown for row in lowest],
        _("Rating"),
        [row.own.interval for row in lowest],
    )
    return Section(
        title,
        [
            Text(
                _(
                    "From 0 to 10. Once these are published, an assessment can take its workplace's rating "
                    "from here."
                )
            ),
            Figure(
                "ratings",
                chart,
                _("Bar chart of the lowest ratings. The table below has them all."),
                outcome.resampled,
                media=READING if len(rows) > 1 else Media.REPORT,
            ),
            Table(title, rows)
            .column(_("Workplace"), lambda row: row.workplace.name)
            .column(_("Rating"), lambda row: Cell(row.own.rating, row.own.shown), style="strong")
            .interval(lambda row: row.own.interval, decimals(2), outcome.resampled)
            .column(_("Position"), lambda row: _position(row.own), style="words"),
            intervals_note(
                [row.own.interval for row in rows if row.own.position],
                len(outcome.snapshot.experts),
                outcome.run.revision,
                outcome.resampled,
            ),
        ],
    )


def _means(outcome: WorkplaceOutcome) -> Section:
    title, items = _("Mean marks"), [item.name for item in outcome.snapshot.items]
    names = [*items, _("The five conditions, α"), _("The three principles, β")]
    means = [(workplace.name, [*own.items, own.alpha, own.beta]) for workplace, own in ratings_in(outcome)]
    return Section(
        title,
        [
            Table(title, range(len(names)), media=PAGE)
            .column(_("Requirement"), lambda at: names[at])
            .across(((own, name) for name, own in means), lambda at, own: own[at], shown=decimals(2))
            .rows(style=lambda at: "group" * (at >= len(items))),
            Table(
                title,
                [(name, *entry) for name, own in means for entry in zip(names, own, strict=True)],
                media=FILES,
            )
            .across(enumerate([_("Workplace"), _("Requirement")]), lambda row, at: row[:2][at], style="words")
            .column(_("Mean"), lambda row: row[2], shown=decimals(2)),
        ],
        audience=outcome.pooled,
    )
