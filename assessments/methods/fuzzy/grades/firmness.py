"""How firm each subject's grade is. Their own raters are left out and drawn again; the weights stay fixed."""

from collections.abc import Iterator, Sequence
from functools import partial

import msgspec
import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades.result import SubjectFigures
from assessments.methods.fuzzy.grades.structures import GradesSnapshot
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, any_of
from elicitation.structures import by
from hra_core.arrays import listed
from hra_core.fuzzy import score_panels
from hra_core.grading import band
from hra_core.robustness import try_panels

# Subjects are tried together up to this many leaves in all, which keeps the arrays to some tens of MB.
LEAVES_PER_BATCH = 2_000


def with_firmness(
    snapshot: GradesSnapshot, plain: Sequence[SubjectFigures], operator: str, seed: int
) -> list[SubjectFigures]:
    tree, scale, grades, counts = (
        snapshot.factor_tree(),
        snapshot.scale.grades,
        snapshot.grades(),
        snapshot.counts(),
    )
    subjects = [msgspec.structs.replace(subject, equal=subject.score) for subject in plain]
    voices = by(snapshot.experts, snapshot.voices)
    rows: dict[str, dict[str, int]] = {}
    for row, ballot in enumerate(snapshot.ballots):
        if ballot.votes.strip("-"):
            rows.setdefault(ballot.subject, {})[ballot.expert] = row
    by_raters: dict[tuple[str, ...], list[int]] = {}
    for place, entry in enumerate(subjects):
        if entry.id in rows and entry.score is not None:
            by_raters.setdefault(tuple(rows[entry.id]), []).append(place)

    size = max(1, LEAVES_PER_BATCH // counts.shape[1])
    for raters, places in by_raters.items():
        for batch in (places[start : start + size] for start in range(0, len(places), size)):
            theirs = grades[[[rows[subjects[place].id][expert] for place in batch] for expert in raters]]
            scores = partial(score_panels, theirs, counts[batch], tree, scale, operator)
            trial = try_panels(scores, np.array([voices[expert] for expert in raters]), seed=seed)
            columns = (
                trial.low,
                trial.high,
                trial.equal,
                band(trial.without, scale.floors).T.astype(np.float64),
            )
            for place, low, high, equal, bands in zip(batch, *map(listed, columns), strict=True):
                grade = subjects[place].grade
                subjects[place] = msgspec.structs.replace(
                    subjects[place],
                    interval=None if low is None else (low, high),
                    equal=equal,
                    swings=[
                        (e, int(b)) for e, b in zip(raters, bands, strict=False) if grade not in (None, b)
                    ],
                )
    return subjects


def about_all(snapshot: GradesSnapshot, subjects: Sequence[SubjectFigures]) -> Iterator[str]:
    graded, floors = (
        [subject for subject in subjects if subject.grade is not None],
        snapshot.scale.floors,
    )
    bands = snapshot.bands
    if tried := [subject for subject in graded if subject.interval]:
        values = {"total": len(tried), "count": sum(bool(subject.swings) for subject in tried)}
        yield (
            ngettext(
                "%(count)d of %(total)d grades changes if one of its raters is left out.",
                "%(count)d of %(total)d grades change if one of their raters is left out.",
                values["count"],
            )
            % values
        )
        yield _("Grades that are too close to another band to be sure of: %d.") % sum(
            bool(bands.near(s.score or 0, s.interval)) for s in tried
        )
    if graded and snapshot.is_weighted:
        yield _(
            "With equal expert weights, no score differs by more than %(points)s, and "
            "grades differ for %(count)d."
        ) % {
            "points": figure(max(abs((subject.equal or 0) - (subject.score or 0)) for subject in graded), 2),
            "count": sum(band(subject.equal or 0, floors) != subject.grade for subject in graded),
        }


def about_subject(snapshot: GradesSnapshot, subject: SubjectFigures, experts: ExpertNames) -> Iterator[str]:
    names = snapshot.scale.names
    if subject.grade is not None and subject.interval:
        if not subject.swings:
            yield _("The grade stays “%s” whichever expert is left out.") % names[subject.grade]
        for place in sorted({place for _expert, place in subject.swings}):
            who = any_of([expert for expert, got in subject.swings if got == place], experts)
            yield _("The grade becomes “%(grade)s” if %(who)s is left out.") % {
                "grade": names[place],
                "who": who,
            }
        for name in snapshot.bands.near(subject.score or 0, subject.interval):
            yield _("The interval reaches into the band “%s”.") % name
    if subject.score is not None and snapshot.is_weighted:
        yield _("With equal expert weights the score is %s.") % figure(subject.equal, 2)
