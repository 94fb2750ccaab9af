"""What a calibration run says and shows."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.methods.calibration.result import CalibrationResult, PoolFigures, calibration_finding, worth
from assessments.methods.calibration.snapshot import CalibrationSnapshot
from assessments.presenting.description import ANALYSTS, EVERYONE, READING, Description, Links, Section, Text
from assessments.presenting.figures import percent, plain, probability, quantity
from assessments.presenting.findings import listing
from assessments.presenting.tables import Cell, Table
from assessments.runs.analysis import Outcome
from assessments.runs.panels import ballots, comments_on
from assessments.runs.structures import Options
from elicitation.methods.calibration.reader import headings_of
from elicitation.web.navigation import EXPERT_WEIGHTS
from hra_core.calibration import Score

CalibrationOutcome = Outcome[CalibrationSnapshot, Options, CalibrationResult]


class _Scored(NamedTuple):
    """An expert, or without a weight a pool."""

    name: str
    weight: float | None
    score: Score | PoolFigures


def describe(outcome: CalibrationOutcome) -> Description:
    result, snapshot = outcome.result, outcome.snapshot
    pools = {
        _("Pool by performance"): result.pooled.performance,
        _("Pool with equal weights"): result.pooled.equal,
    }
    questions = {question.key: question.text for question in snapshot.questions}

    def typed(expert: str, key: str) -> str | None:
        return "; ".join(estimate.typed) if (estimate := snapshot.given(expert, key)) else None

    working = _(
        "Calibration is the upper tail of χ² with %(df)d degrees of freedom at 2N·KL, where KL compares "
        "the shares of true values between the quantiles with those claimed, and N = %(known)d is the fewest "
        "known questions that an expert answered. A weight is calibration × information, for experts whose "
        "calibration reaches the cut-off that gives the best pool: %(cutoff)s."
    ) % {"df": len(result.percents), "known": result.known_questions, "cutoff": probability(result.cutoff)}
    return Description(
        calibration_finding(result, outcome.experts),
        [
            _scores(outcome, pools),
            *_left_out(outcome, pools),
            *(_estimates(title, pool, snapshot) for title, pool in pools.items()),
            comments_on(snapshot, outcome.panel, questions),
            Section(
                "",
                [Text(working, ""), ballots(_("Question"), questions, outcome.panel, typed)],
                is_working=True,
            ),
        ],
    )


def _scores(outcome: CalibrationOutcome, pools: Mapping[str, PoolFigures]) -> Section:
    title, result = _("Scores and weights"), outcome.result
    rows = [_Scored(name, result.weights[e], result.experts[e]) for e, name in outcome.panel.items()]
    rows += [_Scored(name, None, pool) for name, pool in pools.items()]
    return Section(
        title,
        [
            Text(
                _(
                    "Calibration runs from 0 to 1: it is high when the truth falls in an expert's ranges as "
                    "often as they claim, which is %s times in 100. Information is higher for narrower "
                    "ranges."
                )
                % listing([f"{high - low:g}" for low, high in pairwise([0, *result.percents, 100])])
            ),
            Table(title, rows)
            .column(_("Expert"), lambda row: row.name)
            .column(_("Weight"), lambda row: row.weight, shown=percent, blank="", style="bar", full=1)
            .column(_("Calibration"), lambda row: row.score.calibration, shown=probability)
            .column(_("Information"), lambda row: row.score.information)
            .column(
                _("Where the truth fell"), lambda row: " · ".join(map(str, row.score.hits)), media=READING
            )
            .rows(
                style=lambda row: "group" * (row.weight is None),
                audience=lambda row: EVERYONE if row.weight is None else ANALYSTS,
            ),
            Text(
                _(
                    "The last column counts the true values below an expert's lowest value, between each "
                    "value and the next, and above the highest. The pool by performance is tuned on these "
                    "same questions, so its own score flatters it."
                ),
                "help",
            ),
            Links(
                [
                    (
                        _("Compare with the other sources of expert weights"),
                        EXPERT_WEIGHTS.link(outcome.run.study).url,
                    )
                ]
            ),
        ],
        "experts",
    )


def _left_out(outcome: CalibrationOutcome, pools: Mapping[str, PoolFigures]) -> Iterator[Section]:
    result, panel = outcome.result, outcome.panel
    if not (uncut := result.pooled.uncut):
        return
    named = {**pools, _("Pool with no cut-off"): uncut}
    title, tried = _("On left-out questions"), [(name, p.left_out) for name, p in named.items() if p.left_out]
    text = _(
        "Each known question was answered by a pool whose weights came from the other questions. This is the "
        "fair comparison, though with few questions it is noisy. The score is calibration × information."
    )
    table = (
        Table(title, tried, is_added=True, empty=_("This takes at least two known questions."))
        .column(_("Pool"), lambda row: row[0])
        .column(_("Score"), lambda row: worth(row[1]), shown=probability, style="bar")
        .column(_("Calibration"), lambda row: row[1].calibration, shown=probability)
        .column(_("Information"), lambda row: row[1].information)
    )
    yield Section(title, [Text(text), table])
    title = _("Weights with no cut-off")
    text = _("To use these, choose “Calibration, with no cut-off” as the expert weights of an analysis.")
    weights = (
        Table(title, list(panel), is_added=True)
        .column(_("Expert"), lambda expert: panel[expert])
        .column(_("Weight"), result.uncut_weights.get, shown=percent, style="bar", full=1)
    )
    yield Section(title, [Text(text), weights], audience=ANALYSTS)


def _estimates(title: str, pool: PoolFigures, snapshot: CalibrationSnapshot) -> Section:
    table = (
        Table(title, snapshot.questions, "dense")
        .column(_("Question"), lambda q: Cell(q.text, note=q.unit and f"({q.unit})"))
        .column(_("True value"), lambda q: q.true, shown=plain, blank=_("Not known"))
        .across(
            enumerate(headings_of(snapshot.percents)), lambda q, at: pool.quantiles[q.key][at], shown=quantity
        )
    )
    return Section(title, [table])
