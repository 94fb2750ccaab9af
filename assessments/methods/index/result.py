"""One operator's complex index as JSON, and in sentences."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from django.utils.translation import gettext as _

from assessments.presenting.figures import figure
from assessments.presenting.findings import largest
from elicitation.structures import by
from hra_core import CRITERIA, Operator, complex_index


def index_result(values: Mapping[str, Any], weights: Sequence[float]) -> dict[str, Any]:
    result = complex_index(
        Operator(**{field.name: values[field.name] for field in fields(Operator)}), weights
    )
    return {
        "index": result.index,
        "positions": by(CRITERIA, result.positions),
        "losses": by(CRITERIA, result.losses),
        "gains": by(CRITERIA, result.gains),
        "next_step": None if result.next_step is None else CRITERIA[result.next_step],
        "critical": [CRITERIA[at] for at in result.critical],
    }


def next_step(result: Mapping[str, Any]) -> str:
    if not (criterion := result["next_step"]):
        return _("Every criterion is optimal.")
    values = {
        "criterion": _(" or ").join(largest(list(result["gains"].items()))),
        "gain": figure(result["gains"][criterion]),
    }
    return _("One step up in %(criterion)s would gain the most (+%(gain)s).") % values
