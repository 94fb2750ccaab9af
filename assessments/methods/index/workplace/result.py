"""The panel's ratings of workplaces."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from django.utils.translation import gettext as _

from assessments.presenting.figures import score_text
from assessments.runs.firmness import intervals
from assessments.runs.structures import Answers, Interval, RoundStanding
from assessments.runs.trends import Stand, trend
from elicitation.methods.index.workplace import item_key
from elicitation.structures import Frozen, Item, Number
from hra_core import InputError
from hra_core.arrays import Floats, listed
from hra_core.robustness import try_panels
from hra_core.workplace import FLOORS, position_of, rate_workplace


class WorkplaceSnapshot(Answers[Number], kw_only=True):
    workplaces: Sequence[Item]
    items: Sequence[Item]
    earlier: Sequence["WorkplaceSnapshot"] = ()

    def marks(self, workplace: Item) -> Floats:
        """Experts × items."""
        keys = [item_key(workplace.key, item.key) for item in self.items]
        return np.array(
            [[self.given(expert, key) for key in keys] for expert in self.experts], dtype=np.float64
        )


class Rating(Frozen):
    """`equal` is with equal expert weights. Without any one of `swings`, the position would be another."""

    items: Sequence[float | None]
    alpha: float | None
    beta: float | None
    rating: float | None
    position: int | None
    interval: Interval | None
    equal: float | None
    swings: Sequence[str]

    @property
    def shown(self) -> str:
        return score_text(self.rating, FLOORS)


class WorkplaceResult(Frozen):
    workplaces: Mapping[str, Rating]
    rounds: Sequence[RoundStanding] = ()


def rated(snapshot: WorkplaceSnapshot, seed: int) -> WorkplaceResult:
    ratings = {workplace.key: _rating(snapshot, workplace, seed) for workplace in snapshot.workplaces}
    if all(entry.rating is None for entry in ratings.values()):
        raise InputError(_("No workplace has a mark on each of its eight requirements."))
    return WorkplaceResult(ratings, trend(snapshot.earlier, snapshot, _stand))


def _rating(snapshot: WorkplaceSnapshot, workplace: Item, seed: int) -> Rating:
    marks = snapshot.marks(workplace)
    trial = try_panels(
        partial(rate_workplace, marks),
        np.array(snapshot.voices),
        seed=seed,
        answered=~np.isnan(marks).all(axis=1),
    )
    *items, alpha, beta, rating = listed(trial.actual)
    position = None if rating is None else position_of(rating)
    swings = [
        expert
        for expert, other in zip(snapshot.experts, listed(trial.without[:, -1]), strict=False)
        if position and (other is None or position_of(other) != position)
    ]
    (interval,) = intervals(trial, [workplace.key], -1, (0, 10)).values()
    return Rating(items, alpha, beta, rating, position, interval, listed(trial.equal)[-1], swings)


def _stand(snapshot: WorkplaceSnapshot) -> Stand:
    marks, voices = [(w, snapshot.marks(w)) for w in snapshot.workplaces], np.array([snapshot.voices])
    spreads = [given.std() for _w, own in marks for item in own.T if len(given := item[~np.isnan(item)]) > 1]
    ratings = {w.key: (w.name, listed(rate_workplace(own, voices))[0][-1]) for w, own in marks}
    return 1 - float(np.mean(spreads)) / 5 if spreads else None, ratings
