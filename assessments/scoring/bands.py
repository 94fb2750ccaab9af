"""Turning a score into an assessment's grade."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from assessments.presenting.figures import score_text
from assessments.runs.analysis import Json
from elicitation.models import Study
from hra_core.grading import band


@dataclass(frozen=True)
class Bands:
    """From best to worst. `floors` are the lowest scores of all but the last. There may be none at all."""

    names: Sequence[str] = ()
    floors: Sequence[float] = ()

    def level(self, score: float) -> int:
        return int(band(score, self.floors))

    def near(self, score: float, interval: Sequence[float] | None) -> list[str]:
        """The other bands that an interval reaches."""
        if not interval or not self.names:
            return []
        own, worst, best = map(self.level, (score, *interval))
        return [self.names[level] for level in range(min(best, own), max(worst, own) + 1) if level != own]

    def grade(self, score: float, interval: Sequence[float] | None, coverage: float, places: int) -> Json:
        """An assessment's fields."""
        fields = {
            "score": score,
            "shown": score_text(score, self.floors, places),
            "interval": interval,
            "coverage": coverage,
        }
        if coverage < 1 or not self.names:
            return fields
        level = self.level(score)
        near = _(" or ").join(self.near(score, interval))
        return fields | {"grade": self.names[level], "level": level, "levels": len(self.names), "near": near}


def bands_of(study: Study) -> Bands:
    return Bands(**study.setup.get("bands", {}))
