"""What a run of pairs says and shows."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.methods.fuzzy.pairs.result import GroupFigures, PairSplit
from assessments.methods.fuzzy.pairs.structures import PairsOutcome
from assessments.methods.fuzzy.weights import heaviest, weights_table
from assessments.presenting.description import (
    ANALYSTS,
    DATA,
    FILES,
    NOT_IN_REPORT,
    PAGE,
    READING,
    WORKING_WITHHELD,
    Description,
    Heading,
    Part,
    Section,
    Text,
    weights_chart,
)
from assessments.presenting.figures import decimals, figure, percent
from assessments.presenting.findings import Finding, leaders, listing, who
from assessments.presenting.tables import Cell, Table
from assessments.runs.firmness import (
    equal_weights_sentences,
    intervals_note,
    leader_sentences,
    left_out_sections,
    verdict_sentences,
)
from assessments.runs.panels import comments_on
from assessments.runs.trends import trend_sections
from elicitation.methods.fuzzy.pairs import sentence
from elicitation.questionnaires.base import pair_key

# Goepel calls a consensus below this low.
LOW_CONSENSUS = 0.65
MOST_DIVIDED = 8


class Compared(NamedTuple):
    """A group's result, with the names that the experts saw."""

    name: str
    names: dict[str, str]
    figures: GroupFigures


def compared_in(outcome: PairsOutcome) -> list[Compared]:
    return [
        Compared(group.name, {item.key: item.name for item in group.items}, outcome.result.groups[group.key])
        for group in outcome.snapshot.groups
    ]


def describe(outcome: PairsOutcome) -> Description:
    result, groups = outcome.result, compared_in(outcome)
    names = {row.key: row.name for row in result.tree}
    return Description(
        _finding(outcome, groups, names),
        [
            _weights(outcome),
            _consistency(outcome, groups),
            _matrices(outcome, groups),
            _own_consistency(outcome, groups),
            *left_out_sections(result.firmness, names, outcome.panel),
            _own_weights(outcome, groups),
            _comments(outcome),
            *trend_sections(result.rounds, _("Mean consensus"), _("Weight")),
        ],
    )


def _finding(outcome: PairsOutcome, groups: Sequence[Compared], names: Mapping[str, str]) -> Finding:
    if failing := [group.name for group in groups if not group.figures.acceptable]:
        verdict = _("The panel's judgments contradict each other in %(groups)s (CR up to %(cr)s).")
    else:
        verdict = _("The panel's judgments are consistent (CR at most %(cr)s).")
    verdict %= {"groups": listing(failing), "cr": figure(max(group.figures.cr for group in groups))}
    leader, found = leaders(heaviest(outcome.result.tree), figure), outcome.result.firmness
    sentences = [
        *leader_sentences(found, names, outcome.experts),
        *verdict_sentences(found, not failing, outcome.experts, _("consistency")),
        *equal_weights_sentences(found, names),
    ]
    return Finding(
        f"{verdict} {leader}".strip(),
        list(_warnings(outcome, groups)),
        _("The panel's pairwise judgments are not consistent.") if failing else "",
        firmness=" ".join(sentences),
        gist=leader,
    )


def _warnings(outcome: PairsOutcome, groups: Sequence[Compared]) -> Iterator[str]:
    limit = outcome.options.max_cr
    inconsistent = [
        expert
        for expert in outcome.snapshot.experts
        if any((g.figures.own_cr[expert] or 0) >= limit for g in groups)
    ]
    if inconsistent:
        fate = (
            _("They are left out of those groups.")
            if outcome.options.drop_inconsistent
            else _("They still count.")
        )
        yield _(
            "%(who)s gave contradictory answers in at least one group (CR of %(limit)g or more). %(fate)s"
        ) % {
            "who": who(inconsistent, outcome.experts),
            "limit": limit,
            "fate": fate,
        }
    if split := [
        g.name for g in groups if g.figures.consensus is not None and g.figures.consensus < LOW_CONSENSUS
    ]:
        yield _("Consensus is low in %s, so those weights are a compromise that few experts hold.") % listing(
            split
        )
    if gappy := [group.name for group in groups if group.figures.filled]:
        yield _(
            "Nobody answered some pairs in %s. They were inferred, so CR there is a lower bound."
        ) % listing(gappy)
    if missing := [row.name for row in outcome.result.tree if row.local is None]:
        yield _(
            "No weight yet for %s: their group has a factor that was neither compared nor typed in."
        ) % listing(missing)


def _weights(outcome: PairsOutcome) -> Section:
    tree, intervals = outcome.result.tree, outcome.result.firmness.intervals
    return Section(
        _("What matters most"),
        [
            Text(
                _(
                    "A factor's overall weight is its weight in its group times the group's own. The overall "
                    "weights of the factors add up to 1."
                )
            ),
            *weights_chart(heaviest(tree), _("Overall weight")),
            weights_table(tree).interval(lambda row: intervals[row.key], decimals(4), outcome.resampled),
            intervals_note(len(outcome.snapshot.experts), audience=outcome.resampled),
        ],
    )


def _consistency(outcome: PairsOutcome, groups: Sequence[Compared]) -> Section:
    def cr(group: Compared) -> Cell:
        own = group.figures
        return Cell(own.cr, lead="≥" * bool(own.filled), tag="" if own.acceptable else _("Too high"))

    def splits(title: str, rows: Sequence[tuple[Compared, PairSplit]]) -> Table[tuple[Compared, PairSplit]]:
        return (
            Table(title, rows, audience=outcome.pooled)
            .column(
                _("Pair"),
                lambda row: (
                    _("%(first)s or %(second)s")
                    % {"first": row[0].names[row[1].first], "second": row[0].names[row[1].second]}
                ),
                media=READING,
            )
            .column(_("Group"), lambda row: row[0].name, media=DATA)
            .column(_("First"), lambda row: row[0].names[row[1].first], media=DATA)
            .column(_("Second"), lambda row: row[0].names[row[1].second], media=DATA)
            .column(_("For the first"), lambda row: row[1].for_first)
            .column(_("Equal"), lambda row: row[1].equal)
            .column(_("For the second"), lambda row: row[1].for_second)
            .column(
                _("Spread of the logarithms"),
                lambda row: row[1].spread,
                shown=lambda spread: f"{figure(math.exp(spread), 1)}×",
                short=_("Spread"),
            )
        )

    title, pairs = (
        _("Consistency and consensus"),
        [(group, pair) for group in groups for pair in group.figures.pairs],
    )
    divided = sorted((row for row in pairs if row[1].spread > 1e-9), key=lambda row: -round(row[1].spread, 9))
    return Section(
        title,
        [
            Text(
                _(
                    "The consistency ratio (CR) is 0 when the pairs fit together perfectly, and should be "
                    "below %g. Pooling evens out individual slips, so a panel can be consistent without "
                    "agreeing. Consensus says how alike the experts' own weights are; below 65%% is low."
                )
                % outcome.options.max_cr
            ),
            Table(title, groups)
            .column(_("Group"), lambda group: group.name)
            .column("λmax", lambda group: group.figures.lambda_max, media=FILES)
            .column("CI", lambda group: group.figures.ci, media=FILES)
            .column("CR", cr, short=_("Panel's CR"))
            .column(
                _("Consensus"),
                lambda group: group.figures.consensus,
                shown=percent,
                blank=_("Too few experts"),
                style="bar",
                full=1,
            ),
            Heading(_("Where the panel is most divided")),
            Text(
                _(
                    "How many experts favoured each side. A spread of 2× means that a typical answer is "
                    "double or half the panel's."
                )
                if divided
                else _("No pair got two different answers."),
                media=PAGE,
                audience=outcome.pooled,
                otherwise=_("So few experts judged some pairs that only analysts see this."),
            ),
            replace(splits(_("Most divided pairs"), divided[:MOST_DIVIDED]), media=PAGE),
            replace(splits(_("Votes on each pair"), pairs), media=DATA),
        ],
    )


def _matrices(outcome: PairsOutcome, groups: Sequence[Compared]) -> Section:
    text = _(
        "Each cell is the geometric mean of the experts' answers: how many times more important the row is "
        "than the column. A cell in brackets had no answer, and was chosen to make λmax least. CI = (λmax − "
        "n)/(n − 1), and CR is CI divided by the random index."
    )
    return Section(
        "",
        [Text(text, ""), *(part for group in groups for part in _matrix(group))],
        is_working=True,
        media=NOT_IN_REPORT,
        audience=outcome.pooled,
        otherwise=WORKING_WITHHELD,
    )


def _matrix(group: Compared) -> Iterator[Part]:
    own, places = group.figures, {key: str(place) for place, key in enumerate(group.names, 1)}

    def ratio(a: str, b: str) -> Cell:
        is_filled = (a, b) in own.filled or (b, a) in own.filled
        return Cell(own.matrix[a][b], f"({figure(own.matrix[a][b], 2)})" if is_filled else None)

    table = Table(_("Panel's matrix: %s") % group.name, own.items).column(
        _("Factor"), lambda a: Cell(group.names[a], lead=places[a])
    )
    for key, name in group.names.items():
        table = table.across([(key, name)], ratio, shown=decimals(2), short=places[key])
    yield Heading(group.name)
    yield Text(f"λmax = {figure(own.lambda_max, 4)}, CI = {figure(own.ci, 4)}, CR = {figure(own.cr, 4)}")
    yield table.column(_("Weight"), lambda a: own.weights[a], shown=decimals(4), style="strong", media=PAGE)


def _own_consistency(outcome: PairsOutcome, groups: Sequence[Compared]) -> Section:
    def cr(group: Compared, expert: str) -> Cell:
        value = group.figures.own_cr[expert]
        is_high = (value or 0) >= outcome.options.max_cr
        return Cell(
            value, tag=_("Left out") if expert in group.figures.left_out else _("High") if is_high else ""
        )

    title, panel = _("Each expert's consistency"), outcome.panel
    return Section(
        title,
        [
            Text(
                _(
                    "Each expert's own CR. Where they had the short form or left pairs blank, it is a lower "
                    "bound. A dash means that they judged too few pairs to have one."
                )
            ),
            Table(title, groups, media=PAGE)
            .column(_("Group"), lambda group: group.name)
            .by_expert(panel, cr),
            Table(title, list(itertools.product(panel, groups)), media=FILES)
            .column(_("Expert"), lambda row: panel[row[0]])
            .column(_("Group"), lambda row: row[1].name, style="words")
            .column("CR", lambda row: cr(row[1], row[0]))
            .column(_("Counted"), lambda row: row[0] not in row[1].figures.left_out),
        ],
        "experts",
        audience=ANALYSTS,
    )


def _own_weights(outcome: PairsOutcome, groups: Sequence[Compared]) -> Section:
    title = _("Each expert's own weights")
    table = (
        Table(title, [(group, key) for group in groups for key in group.names])
        .column(_("Factor"), lambda row: Cell(f"{row[0].name}: {row[0].names[row[1]]}", row[0].names[row[1]]))
        .by_expert(outcome.panel, lambda row, expert: row[0].figures.own_weights[expert][row[1]])
        .rows(style=lambda row: "depth-1", group=lambda row: Cell(row[0].name))
    )
    return Section(title, [table], is_working=True, audience=ANALYSTS)


def _comments(outcome: PairsOutcome) -> Section:
    pairs = {
        pair_key(first, second): (first.name, second.name)
        for group in outcome.snapshot.groups
        for first, second in itertools.combinations(group.items, 2)
    }

    def about(key: str, expert: str) -> str:
        step = outcome.snapshot.given(expert, key)
        return sentence(*pairs[key], step) if step else listing(pairs[key])

    return comments_on(outcome.snapshot, outcome.panel, dict.fromkeys(pairs, ""), about)
