"""A mission run in sentences, and in the rows that its page shows."""

from collections import Counter
from collections.abc import Iterator, Mapping

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assessments.methods.mission.firmness import sentences
from assessments.methods.mission.result import gains, verdict
from assessments.methods.mission.votes import vote_warnings
from assessments.models import Run
from assessments.presenting.figures import reliability
from assessments.presenting.findings import ExpertNames, Finding, listing
from assessments.runs.access import Reading, get_finished
from assessments.runs.analysis import Json
from assessments.runs.firmness import firmness_context
from assessments.runs.panels import comments_on, experts_page
from elicitation.methods.mission.diagram import Diagram
from elicitation.methods.mission.outline import phase_rows
from elicitation.methods.mission.plan import Event, as_mission, events_of, stages_under
from elicitation.methods.mission.probabilities import describe_own, state_key
from elicitation.web.pages import SignedInRequest
from hra_core import Mission


def mission_of(run: Run) -> Mission:
    return as_mission(run.snapshot["plan"], run.result["priors"], run.options["adjustment"])


def finding(run: Run, experts: ExpertNames) -> Finding:
    found = run.result["firmness"]
    firmness = " ".join(sentences(found, _psf_names(run), experts)) if found else ""
    mission, result = mission_of(run), run.result
    ranked = gains(mission, result["mission_failure"][-1], result["failure_if_best"])
    return Finding(
        verdict(mission, result),
        list(_warnings(run, experts)),
        firmness=firmness,
        gains=[(row["psf"], row["share"]) for row in ranked if row["share"] > 1e-9],
    )


def _psf_names(run: Run) -> dict[str, str]:
    return {psf["key"]: psf["name"] for psf in run.snapshot["plan"]["psfs"]}


def result_context(run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
    plan, result, mission = run.snapshot["plan"], run.result, mission_of(run)
    independent, figures, phases = result["independent"], {}, phase_rows(plan)
    for at, phase in enumerate(phases):
        failures = result["stage_failure"][at]
        figures[f"mission_{at + 1}"] = reliability(result["mission_failure"][at])
        figures |= {
            f"stage_{at + 1}_{place + 1}": reliability(failure) for place, failure in enumerate(failures)
        }
        phase |= {
            "stages": failures,
            "failure": failures[-1],
            "so_far": result["mission_failure"][at],
            "independent_stages": independent["stage_failure"][at],
            "independent": independent["stage_failure"][at][-1],
            "independent_so_far": independent["mission_failure"][at],
        }
    failure = result["mission_failure"][-1]
    context = {
        "plan": plan,
        "failure": failure,
        "interval": result["interval"] and result["interval"][-1],
        "independent_failure": independent["mission_failure"][-1],
        "independent_interval": independent["interval"] and independent["interval"][-1],
        "has_dependence": any(phase.dependence != "zero" for phase in mission.phases[1:]),
        "draws": result["draws"],
        "phases": phases,
        "diagram": Diagram(plan, figures),
        "gains": gains(mission, failure, result["failure_if_best"]),
        "events": [event_row(run, event) for event in events_of(plan)],
    }
    if experts is not None and result["votes"]:
        context |= _individual_context(run, experts, request)
    if found := result["firmness"]:
        context |= firmness_context(found, _psf_names(run), experts, context.get("page", ()))
        context |= {"panel_interval": found["intervals"]["failure"], "resamples": found["resamples"]}
    return context


def event_row(run: Run, event: Event) -> Json:
    pooled, levels = run.result["votes"].get(event.key), []
    for place, level in enumerate(event.psf["levels"]):
        row = {**level, "prior": run.result["priors"][event.key][place]}
        if pooled:
            key = state_key(event.key, level["key"])
            given = [run.snapshot["values"][expert].get(key) for expert in run.snapshot["experts"]]
            counts = Counter(-1 if isinstance(value, dict) else value for value in given)
            names = [*enumerate(name for name, _triangle in run.snapshot["scale"]), (-1, _("own numbers"))]
            row |= {
                "interval": run.result["firmness"]["intervals"][key],
                "voters": len(given) - counts[None],
                "triangle": pooled["triangles"][place],
                "value": pooled["values"][place],
                "votes": ", ".join(f"{counts[grade]} {name}" for grade, name in names if counts[grade]),
            }
        levels.append(row)
    stages = [stage["name"] for stage in stages_under(run.snapshot["plan"], event.psf)]
    return {
        "name": event.name,
        "is_voted": bool(pooled),
        "levels": levels,
        "stages": event.psf["stages"] and listing(stages),
    }


def _individual_context(run: Run, experts: Mapping[str, str], request: HttpRequest) -> Json:
    snapshot = run.snapshot
    page = experts_page(request, run)
    asked = {
        state_key(event.key, level["key"]): f"{event.name}: {level['name']}"
        for event in events_of(snapshot["plan"])
        if event.prior["voted"]
        for level in event.psf["levels"]
    }

    def said(expert: str, key: str) -> str:
        value = snapshot["values"][expert].get(key)
        return (
            "–"
            if value is None
            else describe_own(value)
            if isinstance(value, dict)
            else snapshot["scale"][value][0]
        )

    return {
        "page": page,
        "shown_experts": [experts[expert] for expert in page],
        "ballots": [(name, [said(expert, key) for expert in page]) for key, name in asked.items()],
        "comments": comments_on(snapshot, asked, experts),
    }


def _warnings(run: Run, experts: ExpertNames) -> Iterator[str]:
    plan = run.snapshot["plan"]
    for event in events_of(plan):
        if pooled := run.result["votes"].get(event.key):
            yield from vote_warnings(
                event.name, [level["name"] for level in event.psf["levels"]], pooled, experts
            )
            if (
                min(level["voters"] for level in event_row(run, event)["levels"])
                == 1
                < len(run.snapshot["experts"])
            ):
                yield _("%s: a level rests on one expert's vote.") % event.name
    if repeats := [p.name for p in mission_of(run).phases[1:] if p.dependence == "complete"]:
        yield _(
            "With complete dependence a phase only repeats the one before, so these add no risk, whatever "
            "their conditions: %s."
        ) % listing(repeats)
    best = [(psf, min(psf["levels"], key=lambda level: level["multiplier"])) for psf in plan["psfs"]]
    occurring = {
        (e.psf["key"], level["key"])
        for e in events_of(plan)
        for level, p in zip(e.psf["levels"], run.result["priors"][e.key], strict=True)
        if p
    }
    if unseen := [
        f"{psf['name']} ({level['name']})"
        for psf, level in best
        if level["multiplier"] < 1 and (psf["key"], level["key"]) not in occurring
    ]:
        yield _(
            "“What to fix first” assumes levels that are better than nominal and never occur now: %s."
        ) % listing(unseen)
    if idle := [psf["name"] for psf in plan["psfs"] if not stages_under(plan, psf)]:
        yield _("These act on no stage, and so change nothing: %s.") % listing(idle)


def mission_reading(request: SignedInRequest, study_id: int, number: int) -> tuple[Reading, Mission]:
    reading = get_finished(request, study_id, number, "probabilities")
    return reading, mission_of(reading.run)
