"""One operator's complex index, in figures and in a sentence."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from assessments.presenting.figures import figure
from assessments.presenting.findings import largest
from elicitation.structures import Frozen, by
from hra_core import CRITERIA, Operator, complex_index


class IndexFigures(Frozen):
    """By the criteria's names."""

    index: float
    positions: Mapping[str, int]
    losses: Mapping[str, float]
    gains: Mapping[str, float]
    next_step: str | None
    critical: Sequence[str]


def index_figures(operator: Operator, weights: Sequence[float]) -> IndexFigures:
    result = complex_index(operator, weights)
    return IndexFigures(
        index=result.index,
        positions=by(CRITERIA, result.positions),
        losses=by(CRITERIA, result.losses),
        gains=by(CRITERIA, result.gains),
        next_step=None if result.next_step is None else CRITERIA[result.next_step],
        critical=[CRITERIA[at] for at in result.critical],
    )


def next_step(result: IndexFigures) -> str:
    if not (criterion := result.next_step):
        return _("Every criterion is optimal.")
    values = {
        "criterion": _(" or ").join(largest(list(result.gains.items()))),
        "gain": figure(result.gains[criterion]),
    }
    return _("One step up in %(criterion)s would gain the most (+%(gain)s).") % values
