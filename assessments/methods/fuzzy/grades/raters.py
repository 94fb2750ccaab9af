"""What each rater's own score of a subject adds to a grades result: intervals, leniency and priorities."""

import math
from collections.abc import Sequence

import msgspec
import numpy as np

from assessments.methods.fuzzy.grades.result import GradesResult, SubjectFigures
from assessments.methods.fuzzy.grades.structures import GradesSettings, GradesSnapshot
from elicitation.structures import by
from hra_core import RaterComparison, compare_raters, evaluate_grades
from hra_core.arrays import Floats, ratio, vector
from hra_core.grading import band
from hra_core.intervals import around, drawable, t_95
from hra_core.leaders import lead_of

BALLOTS_PER_BATCH = 2_000
MOST_RATERS = 30


def with_raters(snapshot: GradesSnapshot, plain: GradesResult, options: GradesSettings) -> GradesResult:
    if not snapshot.raters():
        return plain
    scale, voices = snapshot.scale, np.array(snapshot.voices)
    ends = (scale.scores[-1], scale.scores[0])
    raters, rated = snapshot.places()
    scores, losses = _own(snapshot, options.operator)
    table = np.full((len(voices), len(plain.subjects)), np.nan)
    table[raters, rated] = scores
    compared = compare_raters(table, expert_weights=voices, lowest=ends[0], highest=ends[1])

    pooled = np.array([subject.score for subject in plain.subjects], dtype=np.float64)
    # Votes that are only counts have no rater, so only the ballots' share of a score is adjusted.
    by_ballot = voices @ ~np.isnan(table)
    share = ratio(by_ballot, by_ballot + snapshot.counts().sum(axis=2).mean(axis=1))
    adjusted = np.clip(pooled + np.nan_to_num(share * (compared.adjusted - compared.means)), *ends)
    half_widths = t_95(compared.df) * compared.errors
    intervals, shifted = (drawable(around(centre, half_widths, ends)) for centre in (pooled, adjusted))
    counted, bands = snapshot.raters(), band(adjusted, scale.floors).tolist()

    def fuller(at: int, subject: SubjectFigures) -> SubjectFigures:
        if subject.score is None:
            return subject
        theirs, graded_on = rated == at, adjusted[at] if options.grade_on_adjusted else subject.score
        return msgspec.structs.replace(
            subject,
            interval=intervals[at],
            error=None if math.isnan(compared.errors[at]) else float(compared.errors[at]),
            adjusted=float(adjusted[at]),
            adjusted_grade=None if subject.grade is None else bands[at],
            adjusted_interval=shifted[at],
            more_raters=_more_raters(graded_on, scale.floors, counted[subject.id], compared, at),
            circle=int(compared.circles[at]) if counted[subject.id] else None,
            costliest=()
            if subject.id in snapshot.tallies
            else _costliest(subject.losses, losses[theirs], voices[raters[theirs]]),
        )

    by_rater = [
        ratio(np.nansum(own := losses[raters == rater], axis=0), (~np.isnan(own)).sum(axis=0))
        for rater in range(len(voices))
    ]
    return msgspec.structs.replace(
        plain,
        subjects=[fuller(at, subject) for at, subject in enumerate(plain.subjects)],
        leniency=by(snapshot.experts, vector(compared.leniency)),
        icc=compared.icc,
        costliest=() if snapshot.tallies else _costliest(plain.mean_losses, np.array(by_rater), voices),
    )


def own_figures(snapshot: GradesSnapshot, operator: str, leaf: str) -> dict[tuple[str, str], float]:
    """By expert and subject: the score of that ballot alone, or what it loses on one leaf."""
    if not snapshot.ballots:
        return {}
    scores, losses = _own(snapshot, operator)
    figures = losses[:, [own.key for own in snapshot.leaves].index(leaf)] if leaf else scores
    return {
        (ballot.expert, ballot.subject): figure
        for ballot, figure in zip(snapshot.ballots, figures.tolist(), strict=True)
        if not math.isnan(figure)
    }


def _own(snapshot: GradesSnapshot, operator: str) -> tuple[Floats, Floats]:
    """For each ballot alone: its score, and what each leaf loses."""
    tree, scale, grades = snapshot.factor_tree(), snapshot.scale.grades, snapshot.grades()
    batches = (
        grades[at : at + BALLOTS_PER_BATCH, :, None] for at in range(0, len(grades), BALLOTS_PER_BATCH)
    )
    found = (
        evaluate_grades(b == np.arange(len(scale.names)), tree, scale, operator=operator) for b in batches
    )
    scores, losses = zip(
        *((own.score.copy(), own.losses * own.coverage[:, None]) for own in found), strict=True
    )
    return np.concatenate(scores), np.concatenate(losses)


def _costliest(losses: Sequence[float | None], own: Floats, voices: Floats) -> list[int]:
    actual = np.array(losses, dtype=np.float64)
    return list(lead_of(np.where(actual > 1e-9, actual, np.nan), own, voices).group)


def _more_raters(
    score: float, floors: Sequence[float], count: int, compared: RaterComparison, at: int
) -> int | None:
    """How many more it would take for the interval to lie in one band, if the score stayed where it is."""
    room, error = min(abs(score - floor) for floor in floors), compared.errors[at]
    if not error > 0:
        return None
    more = np.arange(MOST_RATERS - count + 1)
    enough = more[t_95(compared.df + more) * error * np.sqrt(count / (count + more)) < room]
    return int(enough[0]) if len(enough) and enough[0] else None
