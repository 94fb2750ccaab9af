"""A grades run as someone other than an analyst may know it, and what its figures by factor give away."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import msgspec
import numpy as np

from assessments.methods.fuzzy.grades.result import SubjectFigures
from assessments.methods.fuzzy.grades.structures import GradesOutcome
from assessments.presenting.description import Audience
from assessments.presenting.visibility import FEW_PEOPLE, FEW_VOTERS
from assessments.runs.guards import voters_of
from hra_core.arrays import listed, ratio
from hra_core.leaders import lead_of


def narrowed(outcome: GradesOutcome) -> GradesOutcome:
    """Every count and mean is taken again, over the subjects who are left."""
    snapshot, result, kept = outcome.snapshot, outcome.result, _counting(outcome)
    if len(kept) < len(result.subjects):
        ids, graded = {s.id for s in kept}, [s for s in kept if s.grade is not None]
        places = range(len(result.bands))
        snapshot = msgspec.structs.replace(
            snapshot,
            subjects=[s.id for s in kept],
            ballots=[ballot for ballot in snapshot.ballots if ballot.subject in ids],
            tallies={subject: own for subject, own in snapshot.tallies.items() if subject in ids},
            comments=(),
        )
        result = msgspec.structs.replace(
            result,
            subjects=kept,
            bands=[sum(s.grade == place for s in graded) for place in places],
            largest=[sum(s.largest == place for s in graded) for place in places],
            mean_score=sum(s.score or 0 for s in graded) / len(graded) if graded else None,
        )
    # Which grade has most of someone's votes says something of each factor.
    guarded = [
        s if outcome.viewer.may_see(by_factor(outcome, s)) else msgspec.structs.replace(s, largest=None)
        for s in kept
    ]
    result = msgspec.structs.replace(result, subjects=guarded)
    own = replace(outcome, snapshot=snapshot, result=result)
    if len(pooled := _pooled(own)) == sum(s.score is not None for s in outcome.result.subjects):
        return own
    losses = np.array([s.losses for s in pooled], dtype=np.float64).reshape(-1, len(snapshot.leaves))
    means = ratio(np.nansum(losses, axis=0), (~np.isnan(losses)).sum(axis=0))
    if len(pooled) > 1:
        costliest = lead_of(np.where(means > 1e-9, means, np.nan), losses, np.ones(len(pooled))).group
    else:
        costliest = tuple(pooled[0].costliest) if pooled else ()
    return replace(
        own, result=msgspec.structs.replace(result, mean_losses=listed(means), costliest=costliest)
    )


def by_factor(outcome: GradesOutcome, subject: SubjectFigures) -> Audience:
    """One factor that is withheld could be subtracted out of the rest, so they all go together."""
    return Audience(voters=outcome.snapshot.fewest_votes[subject.id], sensitive_of=bool(outcome.sensitive))


def mean_by_factor(outcome: GradesOutcome) -> Audience:
    """Enough subjects with few raters each may still have enough raters between them."""
    snapshot, pooled = outcome.snapshot, _pooled(outcome)
    voters = min((snapshot.fewest_votes[s.id] for s in pooled), default=0)
    if voters < FEW_VOTERS and len(pooled) >= FEW_PEOPLE:
        ids = {s.id for s in pooled}
        theirs = [ballot for ballot in snapshot.ballots if ballot.subject in ids]
        raters = ({b.expert for b in theirs if b.votes[at] != "-"} for at in range(len(snapshot.leaves)))
        voters = max(voters, min(filter(None, map(len, raters)), default=0))
    # A team's means, before and after someone moves to another, would give that one's figures.
    people = len(pooled) if outcome.viewer.sees_everyone else 1
    return Audience(voters=voters, sensitive_of=people * bool(outcome.sensitive))


def weighers(outcome: GradesOutcome) -> Audience:
    """Of the weights, where a panel gave them."""
    number = outcome.snapshot.weights_run
    source = outcome.run.study.runs.light().filter(number=number).first() if number else None
    return Audience(voters=voters_of(source) if source else 0)


def _counting(outcome: GradesOutcome) -> Sequence[SubjectFigures]:
    """An observer's figures leave out small teams, which could else be subtracted out of the whole."""
    viewer, subjects = outcome.viewer, outcome.result.subjects
    if viewer.sees_everyone:
        return subjects
    teams = {str(n): team for n, team in viewer.subjects(outcome.run.study).values_list("number", "team")}
    if viewer.sees_people:
        return [s for s in subjects if s.id in teams]
    graded = [s for s in subjects if s.id in teams and s.grade is not None]
    sizes = Counter(teams[s.id] for s in graded)
    return [s for s in graded if sizes[teams[s.id]] >= FEW_PEOPLE]


def _pooled(outcome: GradesOutcome) -> list[SubjectFigures]:
    """Beside subjects whose own figures are shown, any with few raters could be subtracted out of a mean."""
    rated, fewest = [s for s in outcome.result.subjects if s.score is not None], outcome.snapshot.fewest_votes
    return [s for s in rated if fewest[s.id] >= FEW_VOTERS] or rated
