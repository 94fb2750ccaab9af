"""A linear-model run, arranged in the rows that its page shows."""

from collections.abc import Mapping

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assessments.methods.linear import wording
from assessments.models import Run
from assessments.presenting.findings import ExpertNames
from assessments.runs.analysis import Json
from assessments.runs.firmness import firmness_context
from assessments.runs.panels import experts_page

HEAT_STEPS = 5


def factor_names(run: Run) -> dict[str, str]:
    """The names that the experts saw, whatever the factors are called now."""
    return {factor["key"]: factor["name"] for factor in run.snapshot["factors"]}


def result_context(run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
    result, names = run.result, factor_names(run)
    symbols = wording.symbols(result)
    factors = {
        key: {
            "name": names[key],
            "symbol": symbols[key],
            "weight": result["weights"][key],
            "interval": result["firmness"]["intervals"][key],
            "group_mark": result["group_marks"][key],
            "spread": result["spread"][key],
            "steps": [(step["group_marks"][key], step["weights"][key]) for step in result["steps"]],
        }
        for key in result["factors"]
    }
    context = {
        "test": result["concordance"],
        "options": result["options"],
        "verdict": wording.verdict(result),
        "widest_spread": max(spread["sd"] or 0 for spread in result["spread"].values()),
        "phi": result["phi"],
        "changes": [step["change"] for step in result["steps"]],
        "factors": list(factors.values()),
        "ranked": [factors[key] for key in wording.ranked_factors(result)],
        "causes": list(wording.causes(result, names, experts)),
    }
    if experts is not None:
        context |= _individual_context(run, experts, request)
    return context | firmness_context(result["firmness"], names, experts, context.get("page", ()))


def _individual_context(run: Run, experts: Mapping[str, str], request: HttpRequest) -> Json:
    result, names = run.result, factor_names(run)
    page = experts_page(request, run)
    lowest, highest = result["options"]["lowest"], result["options"]["highest"]

    def cell(factor: str, expert: str) -> Json:
        mark = result["marks"][factor][expert]
        heat = None if mark is None else round((HEAT_STEPS - 1) * (mark - lowest) / (highest - lowest))
        return {"mark": mark, "rank": result["ranks"][factor][expert], "heat": heat}

    def about(factor: str, expert: str) -> str:
        mark = result["marks"][factor][expert]
        return (
            names[factor]
            if mark is None
            else _("%(name)s, marked %(mark)g") % {"name": names[factor], "mark": mark}
        )

    comments = run.snapshot["comments"]
    return {
        "page": page,
        "shown_experts": [experts[expert] for expert in page],
        "heat": [(name, [cell(key, expert) for expert in page]) for key, name in names.items()],
        "coefficients": [
            [(name, [step["coefficients"][key][expert] for expert in page]) for key, name in names.items()]
            for step in result["steps"][1:]
        ],
        "panel": [
            {
                "name": experts[expert],
                "competence": result["competence"][expert],
                "correlation": result["correlations"][expert],
                "is_left_out": expert in result["left_out"],
            }
            for expert in page
        ],
        "top_competence": max(filter(None, result["competence"].values())),
        "comments": [
            {"text": comments[expert][key], "expert": experts[expert], "about": about(key, expert)}
            for key in names
            for expert in result["experts"]
            if key in comments.get(expert, {})
        ],
    }
