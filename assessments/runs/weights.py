"""The sources of expert weights."""

from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.questionnaires.competence import profile_points

SOURCES = {
    "equal": _("Equal"),
    "typed": _("Typed in"),
    "profile": _("Profile"),
    "closeness": _("Closeness to the panel"),
    "calibration": _("Calibration"),
}


def weights_from(study: Study, source: str) -> dict[str, float | None]:
    """By expert's number: 0 for the excluded, and None for one whom this source does not know."""
    experts = list(study.experts.values_list("number", "weight", "is_excluded"))
    known: dict[str, float | None]
    if source == "profile":
        known = {str(number): points for number, points in profile_points(study).items()}
    elif source in ("closeness", "calibration"):
        known = _from_latest_run(
            study, *{"closeness": ("marks", "competence"), "calibration": ("calibration", "weights")}[source]
        )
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
    }
    return [source for source in SOURCES if ready.get(source, True)]


def _from_latest_run(study: Study, kind: str, part: str) -> dict[str, float | None]:
    """Only a run with equal weights will do, or each analysis would feed on the one before."""
    runs = study.runs.done().filter(kind=kind, options__expert_weights="equal")
    result = runs.values_list("result", flat=True).first()
    return dict(result[part]) if result else {}
