"""What a mission run says and shows."""

from collections.abc import Iterator, Sequence

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assessments.methods.mission.priors import priors_sections
from assessments.methods.mission.result import Gain, Solved, gains
from assessments.methods.mission.structures import MissionOutcome, MissionResult, mission_of
from assessments.methods.mission.wording import finding, what_the_interval_covers
from assessments.methods.mission.xdsl import TOOLS
from assessments.presenting.charts import STYLES, Lines
from assessments.presenting.description import (
    ADDED,
    ALL,
    DATA,
    FILES,
    PAGE,
    READING,
    Description,
    Figure,
    Formula,
    Interactive,
    Links,
    Media,
    Section,
    Stat,
    Stats,
    Text,
)
from assessments.presenting.figures import one_in, percent, plain, probability, reliability
from assessments.presenting.tables import Cell, Table
from assessments.runs.firmness import left_out_sections
from assessments.runs.structures import Interval
from assessments.runs.trends import trend_sections
from elicitation.methods.mission.diagram import Diagram
from elicitation.methods.mission.outline import phase_rows
from elicitation.methods.mission.plan import Plan
from hra_core import Mission


def describe(outcome: MissionOutcome) -> Description:
    result, mission, found = outcome.result, mission_of(outcome), outcome.result.firmness
    names = {psf.key: psf.name for psf in outcome.snapshot.plan.psfs}
    ranked = gains(mission, result.mission_failure[-1], result.failure_if_best)
    is_dependent = any(phase.dependence != "zero" for phase in mission.phases[1:])
    title = _("Reliability by stage without dependence")
    return Description(
        finding(outcome, mission, ranked),
        [
            _headline(outcome, mission),
            *([_gains(outcome, ranked)] if ranked else []),
            _stages(result, mission),
            _network(outcome),
            *([_dependence(result, mission)] if is_dependent else []),
            _formulas(outcome),
            Section(
                title,
                [_by_stage(title, mission, result.independent)],
                is_working=True,
                media=ALL if is_dependent else DATA,
            ),
            *priors_sections(outcome),
            _definitions(outcome.snapshot.plan),
            *_inputs(outcome.snapshot.plan),
            *left_out_sections(found, names, outcome.panel),
            *trend_sections(result.rounds, _("1 − 2 × mean spread of the votes"), _("Prior")),
        ],
        overall=_("The mission's reliability is %s.") % reliability(result.mission_failure[-1]),
    )


def _phases(title: str, mission: Mission, heading: str, media: Media = ALL) -> Table[int]:
    return Table(title, range(len(mission.phases)), media=media).column(
        heading, lambda at: mission.phases[at].name
    )


def _so_far(result: MissionResult, mission: Mission, media: Media) -> Figure:
    series = [
        (_("With dependence"), result.mission_reliability),
        (_("Without dependence"), result.independent.mission_reliability),
    ]
    return Figure(
        "mission",
        Lines(
            [phase.name for phase in mission.phases],
            series,
            _("Reliability so far"),
            intervals=[(1 - high, 1 - low) for low, high in result.interval or ()],
        ),
        _(
            "Line chart of the mission's reliability after each phase, with and without dependence. The "
            "table below has the same figures."
        ),
        media=media,
    )


def _ends(failure: Interval) -> dict[str, str]:
    return {"low": reliability(failure[1]), "high": reliability(failure[0])}


def _headline(outcome: MissionOutcome, mission: Mission) -> Section:
    def note(solved: Solved, otherwise: str) -> str:
        return (
            _("95%% interval: %(low)s to %(high)s") % _ends(solved.interval[-1])
            if solved.interval
            else otherwise
        )

    result, free = outcome.result, outcome.result.independent
    failure, alone = result.mission_failure[-1], free.mission_failure[-1]
    stats = [
        Stat(
            _("Mission reliability"),
            1 - failure,
            reliability(failure),
            note(
                result,
                _("No interval: all gave the same exact numbers")
                if result.votes
                else _("No interval: every input is taken as exact"),
            ),
        ),
        Stat(_("Chance of failure"), failure, probability(failure), capfirst(one_in(failure))),
        Stat(
            _("Reliability without dependence"),
            1 - alone,
            reliability(alone),
            note(free, _("Failures: %s") % one_in(alone)),
        ),
    ]
    resampled = result.firmness.intervals.get("failure") if result.firmness else None
    return Section(
        "",
        [
            Stats(stats),
            Text(what_the_interval_covers(outcome)),
            Text(
                _("Drawing the panel again from its experts gives %(low)s to %(high)s.") % _ends(resampled),
                audience=outcome.resampled,
            )
            if resampled and outcome.run.revision == 1
            else None,
            _so_far(result, mission, Media.REPORT),
            _phases(_("Mission reliability"), mission, _("After the phase"), FILES)
            .column(_("Reliability so far"), lambda at: result.mission_reliability[at], shown=probability)
            .interval(
                lambda at: [1 - end for end in result.interval[at][::-1]] if result.interval else None,
                probability,
            )
            .column(_("Chance of failure"), lambda at: result.mission_failure[at], media=DATA)
            .column(
                _("Chance of failure so far (cumulative)"),
                lambda at: result.mission_failure[at],
                shown=probability,
                media=READING,
            )
            .column(_("Reliability without dependence"), lambda at: free.mission_reliability[at], media=DATA)
            .column(
                _("Reliability so far, without dependence"),
                lambda at: free.mission_reliability[at],
                shown=probability,
                media=READING,
            ),
        ],
    )


def gains_table(ranked: Sequence[Gain]) -> Table[Gain]:
    return (
        Table(_("What to fix first"), ranked)
        .column(
            _("PSF"), lambda gain: Cell(gain.psf, note=f"({gain.level})"), short=_("PSF at its best level")
        )
        .column(_("Best level"), lambda gain: gain.level, media=DATA)
        .column(
            _("Reliability at that level"),
            lambda gain: Cell(1 - gain.failure, reliability(gain.failure)),
            short=_("Reliability"),
        )
        .column(
            _("Share of failures avoided"),
            lambda gain: gain.share,
            shown=percent,
            style="bar",
            short=_("Failures avoided"),
        )
    )


def _gains(outcome: MissionOutcome, ranked: Sequence[Gain]) -> Section:
    links = [
        (_("Try a what-if"), outcome.url("runs:what_if")),
        (_("Diagnose a failure"), outcome.url("runs:diagnosis")),
    ]
    text = _(
        "The mission with one working condition, or performance shaping factor (PSF), held at its best level "
        "in every phase."
    )
    return Section(_("What to fix first"), [Text(text), gains_table(ranked), Links(links, are_buttons=True)])


def _by_stage(title: str, mission: Mission, solved: Solved) -> Table[int]:
    failures = solved.stage_failure
    return (
        _phases(title, mission, _("Phase"))
        .column(
            _("The phase fails"),
            lambda at: Cell(failures[at][-1], note=one_in(failures[at][-1])),
            shown=probability,
            media=PAGE,
        )
        .across(
            enumerate(mission.stages),
            lambda at, stage: Cell(solved.stage_reliability[at][stage], reliability(failures[at][stage])),
        )
    )


def _stages(result: MissionResult, mission: Mission) -> Section:
    phases = [phase.name for phase in mission.phases]
    if len(phases) <= len(STYLES):
        chart = Lines(
            mission.stages, list(zip(phases, result.stage_reliability, strict=True)), _("Reliability")
        )
    else:
        by_stage = list(zip(mission.stages, zip(*result.stage_reliability, strict=True), strict=True))
        chart = Lines(phases, by_stage[-len(STYLES) :], _("Reliability"))
    return Section(
        _("Reliability by stage and phase"),
        [
            Text(
                _(
                    "The chance that a phase gets through each stage without an error. The last stage's "
                    "figure is the phase's own reliability."
                )
            ),
            Figure(
                "stages",
                chart,
                _("Line chart of reliability by stage and phase. The table below has the same figures."),
            ),
            _by_stage(_("Reliability by stage"), mission, result),
        ],
    )


def _network(outcome: MissionOutcome) -> Section:
    result = outcome.result
    figures = {f"mission_{at}": reliability(failure) for at, failure in enumerate(result.mission_failure, 1)}
    for at, failures in enumerate(result.stage_failure, 1):
        figures |= {f"stage_{at}_{place}": reliability(failure) for place, failure in enumerate(failures, 1)}
    return Section(
        _("The network"),
        [
            Text(_("Each figure is that node's reliability. Choose a node to see its probability table.")),
            Interactive("methods/mission/network.html", Diagram(outcome.snapshot.plan, figures)),
            Links(
                [
                    (_("Download XDSL for %s") % name, outcome.url("runs:xdsl", tool))
                    for tool, name in TOOLS.items()
                ]
            ),
            Text(
                _(
                    "These open the network in two programs for Bayesian networks. They read a table's rows "
                    "in opposite orders, so each file gives wrong figures in the other."
                ),
                "help",
            ),
        ],
        media=PAGE,
    )


def _dependence(result: MissionResult, mission: Mission) -> Section:
    title, free = _("With and without dependence"), result.independent
    return Section(
        title,
        [
            Text(
                _(
                    "Dependence makes failures cluster: a crew that erred is likely to err again, and one "
                    "that did well is likely to go on doing well. So it can lower a later phase's own "
                    "reliability and yet raise the whole mission's, because the failures fall in fewer "
                    "missions. For the mission as a whole, the figure without dependence is usually the "
                    "cautious one."
                )
            ),
            _so_far(result, mission, PAGE),
            _phases(title, mission, _("Phase"), READING)
            .across(
                [(result, _("Phase, with")), (free, _("Phase, without"))],
                lambda at, solved: reliability(solved.stage_failure[at][-1]),
            )
            .across(
                [(result, _("Mission so far, with")), (free, _("Mission so far, without"))],
                lambda at, solved: reliability(solved.mission_failure[at]),
            ),
        ],
    )


def _formulas(outcome: MissionOutcome) -> Section:
    draws = outcome.result.draws
    return Section(
        "",
        [
            Text(
                _(
                    "C is the product of the multipliers that act on a stage, and h its own chance of "
                    "failing. A stage always fails after an earlier stage of its phase did. Otherwise its "
                    "chance depends on whether the same stage failed in the phase before, with α = 0, 1, 6 "
                    "or 19 for complete, high, moderate or low dependence. The network is solved exactly."
                ),
                "",
            ),
            Formula(
                [
                    "h = NHEP·C / (NHEP·(C − 1) + 1),",
                    _("after failure (1 + αh)/(α + 1),"),
                    _("after success αh/(α + 1)"),
                ]
            ),
            Text(_("With fewer than three multipliers above 1, h is min(1, NHEP·C) instead."), "")
            if outcome.options.adjustment == "spar-h"
            else None,
            Text(
                _(
                    "The vagueness of the votes is measured by %s draws of each voted prior from its pooled "
                    "triangles, "
                    "normalised."
                )
                % f"{draws:,}",
                "",
            )
            if draws
            else None,
        ],
        is_working=True,
    )


def _definitions(plan: Plan) -> Section:
    table = (
        Table(_("What each PSF means"), [psf for psf in plan.psfs if psf.description])
        .column(_("PSF"), lambda psf: psf.name)
        .column(_("Definition"), lambda psf: psf.description, style="words")
    )
    return Section(table.title, [table], media=Media.REPORT)


def _inputs(plan: Plan) -> Iterator[Section]:
    stages = (
        Table(_("Stages"), plan.stages)
        .column(_("Stage"), lambda stage: stage.name)
        .column(
            _("Nominal error probability"),
            lambda stage: stage.hep,
            shown=plain,
            short=_("Nominal error probability (NHEP)"),
        )
        .column(
            _("Error factor"), lambda stage: stage.error_factor or None, shown=plain, media=READING | ADDED
        )
    )
    yield Section(stages.title, [stages], is_working=True)
    if later := [(row, row.link) for row in phase_rows(plan) if row.link]:
        links = (
            Table(_("Dependence on the phase before"), later)
            .column(_("Phase"), lambda row: Cell(row[0].name, note=row[1].reason))
            .column(_("Same crew"), lambda row: row[1].answers.same_crew, media=READING)
            .column(_("Close in time"), lambda row: row[1].answers.close_in_time, media=READING)
            .column(_("Same place"), lambda row: row[1].answers.same_place, media=READING)
            .column(_("New cues"), lambda row: row[1].answers.added_cues, media=READING)
            .column(_("Proposed"), lambda row: row[0].proposed)
            .column(_("Used"), lambda row: row[0].dependence, style="strong")
            .column(_("Reason"), lambda row: row[1].reason, media=DATA)
        )
        yield Section(links.title, [links], is_working=True)
