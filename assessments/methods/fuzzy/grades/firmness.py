"""How firm each subject's grade is. Their own raters are left out in turn; the weights stay fixed."""

import math
from collections.abc import Iterator, Sequence

import msgspec
import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades.result import SubjectFigures
from assessments.methods.fuzzy.grades.structures import (
    GradesOutcome,
    GradesSettings,
    GradesSnapshot,
    as_graded,
)
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, any_of
from elicitation.structures import by
from hra_core.fuzzy import score_panels
from hra_core.grading import band

# Subjects are tried together up to this many leaves in all, which keeps the arrays to some tens of MB.
LEAVES_PER_BATCH = 2_000


def with_firmness(
    snapshot: GradesSnapshot, plain: Sequence[SubjectFigures], options: GradesSettings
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
            others = (1 - np.eye(len(raters))) * [voices[expert] for expert in raters]
            panels = np.vstack([np.ones(len(raters)), others][: len(raters)])
            tried = score_panels(theirs, counts[batch], tree, scale, options.operator, panels)
            for place, (equal, *without) in zip(batch, tried.T.tolist(), strict=True):
                own, is_adjusted = subjects[place], options.grade_on_adjusted
                grade = own.adjusted_grade if is_adjusted else own.grade
                shift = ((own.adjusted or 0) - (own.score or 0)) * is_adjusted
                bands = zip(raters, band(np.add(without, shift), scale.floors).tolist(), strict=False)
                swings = [(expert, other) for expert, other in bands if grade not in (None, other)]
                subjects[place] = msgspec.structs.replace(own, equal=equal, swings=swings)
    return subjects


def about_all(outcome: GradesOutcome) -> Iterator[str]:
    snapshot, raters = outcome.snapshot, outcome.snapshot.raters()
    graded = [subject for subject in as_graded(outcome).subjects if subject.grade is not None]
    reached = band(np.reshape([s.interval or [s.score] * 2 for s in graded], (-1, 2)), snapshot.scale.floors)
    if near := [s for s, (low, high) in zip(graded, reached.tolist(), strict=True) if low != high]:
        yield ngettext(
            "%(count)d of %(total)d grades could also be in another band.",
            "%(count)d of %(total)d grades could also be in another band.",
            len(near),
        ) % {"count": len(near), "total": len(graded)}
        needed = sorted(s.more_raters or math.inf for s in near)[(len(near) - 1) // 2]
        if needed < math.inf:
            yield (
                ngettext(
                    "About %d more rater each would settle half of those or more.",
                    "About %d more raters each would settle half of those or more.",
                    int(needed),
                )
                % needed
            )
    if tried := [subject for subject in graded if raters[subject.id] > 1]:
        values = {"total": len(tried), "count": sum(bool(subject.swings) for subject in tried)}
        yield (
            _("No grade changes if any one of its raters is left out.")
            if not values["count"]
            else (
                ngettext(
                    "%(count)d of %(total)d grades changes if one of its raters is left out.",
                    "%(count)d of %(total)d grades change if one of their raters is left out.",
                    values["count"],
                )
                % values
            )
        )
    if graded and snapshot.is_weighted:
        plain = [subject for subject in outcome.result.subjects if subject.grade is not None]
        yield _(
            "With equal expert weights, no score differs by more than %(points)s, and "
            "grades differ for %(count)d."
        ) % {
            "points": figure(max(abs((subject.equal or 0) - (subject.score or 0)) for subject in plain), 2),
            "count": sum(band(s.equal or 0, snapshot.scale.floors) != s.grade for s in plain),
        }


def about_subject(snapshot: GradesSnapshot, subject: SubjectFigures, experts: ExpertNames) -> Iterator[str]:
    names = snapshot.scale.names
    if subject.grade is not None and snapshot.raters()[subject.id] > 1:
        if not subject.swings:
            yield _("The grade stays “%s” whichever expert is left out.") % names[subject.grade]
        for place in sorted({place for _expert, place in subject.swings}):
            who = any_of([expert for expert, got in subject.swings if got == place], experts)
            yield _("The grade becomes “%(grade)s” if %(who)s is left out.") % {
                "grade": names[place],
                "who": who,
            }
    if subject.grade is not None and (more := subject.more_raters):
        yield (
            ngettext(
                "If the score stayed where it is, about %d more rater would settle the grade.",
                "If the score stayed where it is, about %d more raters would settle the grade.",
                more,
            )
            % more
        )
    if subject.score is not None and snapshot.is_weighted:
        yield _("With equal expert weights the score is %s.") % figure(subject.equal, 2)
