"""A plan's phases and PSFs as the rows that pages list."""

from dataclasses import dataclass
from typing import Any

from django_stubs_ext import StrOrPromise

from elicitation.methods.mission.plan import Plan, link_into, stages_under
from elicitation.structures import fields_of
from elicitation.studies.dependence import DEPENDENCE_NAMES, Link, dependence_of


@dataclass(frozen=True)
class PhaseRow:
    key: str
    name: str
    link: Link | None
    dependence: StrOrPromise
    proposed: StrOrPromise
    own_priors: list[str]


def phase_rows(plan: Plan) -> list[PhaseRow]:
    links = [link_into(plan, place) for place in range(len(plan.phases))]
    return [
        PhaseRow(
            phase.key,
            phase.name,
            link,
            DEPENDENCE_NAMES[dependence_of(link)] if link else "",
            DEPENDENCE_NAMES[link.answers.proposal] if link else "",
            [psf.name for psf in plan.psfs if psf.key in phase.priors],
        )
        for phase, link in zip(plan.phases, links, strict=True)
    ]


def psf_rows(plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            **fields_of(psf),
            "acts_on": [stage.name for stage in stages_under(plan, psf)],
            "rows": [(level, psf.prior.probabilities.get(level.key, 0)) for level in psf.levels],
        }
        for psf in plan.psfs
    ]
