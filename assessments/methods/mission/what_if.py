"""Holding PSFs at a level in a finished run. All that is asked is in the URL, and nothing is stored."""

import re
from collections.abc import Sequence

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from assessments.methods.mission.analysis import MissionAnalysis, mission_reading
from assessments.methods.mission.description import gains_table
from assessments.methods.mission.result import gains, growth, step_warnings
from assessments.presenting.page import Grid
from elicitation.web.pages import SignedInRequest
from hra_core import Mission
from hra_core.network import Network


def what_if(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    """A change is "2-0-1": in the third phase, the first PSF is at its second level. "all" is every phase."""
    reading, mission = mission_reading(request, study_id, number)
    places = [str(at) for at in range(len(mission.phases))]
    names = dict(
        zip(["all", *places], [_("Every phase"), *(phase.name for phase in mission.phases)], strict=True)
    )
    scope = request.GET.get("phase", "all")
    scope = scope if scope in names else "all"
    codes: list[str] = []
    changes: list[dict[str, str]] = []
    fixed: dict[tuple[str, str], str] = {}
    for code in request.GET.getlist("set"):
        match = re.fullmatch(r"(\w+)-([0-9]{1,3})-([0-9]{1,5})", code)
        if match and match[1] in names and int(match[2]) < len(mission.factors):
            psf = mission.factors[int(match[2])]
            for level in psf.levels[int(match[3]) :][:1]:
                codes.append(code)
                fixed |= {(names[at], psf.name): level.name for at in places if match[1] in ("all", at)}
                changes.append({"phase": names[match[1]], "psf": psf.name, "level": level.name})
    network = Network(mission.with_levels(fixed))
    solved, before = network.solve(), MissionAnalysis().open(reading.run).result
    failure, was = float(solved.mission_failure[-1]), before.mission_failure[-1]
    best = list(map(float, network.failure_if_best())) if fixed else before.failure_if_best
    context = {
        **reading.context(),
        "scope": scope,
        "scopes": names,
        "codes": codes,
        "changes": [
            (entry, [other for other in codes if other != code])
            for entry, code in zip(changes, codes, strict=True)
        ],
        "choices": _choices(mission, scope, codes),
        "warnings": step_warnings(mission, network.mission),
        "failure": failure,
        "was": was,
        "change": growth(was, failure),
        "phases": [
            (phase.name, own[-1], now[-1])
            for phase, own, now in zip(
                mission.phases, before.stage_failure, solved.stage_failure.tolist(), strict=True
            )
        ],
        "gains": Grid(
            gains_table([g for g in gains(mission, failure, best) if not fixed or abs(g.share) > 1e-9]),
            request,
            "",
        ),
    }
    return render(request, "methods/mission/what_if.html", context)


def _choices(mission: Mission, scope: str, codes: Sequence[str]) -> list[dict[str, object]]:
    """For each PSF, the changes that would stand after choosing each of its levels in this scope."""
    choices: list[dict[str, object]] = []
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
