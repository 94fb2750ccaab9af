from collections.abc import Iterator

from django.utils.translation import gettext as _

from assessments.methods.mission.page import event_row, mission_of
from assessments.methods.mission.result import gains
from assessments.models import Run
from assessments.presenting.figures import probability, quantity
from assessments.presenting.findings import ExpertNames
from assessments.presenting.sources import ResultTable, ends_header, left_out, with_ends
from elicitation.methods.mission.outline import phase_rows
from elicitation.methods.mission.plan import events_of


def tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    plan, result, mission = run.snapshot["plan"], run.result, mission_of(run)
    phases, free = phase_rows(plan), result["independent"]
    header = [
        _("After the phase"),
        _("Reliability so far"),
        *ends_header(),
        _("Chance of failure"),
        _("Reliability without dependence"),
    ]
    rows = [
        [
            phase["name"],
            result["mission_reliability"][at],
            *with_ends(result["interval"] and [1 - end for end in result["interval"][at][::-1]]),
            result["mission_failure"][at],
            free["mission_reliability"][at],
        ]
        for at, phase in enumerate(phases)
    ]
    yield ResultTable(_("Mission reliability"), header, rows, probability, chart="mission")
    ranked = gains(mission, result["mission_failure"][-1], result["failure_if_best"])
    header = [_("PSF"), _("Best level"), _("Reliability at that level"), _("Share of failures avoided")]
    yield ResultTable(
        _("What to fix first"),
        header,
        [[g["psf"], g["level"], 1 - g["failure"], g["share"]] for g in ranked],
        probability,
    )
    for title, solved, chart in (
        (_("Reliability by stage"), result, "stages"),
        (_("Reliability by stage without dependence"), free, ""),
    ):
        rows = [[phase["name"], *row] for phase, row in zip(phases, solved["stage_reliability"], strict=True)]
        yield ResultTable(title, [_("Phase"), *mission.stages], rows, probability, chart)
    levels = [
        (event, level) for event in (event_row(run, e) for e in events_of(plan)) for level in event["levels"]
    ]
    yield ResultTable(
        _("Priors"),
        [_("PSF"), _("Level"), _("Multiplier"), _("Prior"), _("Source"), _("Acts on")],
        [
            [
                e["name"],
                level["name"],
                level["multiplier"],
                level["prior"],
                _("Voted") if e["is_voted"] else _("Typed in"),
                e["stages"] or _("All stages"),
            ]
            for e, level in levels
        ],
        quantity,
    )
    if pooled and result["votes"]:
        rows = [
            [e["name"], level["name"], *level["triangle"], level["value"], level["voters"]]
            for e, level in levels
            if e["is_voted"]
        ]
        yield ResultTable(
            _("Pooled votes"),
            [_("PSF"), _("Level"), _("Lowest"), _("Best"), _("Highest"), _("Value"), _("Votes")],
            rows,
            probability,
        )
    yield ResultTable(
        _("Stages"),
        [_("Stage"), _("Nominal error probability")],
        [[s["name"], s["hep"]] for s in plan["stages"]],
        probability,
    )
    rows = [[p["name"], str(p["proposed"]), str(p["dependence"]), p["link"]["reason"]] for p in phases[1:]]
    yield ResultTable(
        _("Dependence on the phase before"), [_("Phase"), _("Proposed"), _("Used"), _("Reason")], rows
    )
    if experts is not None:
        yield from left_out(result["firmness"], {psf["key"]: psf["name"] for psf in plan["psfs"]}, experts)
