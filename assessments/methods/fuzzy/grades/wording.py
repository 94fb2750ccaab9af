"""A fuzzy evaluation in sentences."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades.result import GradesResult, SubjectFigures
from assessments.presenting.figures import figure, percent, score_text
from assessments.presenting.findings import listing, most_lost
from hra_core import GradeScale
from hra_core.grading import bands_near

T = TypeVar("T")


def costliest(losses: Sequence[float | None], leaves: Sequence[T]) -> list[tuple[T, float]]:
    """The leaves that lose points, with their loss, the largest first."""
    lost = [(leaf, loss) for leaf, loss in zip(leaves, losses, strict=True) if loss and loss > 1e-9]
    return sorted(lost, key=lambda entry: -round(entry[1], 9))


def about_subject(subject: SubjectFigures, name: str, scale: GradeScale, leaves: Sequence[str]) -> str:
    values = {
        "name": name,
        "score": score_text(subject.score, scale.floors),
        "share": percent(subject.coverage),
    }
    if subject.score is None:
        return _("No data: nobody has graded %(name)s.") % values
    if subject.grade is None:
        sentence = _(
            "%(name)s has no grade yet. The provisional score, %(score)s, covers %(share)s of the weight."
        )
    else:
        sentence, values["grade"] = _("%(name)s scores %(score)s: %(grade)s."), scale.names[subject.grade]
        if near := bands_near(subject.score, subject.interval, scale.floors):
            sentence = _("%(name)s scores %(score)s: %(grade)s, though it could be %(near)s.")
            values["near"] = _(" or ").join(scale.names[at] for at in near)
    return f"{sentence % values} {_most_lost(subject.losses, subject.costliest, leaves)}".strip()


def _most_lost(losses: Sequence[float | None], group: Sequence[int], leaves: Sequence[str]) -> str:
    """With no `leaves`, the reader may not know."""
    return most_lost(costliest(losses, leaves), [leaves[at] for at in group]) if leaves else ""


def about_all(result: GradesResult, scale: GradeScale, leaves: Sequence[str]) -> str:
    graded = sum(result.bands)
    if not graded:
        return _("No subject has votes on every factor, so nobody has a grade yet.")
    if len(result.subjects) == 1:
        return about_subject(result.subjects[0], _("The subject"), scale, leaves)
    counts = listing(
        [f"{count} {name}" for count, name in zip(result.bands, scale.names, strict=True) if count]
    )
    sentence = ngettext(
        "%(count)d subject is graded: %(counts)s.", "%(count)d subjects are graded: %(counts)s.", graded
    ) % {"count": graded, "counts": counts}
    if graded > 1 and max(result.bands) == graded:
        values = {"count": graded, "grade": scale.names[list(result.bands).index(graded)]}
        sentence = (
            _("Both subjects are graded %(grade)s.")
            if graded == 2
            else _("All %(count)d subjects are graded %(grade)s.")
        ) % values
    sentence += " " + _("The mean score is %s.") % figure(result.mean_score, 1)
    return f"{sentence} {_most_lost(result.mean_losses, result.costliest, leaves)}".strip()


def warnings(result: GradesResult, operator: str) -> Iterator[str]:
    subjects = result.subjects
    if operator != "weighted-average":
        yield _("With this way of combining the votes, a better vote sometimes gives a lower score.")
    if count := sum(subject.grade is None for subject in subjects):
        yield (
            ngettext(
                "%d subject lacks votes on some or all factors, and has no grade until those are given.",
                "%d subjects lack votes on some or all factors, and have no grade until those are given.",
                count,
            )
            % count
        )
    if count := sum(subject.largest not in (None, subject.grade) for subject in subjects):
        yield (
            ngettext(
                "%d subject's score gives a different grade from the one that most votes were for.",
                "%d subjects' scores give a different grade from the one that most votes were for.",
                count,
            )
            % count
        )
