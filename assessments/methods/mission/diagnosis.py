"""Diagnosing a failure from a finished run. All that is asked is in the URL, and nothing is stored."""

from collections.abc import Set
from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from assessments.methods.mission.analysis import mission_reading
from assessments.methods.mission.result import growth
from elicitation.web.pages import SignedInRequest, paged
from hra_core import Evidence, InputError, Mission, diagnose
from hra_core.diagnosis import Diagnosis

PHASES_PER_PAGE = 5
MOST_CAUSES = 8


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
    reading, mission = mission_reading(request, study_id, number)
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
    try:
        context |= _causes(request, mission, evidence_of(stages, levels, is_located=bool(failed)))
    except InputError as error:
        context["problem"] = str(error)
    return render(request, "methods/mission/diagnosis.html", context)


def evidence_of(
    stages: Set[tuple[tuple[str, str], bool]], levels: Set[tuple[tuple[str, str], str]], *, is_located: bool
) -> Evidence:
    """A failure that is not located is that of any phase."""
    if len(dict(stages)) < len(stages) or len(dict(levels)) < len(levels):
        raise InputError(_("These contradict each other."))
    return Evidence(failed=dict(stages), levels=dict(levels), mission_failed=None if is_located else True)


class _Level(NamedTuple):
    phase: str
    psf: str
    level: str
    prior: float
    posterior: float
    growth: float
    is_suspect: bool


def levels_of(mission: Mission, evidence: Evidence, result: Diagnosis) -> dict[str, list[_Level]]:
    """By phase, those that could occur at all."""
    return {
        phase.name: [
            _Level(
                phase.name,
                psf.name,
                level.name,
                prior,
                after,
                growth(prior, after) or 0,
                level != psf.best and after > prior + 1e-9 and (phase.name, psf.name) not in evidence.levels,
            )
            for psf, posterior in zip(mission.factors, posteriors, strict=True)
            for level, prior, after in zip(psf.levels, phase.prior(psf), posterior, strict=True)
            if prior
        ]
        for phase, posteriors in zip(mission.phases, result.posterior, strict=True)
    }


def _causes(request: SignedInRequest, mission: Mission, evidence: Evidence) -> dict[str, object]:
    phases = levels_of(mission, evidence, result := diagnose(mission, evidence))
    suspects = [row for rows in phases.values() for row in rows if row.is_suspect]
    return {
        "probability": result.probability,
        "causes": sorted(suspects, key=lambda row: -round(row.growth, 9))[:MOST_CAUSES],
        "page": paged(request, list(phases.items()), PHASES_PER_PAGE),
    }
