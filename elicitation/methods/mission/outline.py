"""A plan's phases and PSFs as the rows that pages list."""

from typing import Any

from elicitation.methods.mission.plan import DEPENDENCE_NAMES, Plan, dependence_of, link_into, stages_under
from hra_core.mission import proposed_dependence


def phase_rows(plan: Plan) -> list[dict[str, Any]]:
    rows = []
    for place, phase in enumerate(plan["phases"]):
        link = link_into(plan, place)
        rows.append(
            {
                **phase,
                "link": link,
                "dependence": link and DEPENDENCE_NAMES[dependence_of(link)],
                "proposed": link and DEPENDENCE_NAMES[proposed_dependence(**link["answers"])],
                "own_priors": [psf["name"] for psf in plan["psfs"] if psf["key"] in phase["priors"]],
            }
        )
    return rows


def psf_rows(plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            **psf,
            "acts_on": [stage["name"] for stage in stages_under(plan, psf)],
            "rows": [(level, psf["prior"]["probabilities"].get(level["key"], 0)) for level in psf["levels"]],
        }
        for psf in plan["psfs"]
    ]
