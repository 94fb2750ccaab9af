"""What a run of criterion weights says and shows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from assessments.methods.index.comparisons.result import (
    PAIRS,
    ComparisonsResult,
    ComparisonsSnapshot,
    pair_label,
)
from assessments.presenting.charts import Bars
from assessments.presenting.description import (
    ANALYSTS,
    DATA,
    NOT_IN_REPORT,
    PAGE,
    READING,
    WORKING_WITHHELD,
    Description,
    Figure,
    Heading,
    Section,
    Stat,
    Stats,
    Text,
)
from assessments.presenting.figures import decimals, figure, p_value, percent, plain
from assessments.presenting.findings import ExpertNames, Finding, agreement_gist, provisional, who
from assessments.presenting.tables import EXPERTS_PER_PAGE, Cell, Table
from assessments.runs.analysis import Outcome
from assessments.runs.firmness import (
    equal_weights_sentences,
    heaviest_in_words,
    intervals_note,
    leader_sentences,
    left_out_sections,
    verdict_sentences,
)
from assessments.runs.panels import ballots, comments_on
from assessments.runs.structures import Options
from assessments.runs.trends import trend_sections
from elicitation.methods.index.criteria import KEYS, NAMES

ComparisonsOutcome = Outcome[ComparisonsSnapshot, Options, ComparisonsResult]


def describe(outcome: ComparisonsOutcome) -> Description:
    result, panel = outcome.result, outcome.panel
    finding = _finding(result, len(panel), outcome.experts)
    if not result.firmness:
        working = Section("", [Text(_("The analyst typed these weights in."), "")], is_working=True)
        return Description(finding, [_weights(outcome), working])
    pairs = {pair: pair_label(pair) for pair in PAIRS}
    return Description(
        finding,
        [
            _weights(outcome),
            replace(_agreement(result), media=DATA) if result.u is None else _agreement(result),
            _shares(outcome),
            _choices(outcome, pairs),
            *left_out_sections(result.firmness, NAMES, panel),
            comments_on(outcome.snapshot, panel, pairs),
            *trend_sections(result.rounds, _("Kendall's u"), _("Weight")),
        ],
    )


def _finding(result: ComparisonsResult, count: int, experts: ExpertNames) -> Finding:
    weights, lead = (
        {key: result.weights[key] for key in KEYS},
        result.firmness.lead if result.firmness and count > 1 else None,
    )
    is_level, total = len(set(weights.values())) == 1, sum(weights.values())
    as_shares = heaviest_in_words(weights, NAMES, lead, lambda weight: percent(weight / total))
    leader = _("All criteria have the same weight.") if is_level else as_shares
    if not (found := result.firmness):
        return Finding(_("The weights were typed in. %s") % leader)
    if count == 1:
        verdict = agreement_gist(False, 1)
    elif result.u is None:
        verdict = _("Agreement cannot be tested, because no two experts judged the same pair.")
    else:
        verdict = (
            _("The %(count)d experts agree by more than chance (u = %(u)s, %(p)s).")
            if result.satisfactory
            else _("The %(count)d experts may agree only by chance (u = %(u)s, %(p)s).")
        ) % {"count": count, "u": figure(result.u), "p": p_value(result.p)}
    sentences = [
        *leader_sentences(found, NAMES, experts),
        *(() if result.u is None else verdict_sentences(found, result.satisfactory, experts, _("agreement"))),
        *equal_weights_sentences(found, NAMES),
    ]
    return Finding(
        f"{verdict} {leader}",
        list(_warnings(result, count, experts)),
        "" if result.satisfactory else agreement_gist(False, count),
        firmness=" ".join(sentences),
        gist=f"{agreement_gist(result.satisfactory, count)} {leader}",
    )


def _warnings(result: ComparisonsResult, count: int, experts: ExpertNames) -> Iterator[str]:
    if not result.satisfactory:
        yield provisional(count)
    if circling := sorted((expert for expert, triads in result.triads.items() if triads), key=int):
        yield _(
            "%s made circular choices, such as A over B, B over C, yet C over A. They still count."
        ) % who(circling, experts)


def _weights(outcome: ComparisonsOutcome) -> Section:
    result, weights, found = outcome.result, outcome.result.weights, outcome.result.firmness
    ranked = sorted(KEYS, key=lambda key: -weights[key])
    values = [weights[key] for key in ranked]
    intervals = [found.intervals[key] for key in ranked] if found else []
    chart = Figure(
        "weights",
        Bars([NAMES[key] for key in ranked], values, list(map(plain, values)), _("Weight"), intervals),
        _("Bar chart of the criteria's weights. The table below has the same figures."),
        outcome.resampled,
    )
    table = (
        Table(_("Weights"), KEYS)
        .column(_("Criterion"), lambda key: NAMES[key])
        .column(_("Weight φ"), lambda key: weights[key], shown=plain, style="strong")
        .column(_("Share"), lambda key: weights[key] / sum(values), shown=percent, media=READING)
    )
    if not found:
        return Section(_("What matters most"), [chart, table])
    return Section(
        _("What matters most"),
        [
            Text(
                _(
                    "A criterion's weight is its rank by wins in the pairs, from 1 for the fewest to 5 for "
                    "the most. An expert can give it four wins at most, and a tie is half a win."
                )
            ),
            chart,
            table.interval(lambda key: found.intervals[key], decimals(1), outcome.resampled, of="φ").column(
                _("Mean wins"), lambda key: result.wins[key], shown=decimals(2)
            ),
            intervals_note(intervals, len(outcome.snapshot.experts), outcome.run.revision, outcome.resampled),
        ],
    )


def _agreement(result: ComparisonsResult) -> Section:
    triads = sum(map(len, result.triads.values()))
    stats = [
        Stat(
            _("Kendall's u"),
            result.u,
            figure(result.u),
            _("About 0 for choices by coin toss, and 1 if everyone makes the same clear choices."),
        ),
        Stat(
            _("Chance test"),
            result.p,
            p_value(result.p) if result.p else "",
            _("How often coin tosses would agree this well. It must be below 0.05."),
            heading=_("p, against coin tosses"),
        ),
        Stat(
            _("Circular triads"),
            triads,
            str(triads),
            _("Times that an expert put A over B, B over C, and yet C over A."),
        ),
    ]
    return Section(_("How far the experts agree"), [Stats(stats, _("Agreement"))], is_check=True)


def _shares(outcome: ComparisonsOutcome) -> Section:
    title, shares, names = _("Shares of wins"), outcome.result.shares, list(NAMES.values())
    return Section(
        title,
        [
            Text(
                _(
                    "Each cell is the row's share of the wins against the column, among the experts who "
                    "judged that pair. Its mean wins are the sum of its row. Equal wins share their mean "
                    "rank."
                ),
                "",
            ),
            Table(title, range(len(names)), media=NOT_IN_REPORT)
            .column(_("Criterion"), lambda row: names[row])
            .across(enumerate(names), lambda row, at: Cell(shares[row][at], "–" if row == at else None)),
        ],
        is_working=True,
        audience=outcome.pooled,
        otherwise=WORKING_WITHHELD,
    )


def _choices(outcome: ComparisonsOutcome, pairs: Mapping[str, str]) -> Section:
    panel, triads = outcome.panel, outcome.result.triads

    def chosen(expert: str, pair: str) -> str | None:
        first, second = PAIRS[pair]
        choices: dict[float | None, str] = {1: NAMES[first], 0: NAMES[second], 0.5: _("Tie")}
        return choices.get(outcome.snapshot.given(expert, pair))

    def circles(expert: str) -> str:
        return "; ".join(" › ".join(NAMES[key] for key in [*t, t[0]]) for t in triads[expert]) or _(
            "No circle"
        )

    return Section(
        _("Each expert's choices"),
        [
            ballots(_("Pair"), pairs, panel, chosen),
            Heading(_("Circular triads")),
            Table(_("Each expert's consistency"), list(panel), per_page=EXPERTS_PER_PAGE)
            .column(_("Expert"), lambda expert: panel[expert])
            .column(_("Circular triads"), lambda expert: len(triads[expert]))
            .column(_("Which"), circles, style="words", media=PAGE),
        ],
        "experts",
        is_check=True,
        audience=ANALYSTS,
    )
