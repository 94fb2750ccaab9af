"""What a run's model makes it unsafe to show of the subjects whom it scores."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from assessments.models import Assessment, Run
from assessments.presenting.description import Audience
from assessments.presenting.findings import listing
from assessments.presenting.visibility import Viewer
from assessments.runs.analysis import Rated, analysis_of
from elicitation.models import Study
from elicitation.studies.sensitive import sensitivity_of


class Guard(NamedTuple):
    """`sensitive` names factors, and `voters` is how many gave the weights, or 0 if that does not matter."""

    sensitive: frozenset[str] = frozenset()
    voters: int = 0

    @property
    def by_factor(self) -> Audience:
        """Of one subject's figures."""
        return Audience(voters=self.voters, sensitive_of=bool(self.sensitive))

    def critical(self, listed: str, factors: Iterable[str]) -> str:
        """An assessment's critical factors, without the sensitive."""
        if not (self.sensitive and listed):
            return listed
        return listing([name for name in factors if name in listed and name not in self.sensitive])


def guards_of(study: Study, viewer: Viewer, runs: Iterable[Run]) -> dict[int, Guard]:
    """By the runs' ids. A factor's mark holds at once, for old results too."""
    if viewer.in_full:
        return {run.pk: Guard() for run in runs}
    marks = sensitivity_of(study)
    return {
        run.pk: Guard(
            frozenset(
                factor.name for factor in rated_in(run) if marks.covers(factor.key, factor.was_sensitive)
            ),
            0 if analysis_of(run.kind).rates_subjects else voters_of(run),
        )
        for run in runs
    }


def voters_of(run: Run) -> int:
    """Where most of a panel skipped a question, its weight is all but the answer of those who are left."""
    if (voters := run.finding.voters) is not None or run.state != Run.State.DONE:
        return voters or 0
    return _old_voters(run)


@lru_cache(maxsize=512)
def _old_voters(run: Run) -> int:
    return analysis_of(run.kind).open(run).snapshot.behind_each_figure


def guard_of(viewer: Viewer, assessment: Assessment) -> Guard:
    return guards_of(assessment.subject.study, viewer, [assessment.run])[assessment.run_id]


def rated_in(run: Run) -> list[Rated]:
    return _rated(run.kind, run.pk, run.created_at, run.erasures)


@lru_cache(maxsize=512)
def _rated(kind: str, run_id: int, *_version: object) -> list[Rated]:
    return list(analysis_of(kind).rated(run_id))
