"""What a run of pairs says and shows."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from assessments.methods.fuzzy.pairs.result import PairSplit
from assessments.methods.fuzzy.pairs.structures import Compared, PairsOutcome, compared_in
from assessments.methods.fuzzy.pairs.wording import finding
from assessments.methods.fuzzy.weights import heaviest, weights_table
from assessments.presenting.description import (
    ADDED,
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
from assessments.presenting.figures import decimals, figure, p_value, percent
from assessments.presenting.findings import listing
from assessments.presenting.tables import Cell, Table
from assessments.runs.firmness import (
    intervals_note,
    left_out_sections,
)
from assessments.runs.panels import comments_on
from assessments.runs.trends import trend_sections
from elicitation.methods.fuzzy.pairs import sentence
from elicitation.questionnaires.base import pair_key
from elicitation.studies.tree import names_of
from hra_core.ahp import Agreement

MOST_DIVIDED = 8


def describe(outcome: PairsOutcome) -> Description:
    result, groups = outcome.result, compared_in(outcome)
    names = names_of(result.tree)
    return Description(
        finding(outcome, groups, names),
        [
            _weights(outcome, names),
            replace(_consistency(outcome, groups), is_check=True),
            _matrices(outcome, groups),
            replace(_own_consistency(outcome, groups), is_check=True),
            *left_out_sections(result.firmness, names, outcome.panel),
            _own_weights(outcome, groups),
            _comments(outcome),
            *trend_sections(result.rounds, _("Mean consensus"), _("Weight")),
        ],
    )


def _weights(outcome: PairsOutcome, names: Mapping[str, str]) -> Section:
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
            *weights_chart(
                [(names[key], weight, intervals[key]) for key, weight in heaviest(tree).items()],
                _("Overall weight"),
                outcome.resampled,
            ),
            weights_table(tree).interval(lambda row: intervals[row.key], decimals(4), outcome.resampled),
            intervals_note(
                map(intervals.get, heaviest(tree)),
                len(outcome.snapshot.experts),
                outcome.run.revision,
                outcome.resampled,
            ),
        ],
    )


def _consistency(outcome: PairsOutcome, groups: Sequence[Compared]) -> Section:
    def cr(group: Compared) -> Cell:
        if (own := group.figures).judged_cr is None:
            return Cell(own.cr, "", tag=_("Too few pairs"))
        note = _("(%s allowing for blanks)") % figure(own.cr_adjusted) if own.filled and own.agreement else ""
        return Cell(
            own.cr, lead="≥" * bool(own.filled), tag="" if own.acceptable else _("Too high"), note=note
        )

    def agreement(group: Compared) -> Cell:
        test = group.figures.agreement or Agreement()
        note = "" if test.p is None else f"({p_value(test.p)})"
        return Cell(test.w, note=note, tag=_("Not shown") * group.figures.lacks_agreement)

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
                    "agreeing. Agreement is Kendall's W on the order of each expert's own weights, and is "
                    "shown when p is at most 0.05. That takes at least six experts for a group of two "
                    "factors, and three for one of three. Consensus says how alike the experts' own weights "
                    "are; below 65%% is low."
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
                is_late=True,
            )
            .column(_("Agreement W"), agreement, media=READING | ADDED)
            .column(_("p of W"), lambda group: (group.figures.agreement or Agreement()).p, media=ADDED)
            .column(_("CR allowing for blanks"), lambda group: group.figures.cr_adjusted, media=ADDED),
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
        judged = group.figures.judged_cr_of(expert)
        is_high = (judged or 0) >= outcome.options.max_cr
        return Cell(
            group.figures.own_cr[expert],
            figure(judged),
            tag=_("Left out") if expert in group.figures.left_out else _("High") if is_high else "",
        )

    title, panel = _("Each expert's consistency"), outcome.panel
    return Section(
        title,
        [
            Text(
                _(
                    "Each expert's own CR, allowing for any pairs that they were not asked or left blank. A "
                    "dash means that they judged too few pairs to have one."
                )
                if outcome.run.revision > 1
                else _("Each expert's own CR. With the short form or blank pairs it is a lower bound.")
            ),
            Table(title, groups, media=PAGE)
            .column(_("Group"), lambda group: group.name)
            .by_expert(panel, cr),
            Table(title, list(itertools.product(panel, groups)), media=FILES)
            .column(_("Expert"), lambda row: panel[row[0]])
            .column(_("Group"), lambda row: row[1].name, style="words", media=FILES | ADDED)
            .column("CR", lambda row: cr(row[1], row[0]))
            .column(_("Counted"), lambda row: row[0] not in row[1].figures.left_out)
            .column(
                _("CR allowing for blanks"),
                lambda row: row[1].figures.own_cr_adjusted.get(row[0]),
                media=ADDED,
            ),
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
