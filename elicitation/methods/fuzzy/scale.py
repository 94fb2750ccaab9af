"""A study's grades, scores and bands."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from elicitation.models import Study
from elicitation.rules.labels import fold
from elicitation.structures import Frozen, Number, load
from elicitation.studies.facts import Fact, number
from elicitation.studies.tree import Node
from hra_core import GradeScale
from hra_core.grading import band


class StoredScale(Frozen):
    names: tuple[str, ...] = GradeScale.names
    scores: tuple[Number, ...] = GradeScale.scores
    floors: tuple[Number, ...] = GradeScale.floors

    @property
    def grades(self) -> GradeScale:
        return GradeScale(self.names, self.scores, self.floors)


def scale_of(study: Study) -> GradeScale:
    return load(study.setup.get("scale", {}), StoredScale).grades


def is_chosen(study: Study) -> bool:
    return "scale" in study.setup


def set_scale(study: Study, scale: GradeScale) -> None:
    study.set_up(scale=scale)


def fits_votes(scale: GradeScale, voted_with: Sequence[str]) -> bool:
    """Votes are places on the scale: they survive renaming a grade, but not adding or moving one."""
    places = {fold(name): place for place, name in enumerate(scale.names)}
    return len(places) == len(voted_with) and all(
        places.get(fold(name), at) == at for at, name in enumerate(voted_with)
    )


def shifts(scale: GradeScale) -> list[tuple[str, str]]:
    """Each grade that, given by every vote, lands in another's band, with that other."""
    unanimous = zip(scale.names, band(scale.scores, scale.floors), strict=True)
    return [(name, scale.names[got]) for name, got in unanimous if name != scale.names[got]]


def shift_warning(scale: GradeScale) -> str:
    warning = _("The bands do not match the votes: if every vote is “%(voted)s”, the grade is “%(graded)s”.")
    return next((warning % {"voted": voted, "graded": graded} for voted, graded in shifts(scale)), "")


def rounds_voted_otherwise(study: Study, scale: GradeScale) -> list[int]:
    """The numbers of the rounds that this scale could not analyse."""
    voted = study.rounds.opened().filter(kind="grades").values_list("number", "definition__grades")
    return [number for number, grades in voted if not fits_votes(scale, grades)]


def rounds_lost(study: Study, scale: GradeScale) -> list[int]:
    """Those that the present scale can analyse, and this one could not."""
    return sorted({*rounds_voted_otherwise(study, scale)} - {*rounds_voted_otherwise(study, scale_of(study))})


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    scale = scale_of(study)
    scores = (f"{name}: {number(score)}" for name, score in zip(scale.names, scale.scores, strict=True))
    floors = (f"{name}: {number(floor)}" for name, floor in zip(scale.names, scale.floors, strict=False))
    yield Fact("scale", _("the grade scale's scores"), "; ".join(scores))
    yield Fact("floors", _("where the grade scale's bands start"), "; ".join(floors))
