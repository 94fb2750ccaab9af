"""The criteria's weights, from the panel's comparisons or as typed in."""

import itertools
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from django.utils.translation import gettext as _

from assessments.runs.firmness import Firmness, firmness
from assessments.runs.structures import Answers, RoundStanding
from assessments.runs.trends import Stand, trend
from elicitation.methods.index.criteria import KEYS, NAMES
from elicitation.structures import Frozen, Number, by
from hra_core import InputError, analyze_comparisons
from hra_core.arrays import Floats
from hra_core.comparisons import agreement, rank_panels
from hra_core.robustness import try_panels

ALPHA = 0.05
PAIRS = {f"{first}-{second}": (first, second) for first, second in itertools.combinations(KEYS, 2)}


class ComparisonsSnapshot(Answers[Number], kw_only=True):
    typed: Sequence[Number] | None = None
    earlier: Sequence["ComparisonsSnapshot"] = ()


class ComparisonsResult(Frozen):
    """By the criteria's keys. Weights that were typed in have nothing else."""

    weights: Mapping[str, Number]
    firmness: Firmness | None
    wins: Mapping[str, float] = {}
    shares: Sequence[Sequence[float]] = ()
    triads: Mapping[str, Sequence[Sequence[str]]] = {}
    u: float | None = None
    p: float | None = None
    satisfactory: bool = False
    rounds: Sequence[RoundStanding] = ()


def compared(snapshot: ComparisonsSnapshot, seed: int) -> ComparisonsResult:
    choices, voices = _choices(snapshot), np.array(snapshot.voices)
    result = analyze_comparisons(choices, expert_weights=voices, seed=seed)
    trial = try_panels(partial(rank_panels, choices), voices, seed=seed)
    verdicts = [
        _agrees(agreement(np.delete(choices, expert, axis=0), seed)[1])
        for expert in range(len(trial.without))
    ]
    return ComparisonsResult(
        weights=by(KEYS, result.weights),
        firmness=firmness(trial, snapshot, KEYS, verdicts, keep_draws=True, ends=(1, len(KEYS))),
        wins=by(KEYS, result.wins),
        shares=result.shares,
        triads=by(snapshot.experts, ([[KEYS[at] for at in t] for t in own] for own in result.triads)),
        u=result.u,
        p=result.p,
        satisfactory=_agrees(result.p),
        rounds=trend(snapshot.earlier, snapshot, _stand),
    )


def _stand(snapshot: ComparisonsSnapshot) -> Stand:
    result = analyze_comparisons(_choices(snapshot), expert_weights=snapshot.voices)
    return result.u, by(KEYS, zip(NAMES.values(), result.weights, strict=True))


def pair_label(pair: str) -> str:
    return _("%(first)s or %(second)s?") % by(("first", "second"), map(NAMES.get, PAIRS[pair]))


def _choices(snapshot: ComparisonsSnapshot) -> Floats:
    given = np.array(
        [[snapshot.given(e, pair) for pair in PAIRS] for e in snapshot.experts], dtype=np.float64
    )
    if unjudged := [
        pair_label(pair)
        for pair, blank in zip(PAIRS, np.atleast_1d(np.isnan(given).all(axis=0)), strict=True)
        if blank
    ]:
        raise InputError(
            _("Nobody judged “%s”. Collect more answers, or type the weights in.") % "”, “".join(unjudged)
        )
    choices = np.full((len(given), len(KEYS), len(KEYS)), np.nan)
    choices[:, *np.triu_indices(len(KEYS), 1)] = given
    return choices


def _agrees(p: float | None) -> bool:
    return p is not None and p < ALPHA
