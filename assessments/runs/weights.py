"""The sources of expert weights."""

from collections.abc import Mapping, Sequence

import numpy as np
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.questionnaires.competence import profile_points
from elicitation.structures import Frozen, by, load
from hra_core.calibration import Score
from hra_core.weighting import closeness_to_the_mean

SOURCES = {
    "equal": _("Equal"),
    "typed": _("Typed in"),
    "profile": _("Profile"),
    "closeness": _("Closeness to the panel"),
    "calibration": _("Calibration"),
    "calibration-uncut": _("Calibration, with no cut-off"),
}


def weights_from(study: Study, source: str, revision: int | None = None) -> dict[str, float | None]:
    """By expert's number: 0 for the excluded, and None for one whom this source does not know.

    In a run of revision 1, closeness meant the papers' competence.
    """
    experts = list(study.experts.values_list("number", "weight", "is_excluded"))
    known: Mapping[str, float | None]
    if source == "profile":
        known = {str(number): points for number, points in profile_points(study).items()}
    elif source == "closeness":
        scored = _latest(study, "marks")
        known = scored.competence if revision == 1 else scored.closeness()
    elif source == "calibration":
        known = _latest(study, "calibration").weights
    elif source == "calibration-uncut":
        scores = _latest(study, "calibration").scores()
        known = {expert: (own.calibration or 0) * (own.information or 0) for expert, own in scores.items()}
    else:
        known = {str(number): weight if source == "typed" else 1 for number, weight, _is_excluded in experts}
    return {
        str(number): 0 if is_excluded else known.get(str(number)) for number, _weight, is_excluded in experts
    }


def sources_at_hand(study: Study) -> list[str]:
    finished = set(study.runs.done().filter(options__expert_weights="equal").values_list("kind", flat=True))
    has_profiles = study.rounds.filter(kind="competence", responses__submitted_at__isnull=False).exists()
    ready = {
        "profile": has_profiles,
        "closeness": "marks" in finished,
        "calibration": "calibration" in finished,
        "calibration-uncut": "calibration" in finished,
    }
    return [source for source in SOURCES if ready.get(source, True)]


class _Scored(Frozen):
    """The parts of a stored result of marks, or of calibration, that weigh experts."""

    competence: Mapping[str, float | None] = {}
    weights: Mapping[str, float | None] = {}
    marks: Mapping[str, Mapping[str, float | None]] = {}
    experts: Sequence[str] | Mapping[str, Score] = ()

    def closeness(self) -> Mapping[str, float | None]:
        """From the marks, since results of revision 1 do not hold it."""
        marks = np.array([[row[e] for e in self.experts] for row in self.marks.values()], dtype=np.float64)
        return by(self.experts, closeness_to_the_mean(marks)) if marks.size else {}

    def scores(self) -> Mapping[str, Score]:
        return self.experts if isinstance(self.experts, Mapping) else {}


def _latest(study: Study, kind: str) -> _Scored:
    """Only a run with equal weights will do, or each analysis would feed on the one before."""
    runs = study.runs.done().filter(kind=kind, options__expert_weights="equal")
    return load(runs.values_list("result", flat=True).first() or {}, _Scored)
