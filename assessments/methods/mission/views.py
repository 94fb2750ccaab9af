"""Questions put to a finished mission run. All that is asked is in the URL, and nothing is stored."""

import re
from collections.abc import Sequence

import numpy as np
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.methods.mission.page import mission_of
from assessments.methods.mission.result import gains, growth
from assessments.methods.mission.xdsl import TOOLS, to_xdsl
from assessments.runs.access import Reading, get_finished
from assessments.runs.analysis import Json
from elicitation.web.downloads import download
from elicitation.web.pages import SignedInRequest, paged
from hra_core import Evidence, InputError, Mission, diagnose
from hra_core.network import Network
from hra_core.nodes import nodes_of

PHASES_PER_PAGE = 5
MOST_CAUSES = 8


def _open(request: SignedInRequest, study_id: int, number: int) -> tuple[Reading, Mission]:
    reading = get_finished(request, study_id, number, "probabilities")
    return reading, mission_of(reading.run)


def _facts(mission: Mission) -> dict[str, tuple[str, tuple[str, str], bool | str]]:
    """All that can be known of a mission's phases, by its code: in words, where, and what."""
    facts: dict[str, tuple[str, tuple[str, str], bool | str]] = {}
    for at, phase in enumerate(mission.phases):
        for place, stage in reversed(list(enumerate(mission.stages))):
            what = phase.name if stage == mission.stages[-1] else f"{phase.name}: {stage}"
            facts[f"f{at}-{place}"] = (_("%s failed") % what, (phase.name, stage), True)
            facts[f"s{at}-{place}"] = (_("%s succeeded") % what, (phase.name, stage), False)
        for place, psf in enumerate(mission.factors):
            for step, level in enumerate(psf.levels):
                words = _("%(phase)s: %(psf)s was “%(level)s”") % {
                    "phase": phase.name,
                    "psf": psf.name,
                    "level": level.name,
                }
                facts[f"l{at}-{place}-{step}"] = (words, (phase.name, psf.name), level.name)
    return facts


def diagnosis(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    reading, mission = _open(request, study_id, number)
    facts = _facts(mission)
    failed = request.GET.get("failed", "")
    failed = failed if failed in facts and failed.startswith("f") else ""
    known = [code for code in dict.fromkeys(request.GET.getlist("known")) if code in facts]
    given = [facts[code] for code in [failed, *known] if code]
    context = {
        **reading.context(),
        "failed": failed,
        "failures": [(code, fact[0]) for code, fact in facts.items() if code.startswith("f")],
        "others": [(code, fact[0]) for code, fact in facts.items() if code not in known],
        "known": [(code, facts[code][0], [other for other in known if other != code]) for code in known],
    }
    stages = {(where, what) for _words, where, what in given if isinstance(what, bool)}
    levels = {(where, what) for _words, where, what in given if isinstance(what, str)}
    evidence = Evidence(failed=dict(stages), levels=dict(levels), mission_failed=None if failed else True)
    try:
        if len(evidence.failed) < len(stages) or len(evidence.levels) < len(levels):
            raise InputError(_("These contradict each other."))
        context |= _causes(request, mission, evidence)
    except InputError as error:
        context["problem"] = str(error)
    return render(request, "methods/mission/diagnosis.html", context)


def _causes(request: SignedInRequest, mission: Mission, evidence: Evidence) -> Json:
    result = diagnose(mission, evidence)
    phases: list[Json] = []
    for phase, posteriors in zip(mission.phases, result.posterior, strict=True):
        rows = [
            {
                "phase": phase.name,
                "psf": psf.name,
                "level": level.name,
                "prior": prior,
                "posterior": after,
                "growth": growth(prior, after),
                "is_suspect": level != psf.best
                and after > prior + 1e-9
                and (phase.name, psf.name) not in evidence.levels,
            }
            for psf, posterior in zip(mission.factors, posteriors, strict=True)
            for level, prior, after in zip(psf.levels, phase.prior(psf), posterior, strict=True)
            if prior
        ]
        phases.append({"name": phase.name, "rows": rows})
    suspects = [row for phase in phases for row in phase["rows"] if row["is_suspect"]]
    return {
        "probability": result.probability,
        "causes": sorted(suspects, key=lambda row: -round(row["growth"], 9))[:MOST_CAUSES],
        "page": paged(request, phases, PHASES_PER_PAGE),
    }


def what_if(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    """A change is "2-0-1": in the third phase, the first PSF is at its second level. "all" is every phase."""
    reading, mission = _open(request, study_id, number)
    places = [str(at) for at in range(len(mission.phases))]
    names = dict(
        zip(["all", *places], [_("Every phase"), *(phase.name for phase in mission.phases)], strict=True)
    )
    scope = request.GET.get("phase", "all")
    scope = scope if scope in names else "all"
    codes: list[str] = []
    changes: list[Json] = []
    fixed: dict[tuple[str, str], str] = {}
    for code in request.GET.getlist("set"):
        match = re.fullmatch(r"(\w+)-([0-9]{1,3})-([0-9]{1,5})", code)
        if match and match[1] in names and int(match[2]) < len(mission.factors):
            psf = mission.factors[int(match[2])]
            for level in psf.levels[int(match[3]) :][:1]:
                codes.append(code)
                fixed |= {(names[at], psf.name): level.name for at in places if match[1] in ("all", at)}
                changes.append({"code": code, "phase": names[match[1]], "psf": psf.name, "level": level.name})
    for change in changes:
        change["without"] = [code for code in codes if code != change["code"]]
    network = Network(mission.with_levels(fixed))
    solved, before = network.solve(), reading.run.result
    failure, was = float(solved.mission_failure[-1]), before["mission_failure"][-1]
    context = {
        **reading.context(),
        "scope": scope,
        "scopes": names,
        "codes": codes,
        "changes": changes,
        "choices": _choices(mission, scope, codes),
        "failure": failure,
        "was": was,
        "change": growth(was, failure),
        "phases": [
            (phase.name, own[-1], now[-1])
            for phase, own, now in zip(
                mission.phases, before["stage_failure"], solved.stage_failure.tolist(), strict=True
            )
        ],
        "gains": gains(
            mission,
            failure,
            list(map(float, network.failure_if_best())) if fixed else before["failure_if_best"],
        ),
    }
    return render(request, "methods/mission/what_if.html", context)


def _choices(mission: Mission, scope: str, codes: Sequence[str]) -> list[Json]:
    """For each PSF, the changes that would stand after choosing each of its levels in this scope."""
    choices = []
    for place, psf in enumerate(mission.factors):
        rest = [
            code
            for code in codes
            if code.split("-")[1] != str(place) or scope not in ("all", code.split("-")[0])
        ]
        own = [f"{scope}-{place}-{step}" for step in range(len(psf.levels))]
        levels = [
            (level.name, code in codes, rest if code in codes else [*rest, code])
            for level, code in zip(psf.levels, own, strict=True)
        ]
        choices.append({"name": psf.name, "levels": levels})
    return choices


def node(request: SignedInRequest, study_id: int, number: int, node: str) -> HttpResponse:
    reading, mission = _open(request, study_id, number)
    if not (found := next((candidate for candidate in nodes_of(mission) if candidate.key == node), None)):
        raise Http404
    parents, rows = [], np.arange(found.rows).reshape([len(parent.states) for parent in found.parents])
    for axis, parent in enumerate(found.parents):
        chosen = request.GET.get(parent.key, "")
        if chosen in parent.states:
            rows = rows.take([parent.states.index(chosen)], axis)
        name = parent.name if parent.phase == found.phase else parent.label
        parents.append({"key": parent.key, "name": name, "states": parent.states, "chosen": chosen})
    page, table = paged(request, rows.ravel().tolist()), found.table()
    shape = [len(parent["states"]) for parent in parents]
    shown = [
        (
            [parent["states"][at] for parent, at in zip(parents, np.unravel_index(row, shape), strict=True)],
            table[row].tolist(),
        )
        for row in page
    ]
    context = {**reading.context(), "node": found, "parents": parents, "rows": shown, "page": page}
    return render(request, "methods/mission/node.html", context)


def xdsl(request: SignedInRequest, study_id: int, number: int, tool: str) -> HttpResponse:
    reading, mission = _open(request, study_id, number)
    if tool not in TOOLS:
        raise Http404
    title = reading.run.study.title
    try:
        document = to_xdsl(mission, title, tool)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(reading.run)
    return download(f"{title} {number} {tool}", "xdsl", document)
