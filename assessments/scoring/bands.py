"""Turning a score into an assessment's grade."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from assessments.models import Assessment
from assessments.presenting.figures import score_text
from elicitation.models import Study
from elicitation.structures import Frozen, Number, load
from elicitation.studies.facts import Fact, number
from elicitation.studies.tree import Node
from hra_core.grading import band, bands_near


class Bands(Frozen):
    """From best to worst. `floors` are the lowest scores of all but the last. There may be none at all."""

    names: Sequence[str] = ()
    floors: Sequence[Number] = ()

    def level(self, score: float) -> int:
        return int(band(score, self.floors))

    def near(self, score: float, interval: Sequence[float] | None) -> list[str]:
        """The other bands that an interval reaches."""
        return [self.names[level] for level in bands_near(score, interval, self.floors)]

    def graded(self, assessment: Assessment, places: int) -> Assessment:
        """With what follows from its score, interval and coverage filled in."""
        assessment.shown = score_text(assessment.score, self.floors, places)
        if assessment.coverage >= 1 and self.names:
            assessment.level, assessment.levels = self.level(assessment.score), len(self.names)
            assessment.grade = self.names[assessment.level]
            assessment.near = _(" or ").join(self.near(assessment.score, assessment.interval))
        return assessment


def bands_of(study: Study) -> Bands:
    return load(study.setup.get("bands", {}), Bands)


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    bands = bands_of(study)
    floors = [
        _("%(name)s from %(floor)s") % {"name": n, "floor": number(f)}
        for n, f in zip(bands.names, bands.floors, strict=False)
    ]
    yield Fact("bands", _("the bands"), "; ".join([*floors, *bands.names[-1:]]))
