"""What a marks run says and shows."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import msgspec
from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from assessments.methods.linear import wording
from assessments.methods.linear.result import ByBoth, MarksResult, MarksSettings, MarksSnapshot
from assessments.presenting.description import (
    ADDED,
    ALL,
    ANALYSTS,
    DATA,
    FILES,
    PAGE,
    READING,
    WORKING_WITHHELD,
    Description,
    Formula,
    Heading,
    Media,
    Section,
    Stat,
    Stats,
    Text,
    weights_chart,
)
from assessments.presenting.figures import decimals, figure, p_value, plain, subscript
from assessments.presenting.tables import EXPERTS_PER_PAGE, Cell, Table
from assessments.runs.analysis import Outcome
from assessments.runs.firmness import (
    equal_weights_sentences,
    intervals_note,
    leader_sentences,
    left_out_sections,
    verdict_sentences,
)
from assessments.runs.panels import comments_on
from assessments.runs.trends import trend_sections

MarksOutcome = Outcome[MarksSnapshot, MarksSettings, MarksResult]
HEAT_STEPS = 5


def describe(outcome: MarksOutcome) -> Description:
    result, snapshot, experts = outcome.result, outcome.snapshot, outcome.experts
    names, found, test = snapshot.names, result.firmness, result.concordance
    sentences = [
        *leader_sentences(found, names, experts),
        *(() if test.undefined else verdict_sentences(found, test.satisfactory, experts, _("agreement"))),
        *equal_weights_sentences(found, names),
    ]
    return Description(
        msgspec.structs.replace(
            wording.finding(result, found.lead, names, experts), firmness=" ".join(sentences)
        ),
        [
            _weights(outcome),
            replace(_agreement(outcome), is_check=True),
            *([] if test.undefined else [_rank_sums(outcome)]),
            _iterations(outcome),
            replace(_closeness(outcome), is_check=True),
            *left_out_sections(found, names, outcome.panel),
            _marks(outcome),
            *_coefficients(outcome),
            _comments(outcome),
            *trend_sections(result.rounds, _("Kendall's W"), _("Weight")),
        ],
        [
            (_("Scale"), f"{snapshot.lowest}–{snapshot.highest}"),
            (_("Cap on iterations"), result.options.max_iterations),
        ],
    )


def _factors(outcome: MarksOutcome, title: str, style: str = "", media: Media = ALL) -> Table[str]:
    names = outcome.snapshot.names
    return Table(title, list(names), style, media=media).column(_("Factor"), lambda key: names[key])


def _weights(outcome: MarksOutcome) -> Section:
    result, names, model = outcome.result, outcome.snapshot.names, outcome.result.model
    intervals = result.firmness.intervals
    symbols = {key: f"F{subscript(place)}" for key, place in result.symbols.items()}
    terms = [f"{'+' if at else 'P ='} {figure(model[key])} {symbols[key]}" for at, key in enumerate(model)]
    return Section(
        _("What matters most"),
        [
            Text(_("Each factor's share of the influence on reliability. The shares add up to 1.")),
            *weights_chart(
                [(names[key], weight, intervals[key]) for key, weight in model.items()],
                _("Weight"),
                outcome.resampled,
            ),
            Heading(_("The model")),
            Formula(terms),
            Text(
                _(
                    "P is a person's score, and the number before each F is that factor's weight γ. Each F "
                    "is the person's standing on that factor, from 0 at worst to 1 at best. P is an index "
                    "for normal operation. It is not a probability of error, and it does not hold in an "
                    "accident."
                )
            ),
            Table(_("Weights"), list(model))
            .column(_("Factor"), lambda key: Cell(names[key], lead=symbols[key]))
            .column(_("Weight γ"), lambda key: model[key], style="strong")
            .interval(lambda key: intervals[key], audience=outcome.resampled)
            .column(
                _("Group mark"),
                lambda key: result.group_marks[key],
                shown=decimals(2),
                is_late=True,
                media=READING,
                audience=outcome.pooled,
            ),
            Text(
                _(
                    "A group mark is the panel's mark, with marks far from the rest counting less than in "
                    "the mean."
                ),
                "help",
                audience=outcome.pooled,
            ),
            intervals_note(
                map(intervals.get, model), len(result.experts), outcome.run.revision, outcome.resampled
            ),
        ],
    )


def _agreement(outcome: MarksOutcome) -> Section:
    result, test, limits, spread = (
        outcome.result,
        outcome.result.concordance,
        outcome.options,
        outcome.result.spread,
    )
    shuffles = (
        _("From %s shuffles.") % f"{test.draws:,}" if test.draws else _("Every possible shuffle is counted.")
    )
    stats = [
        Stat(
            _("Kendall's W"),
            test.w,
            figure(test.w),
            _("0 is no common order and 1 is full agreement. It must be above %g.") % limits.min_w,
        ),
        Stat(
            _("Permutation test"),
            test.p_permutation,
            p_value(test.p_permutation),
            _("How often shuffled marks would agree this well. It must be below %g.") % limits.alpha
            + f" {shuffles}",
            heading=_("p, permutation test"),
        ),
        Stat(
            _("χ² test"),
            test.chi2,
            figure(test.chi2, 2),
            _(
                "The traditional test, which only approximates: %(p)s. It passes above %(critical)s, on "
                "%(df)s degrees of freedom."
            )
            % {"p": p_value(test.p_chi2), "critical": figure(test.chi2_critical, 2), "df": test.df},
            heading="χ²",
        ),
        Stat(_("Degrees of freedom"), test.df),
        Stat(_("Critical χ²"), test.chi2_critical),
        Stat(_("p, χ² test"), test.p_chi2),
        Stat("S", test.s),
        Stat(_("Tie correction T"), test.ties),
        Stat(_("W as the papers correct it for ties"), test.savic_w),
    ]
    causes = [
        *wording.causes(result, outcome.snapshot.names, outcome.experts),
        _("W looks only at the order of the factors, so read it with the spread of the marks."),
    ]
    table = (
        _factors(outcome, _("Spread of the marks"))
        .column(_("Group mark"), lambda key: result.group_marks[key], media=DATA)
        .column(_("Mean mark"), lambda key: spread[key].mean, shown=decimals(2), blank=_("No data"))
        .column(_("Standard deviation"), lambda key: spread[key].sd, shown=decimals(2), style="bar")
        .column(
            _("Range"),
            lambda key: (
                "–".join(plain(end) for end in (spread[key].lowest, spread[key].highest) if end is not None)
                or None
            ),
            media=READING,
            audience=ANALYSTS,
        )
        .column(_("Rank sum"), lambda key: spread[key].rank_sum, shown=decimals(1), media=FILES)
        .column(_("Marks given"), lambda key: spread[key].count)
    )
    return Section(
        _("How far the experts agree") if len(result.experts) > 1 else _("The marks"),
        [
            Text(wording.verdict(result), "") if test.undefined else None,
            Stats(stats, _("Agreement"), media=DATA if test.undefined else ALL),
            Heading(_("Where they differ"), audience=outcome.pooled),
            Text(" ".join(causes), "", audience=outcome.pooled),
            replace(table, audience=outcome.pooled),
        ],
    )


def _rank_sums(outcome: MarksOutcome) -> Section:
    test, spread = outcome.result.concordance, outcome.result.spread
    return Section(
        _("Agreement"),
        [
            Text(
                _(
                    "The m = %(m)d experts who marked all n = %(n)d factors have their marks turned into "
                    "ranks. S sums the squared distances of the rank sums from their mean, and T corrects "
                    "for ties."
                )
                % {"m": test.experts, "n": test.factors},
                "",
            ),
            Formula(
                [
                    f"S = {floatformat(test.s, -2)},",
                    f"T = {floatformat(test.ties)},",
                    "W = 12S / (m²(n³ − n) − mT)",
                    f"= {figure(test.w)},",
                    "χ² = m(n − 1)W",
                    f"= {figure(test.chi2, 2)}",
                ]
            ),
            Text(
                _(
                    "Savić and Vučković (2004) correct for ties differently, which gives W = %(w)s with df = "
                    "%(df)s. The verdict does not use it."
                )
                % {"w": figure(test.savic_w), "df": test.savic_df}
            ),
            _factors(outcome, _("Rank sums"))
            .column(_("Rank sum"), lambda key: spread[key].rank_sum, shown=decimals(1))
            .column(_("Standard deviation of ranks"), lambda key: spread[key].rank_sd, shown=decimals(2)),
        ],
        is_working=True,
        media=PAGE,
        audience=outcome.pooled,
    )


def _iterations(outcome: MarksOutcome) -> Section:
    title, names, steps = _("Iterations"), outcome.snapshot.names, dict(enumerate(outcome.result.steps, 1))
    side_by_side = _factors(outcome, title, media=PAGE)
    for n in steps:
        side_by_side = side_by_side.across(
            [(n, f"M{subscript(n)}")], lambda key, n: steps[n].group_marks[key], shown=decimals(2)
        ).across([(n, f"γ{subscript(n)}")], lambda key, n: steps[n].weights[key], shown=decimals(4))
    moves = ", ".join(figure(step.change, 5) for step in outcome.result.steps[1:])
    return Section(
        title,
        [
            Text(
                _(
                    "The first group mark M is the mean, with any expert weights; in W each expert counts "
                    "once. Each later iteration counts a mark the more, the nearer it lies to M, which pulls "
                    "M towards the median. A weight γ is a group mark's share of their total. Iteration "
                    "stops when no weight moves by more than %s."
                )
                % figure(outcome.result.phi, 5),
                "",
            ),
            side_by_side,
            Text(_("The largest move of a weight, from the second iteration on: %s.") % moves, "help"),
            Table(title, list(itertools.product(steps, names)), media=DATA)
            .column(_("Iteration"), lambda row: row[0])
            .column(_("Factor"), lambda row: names[row[1]])
            .column(_("Group mark"), lambda row: steps[row[0]].group_marks[row[1]])
            .column(_("Weight γ"), lambda row: steps[row[0]].weights[row[1]]),
        ],
        is_working=True,
        audience=outcome.pooled,
        otherwise=WORKING_WITHHELD,
    )


def _closeness(outcome: MarksOutcome) -> Section:
    title, result, panel = _("Closeness to the panel"), outcome.result, outcome.panel
    return Section(
        title,
        [
            Text(
                _(
                    "Closeness averages 1, and falls with an expert's distance from the mean marks. It is "
                    "not "
                    "accuracy: an expert who is alone in being right scores low. Competence is the papers' "
                    "figure, which can reward dissent, so no weight rests on it. The correlation "
                    "compares an expert's order of the factors with each other expert's, from −1 to 1."
                )
            ),
            Table(title, result.experts, per_page=EXPERTS_PER_PAGE)
            .column(_("Expert"), lambda e: panel[e])
            .column(_("Competence"), lambda e: result.competence[e], shown=decimals(2))
            .column(
                _("Mean correlation"),
                lambda e: Cell(result.correlations[e], _("Left out of W") if e in result.left_out else None),
                shown=decimals(2),
            )
            .column(
                _("Closeness"), result.closeness.get, shown=decimals(2), style="bar", media=READING | ADDED
            ),
        ],
        audience=ANALYSTS,
    )


def _marks(outcome: MarksOutcome) -> Section:
    result, lowest, highest = outcome.result, outcome.snapshot.lowest, outcome.snapshot.highest

    def shaded(key: str, expert: str) -> Cell:
        mark, rank = result.marks[key][expert], result.ranks[key][expert]
        heat = None if mark is None else round((HEAT_STEPS - 1) * (mark - lowest) / (highest - lowest))
        return Cell(mark, note=f"({rank:g})" if rank else "", heat=heat)

    return Section(
        _("Marks and ranks"),
        [
            Text(
                _(
                    "Each expert's mark, darker where higher, with its rank in brackets. Tied marks share "
                    "their mean rank. A dash stands for “I can't judge this”."
                )
            ),
            _factors(outcome, _("Marks"), "heat").by_expert(
                outcome.panel, shaded, shown=plain, style="strong"
            ),
            _factors(outcome, _("Ranks"), media=DATA).by_expert(
                outcome.panel, lambda key, e: result.ranks[key][e]
            ),
        ],
        "experts",
        audience=ANALYSTS,
    )


def _coefficients(outcome: MarksOutcome) -> Iterator[Section]:
    def table(number: int, k: ByBoth) -> Table[str]:
        title = _("How much each mark counted (k), iteration %d") % number
        return _factors(outcome, title).by_expert(outcome.panel, lambda key, e: k[key][e], shown=decimals(2))

    note = _(
        "How much each mark counted. A dash means no mark, or a mark exactly on M, which holds M still. An "
        "expert's competence is the mean of their column in the last iteration."
    )
    for number, step in enumerate(outcome.result.steps, 1):
        if step.coefficients:
            parts = [Text(note) if number == 2 else None, table(number, step.coefficients)]
            yield Section(
                _("Coefficients k in iteration %d") % number, parts, is_working=True, audience=ANALYSTS
            )


def _comments(outcome: MarksOutcome) -> Section:
    def about(key: str, expert: str) -> str:
        name, mark = names[key], outcome.snapshot.given(expert, key)
        return name if mark is None else _("%(name)s, marked %(mark)g") % {"name": name, "mark": mark}

    names = outcome.snapshot.names
    return comments_on(outcome.snapshot, outcome.panel, names, about)
