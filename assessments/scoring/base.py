"""What a method supplies to score subjects from values that an analyst enters."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pkgutil import resolve_name

import numpy as np
from django_stubs_ext import StrOrPromise

from assessments.models import Assessment, Run
from assessments.runs.firmness import Firmness
from assessments.runs.snapshots import digest
from assessments.scoring.bands import bands_of
from assessments.scoring.forms import AssessmentForm, Values
from elicitation import registry
from elicitation.models import Study
from elicitation.structures import Frozen, dump
from elicitation.tables.measurements import Column
from hra_core.arrays import Floats, ratio
from hra_core.intervals import drawable, resampled_intervals

SUBJECTS_PER_BATCH = 500


@dataclass(frozen=True)
class Scored:
    """`standing` is from 0 to 1, or None, on each factor of the run; the score is its weighted mean."""

    score: float
    standing: Sequence[float | None]
    losses: dict[str, float]
    details: Frozen
    coverage: float = 1
    critical: str = ""


class Scorer(ABC):
    """A published run, with the study's set-up for applying it."""

    measure: StrOrPromise
    lowest: float
    # Shows one assessment, from what `context` makes of it.
    template: str
    form: type[AssessmentForm]
    # Of the weights, where a panel gave them.
    firmness: Firmness | None

    def __init__(self, run: Run) -> None:
        """Raises Refusal if the study is not set up for it."""
        self.run, self.study, self.bands = run, run.study, bands_of(run.study)

    @abstractmethod
    def set_up(self) -> object:
        """All that a score depends on beside the run and the bands."""

    @abstractmethod
    def columns(self) -> list[Column]: ...

    def check(self, values: Values) -> Iterator[tuple[str, str]]:
        """The key and the cause of what is wrong with values that are each in range."""
        return iter(())

    def cautions(self, values: Values) -> Iterator[str]:
        """What is allowed in these values, but may be a slip."""
        return iter(())

    @abstractmethod
    def score(self, values: Values) -> Scored | None:
        """None if no value is for a factor of this model."""

    @staticmethod
    @abstractmethod
    def context(assessment: Assessment) -> dict[str, object]: ...

    @cached_property
    def basis(self) -> str:
        return digest([self.run.number, self.set_up(), self.bands])

    def completed(self, values: Values) -> Values:
        """What follows from the values that a table gave, or replaces them."""
        return {}

    def assess(self, entries: Sequence[Values]) -> list[Assessment | None]:
        """Unsaved, and without their subject, date and author."""
        scored = [self.score(values) for values in entries]
        intervals = self._intervals([entry for entry in scored if entry])
        return [
            None
            if entry is None
            else self.bands.graded(
                Assessment(
                    run=self.run,
                    basis=self.basis,
                    span=1 - self.lowest,
                    values=values,
                    details=dump(entry.details),
                    losses=entry.losses,
                    critical=entry.critical,
                    score=entry.score,
                    interval=next(intervals),
                    coverage=entry.coverage,
                ),
                places=3,
            )
            for values, entry in zip(entries, scored, strict=True)
        ]

    def _intervals(self, scored: Sequence[Scored]) -> Iterator[list[float] | None]:
        """From the weights of the run's resampled panels. The values themselves are taken as exact."""
        if not (found := self.firmness) or not found.interval_draws:
            yield from [None] * len(scored)
            return
        draws: Floats = np.nan_to_num(np.array(found.interval_draws, dtype=np.float64))
        size = found.effective_experts or len(found.without)
        for batch in (
            scored[at : at + SUBJECTS_PER_BATCH] for at in range(0, len(scored), SUBJECTS_PER_BATCH)
        ):
            standing = np.array([entry.standing for entry in batch], dtype=np.float64).T
            tried = ratio(draws @ np.nan_to_num(standing), draws @ ~np.isnan(standing))
            ends = resampled_intervals(
                np.array([entry.score for entry in batch]), tried, size, (self.lowest, 1)
            )
            yield from (list(own) if own else None for own in drawable(ends))


def scorer_type(study: Study) -> type[Scorer] | None:
    """None for a method that takes no entered values."""
    return resolve_name(entry) if (entry := registry.SCORERS.get(study.method_key)) else None
