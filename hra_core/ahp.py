"""The analytic hierarchy process: weights for one group of items, from a panel's pairwise judgments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from hra_core.arrays import (
    Floats,
    Matrix,
    Vector,
    WithBlanks,
    as_expert_weights,
    as_floats,
    matrix,
    ratio,
    require_choice,
    vector,
)
from hra_core.concordance import concordance, rank_marks
from hra_core.errors import InputError
from hra_core.priorities import Priorities, priorities, reachable

MOST_ITEMS = 15
ALPHA, SHUFFLES = 0.05, 9999
# The random index for 3 to 15 items.
RANDOM_INDEX = {
    "saaty-2005": (0.52, 0.89, 1.11, 1.25, 1.35, 1.40, 1.45, 1.49, 1.52, 1.54, 1.56, 1.58, 1.59),
    "saaty-1980": (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59),
    "alonso-lamata": tuple((1.7699 * n - 4.3513) / (n - 1) for n in range(3, MOST_ITEMS + 1)),
}


@dataclass(frozen=True, kw_only=True)
class AhpOptions:
    """`priority` turns a matrix into weights; CR always comes from λmax and is acceptable below `max_cr`.

    `pooling` takes the geometric mean either of the judgments or of each expert's own weights.
    `drop_inconsistent` leaves out the experts whose own CR, adjusted for blanks, is not acceptable.
    """

    priority: Literal["eigenvector", "geometric"] = "eigenvector"
    random_index: Literal["saaty-2005", "saaty-1980", "alonso-lamata"] = "saaty-2005"
    pooling: Literal["judgments", "weights"] = "judgments"
    max_cr: float = 0.1
    drop_inconsistent: bool = False

    def __post_init__(self) -> None:
        require_choice("priority", self.priority, ("eigenvector", "geometric"))
        require_choice("random_index", self.random_index, RANDOM_INDEX)
        require_choice("pooling", self.pooling, ("judgments", "weights"))
        if not 0 < self.max_cr <= 1:
            raise InputError(f"max_cr is {self.max_cr:g}; it must be above 0 and at most 1.")


@dataclass(frozen=True)
class PairVotes:
    """How the experts split on one pair. `spread` is the standard deviation of their ratios' logarithms."""

    first: int
    second: int
    for_first: int
    equal: int
    for_second: int
    spread: float


@dataclass(frozen=True)
class Agreement:
    """Kendall's W on the own weights of `experts` experts, and its permutation p, or None for want of any."""

    experts: int = 0
    w: float | None = None
    p: float | None = None
    satisfactory: bool = False


@dataclass(frozen=True)
class AhpResult:
    """`matrix` is the panel's, with the pairs in `filled` supplied; `cr` is then a lower bound.

    `own_weights` and `own_cr` follow the experts' order, and are None for an expert whose answers do not
    connect the items. `left_out` holds the indices of experts who do not count. `consensus` runs from 0
    to 1, and is None for fewer than two experts with weights. `pairs` lists the most divided first.

    `acceptable` rests on `cr_adjusted`, which allows for blank pairs. Where the answers only just link the
    items nothing can contradict, so that is None and `acceptable` false. Random answers pool into a
    consistent matrix: it is `agreement` that says whether the weights mean anything.
    """

    options: AhpOptions
    weights: tuple[float, ...]
    lambda_max: float
    ci: float
    cr: float
    acceptable: bool
    matrix: Matrix
    filled: tuple[tuple[int, int], ...]
    own_weights: Matrix
    own_cr: Vector
    left_out: tuple[int, ...]
    consensus: float | None
    pairs: tuple[PairVotes, ...]
    cr_adjusted: float | None = None
    own_cr_adjusted: Vector = ()
    agreement: Agreement = Agreement()


def analyze_pairs(
    judgments: WithBlanks,
    options: AhpOptions | None = None,
    *,
    expert_weights: ArrayLike | None = None,
    items: Sequence[str] | None = None,
    seed: int = 0,
) -> AhpResult:
    """Weigh n items from one n × n matrix for each expert.

    `judgments[e][a][b]` is how many times more important expert e finds a than b. One triangle is
    enough, and None or NaN is a blank. `items` names the items in error messages, and `seed` serves
    the test of agreement where it is not exact.
    """
    options = options or AhpOptions()
    logs = as_logs(judgments)
    own = priorities(logs)
    own_weights, own_cr = weights_of(own, options), consistency_ratio(own, options)
    own_adjusted = adjusted_for_blanks(own_cr, logs)
    voice = counted(as_expert_weights(expert_weights, len(logs)), own_adjusted, options)
    pooled = pool_judgments(logs, voice[None])
    _require_connected(pooled[0], items)
    panel = priorities(pooled)
    weights = (
        weights_of(panel, options)
        if options.pooling == "judgments"
        else pool_weights(own_weights, voice[None])
    )
    if np.isnan(weights).any():
        raise InputError("No expert's own answers connect all the items. Pool the judgments instead.")
    n, lambda_max, cr = logs.shape[1], float(panel.lambda_max[0]), float(consistency_ratio(panel, options)[0])
    (adjusted,) = vector(adjusted_for_blanks(np.array([cr]), pooled))
    return AhpResult(
        options=options,
        weights=tuple(weights[0].tolist()),
        lambda_max=lambda_max,
        ci=(lambda_max - n) / (n - 1) if n > 2 else 0.0,
        cr=cr,
        acceptable=adjusted is not None and adjusted < options.max_cr,
        matrix=matrix(np.exp(panel.logs[0])),
        filled=tuple((a, b) for a, b in np.argwhere(np.triu(np.isnan(pooled[0]))).tolist()),
        own_weights=matrix(own_weights),
        own_cr=vector(own_cr),
        left_out=tuple(np.flatnonzero(voice == 0).tolist()),
        consensus=_consensus(own_weights, voice),
        pairs=_pair_votes(logs[voice > 0], pooled[0], voice[voice > 0]),
        cr_adjusted=adjusted,
        own_cr_adjusted=vector(own_adjusted),
        agreement=_agreement(own_weights[voice > 0], seed),
    )


def as_logs(judgments: WithBlanks) -> Floats:
    """Check a stack of matrices and take logarithms, filling each blank whose mirror is given."""
    ratios = as_floats(judgments, "judgments", 3)
    _, n, columns = ratios.shape
    if n != columns or not 2 <= n <= MOST_ITEMS:
        raise InputError(f"Each matrix is {n} × {columns}; it must be square, with 2 to {MOST_ITEMS} items.")
    _refuse_first(ratios, (ratios < 1e-3) | (ratios > 1e3), "it must be from 1/1000 to 1000")
    logs = np.log(ratios)
    mirror = -logs.transpose(0, 2, 1)
    _refuse_first(ratios, np.abs(logs - mirror) > 1e-6, "times its mirror cell it must give 1")
    logs = np.where(np.isnan(logs), mirror, logs)
    logs[:, range(n), range(n)] = 0
    return logs


def weights_of(solved: Priorities, options: AhpOptions) -> Floats:
    return solved.eigenvector if options.priority == "eigenvector" else solved.geometric


def consistency_ratio(solved: Priorities, options: AhpOptions) -> Floats:
    """CR = CI / RI, where CI = (λmax − n)/(n − 1). Two items cannot contradict each other."""
    n = solved.logs.shape[-1]
    if n <= 2:
        return solved.lambda_max * 0
    index: float = RANDOM_INDEX[options.random_index][n - 3]
    cr: Floats = (solved.lambda_max - n) / (n - 1) / index
    return cr


def adjusted_for_blanks(cr: Floats, logs: Floats) -> Floats:
    """CR against RI · (q − n + 1) / ((n − 1)(n − 2)/2), for q answered pairs. NaN where q = n − 1."""
    n = logs.shape[-1]
    spare = ((~np.isnan(logs)).sum(axis=(1, 2)) - n) / 2 - (n - 1)
    return cr if n <= 2 else cr * ratio((n - 1) * (n - 2) / 2, spare)


def contributors(judgments: WithBlanks, options: AhpOptions) -> Floats:
    """1 for each expert whose answers go into the weights, and 0 for the rest."""
    logs = as_logs(judgments)
    own_cr = consistency_ratio(priorities(logs), options)
    has_answered = (~np.isnan(logs)).sum(axis=(1, 2)) > logs.shape[-1]
    is_pooled = has_answered if options.pooling == "judgments" else ~np.isnan(own_cr)
    return counted(np.ones(len(logs)), adjusted_for_blanks(own_cr, logs), options) * is_pooled


def counted(voice: Floats, own_cr: Floats, options: AhpOptions) -> Floats:
    """The experts' weights, with 0 for those whom the options leave out."""
    kept = np.where(own_cr >= options.max_cr, 0, voice) if options.drop_inconsistent else voice
    if not kept.any():
        raise InputError(
            f"Every expert's CR is {options.max_cr:g} or more, so leaving them out leaves nobody."
        )
    return kept


def pool_judgments(logs: Floats, voices: Floats) -> Floats:
    """For each row of expert weights, each pair's geometric mean over those who answered it."""
    pooled = ratio(np.tensordot(voices, np.nan_to_num(logs), 1), np.tensordot(voices, ~np.isnan(logs), 1))
    pooled[:, range(logs.shape[1]), range(logs.shape[1])] = 0
    return pooled


def pool_weights(own_weights: Floats, voices: Floats) -> Floats:
    """For each row of expert weights, the normalised geometric mean of the experts' own weights."""
    mean = np.exp(ratio(voices @ np.nan_to_num(np.log(own_weights)), voices @ ~np.isnan(own_weights)))
    return ratio(mean, mean.sum(axis=1, keepdims=True))


def _refuse_first(ratios: Floats, wrong: ArrayLike, rule: str) -> None:
    if np.any(wrong):
        expert, a, b = np.argwhere(wrong)[0]
        raise InputError(f"judgments[{expert}][{a}][{b}] is {ratios[expert, a, b]:g}; {rule}.")


def _require_connected(logs: Floats, items: Sequence[str] | None) -> None:
    islands = sorted({tuple(np.flatnonzero(row).tolist()) for row in reachable(logs)})
    if len(islands) > 1:
        named = " and ".join(
            "(" + ", ".join(items[i] if items else f"item {i}" for i in island) + ")" for island in islands
        )
        raise InputError(f"No answered pair links these sets, so they cannot be weighed together: {named}.")


def _agreement(own_weights: Floats, seed: int) -> Agreement:
    ranks = rank_marks(own_weights[~np.isnan(own_weights[:, 0])].T.round(9))
    test = concordance(ranks, min_w=0, alpha=ALPHA, draws=SHUFFLES, seed=seed)
    p = test.p_permutation
    return Agreement(test.experts, test.w, p, p is not None and p <= ALPHA)


def _consensus(own_weights: Floats, voice: Floats) -> float | None:
    """Goepel's indicator: (exp(−H) − c)/(1 − c), where pooling adds entropy H, and −ln c at most."""
    present = (voice > 0) & ~np.isnan(own_weights[:, 0])
    if present.sum() < 2:
        return None
    weights, share, n = own_weights[present], voice[present] / voice[present].sum(), own_weights.shape[1]
    added = entr(share @ weights).sum() - share @ entr(weights).sum(axis=1)
    floor = np.exp(entr(np.r_[9, np.ones(n - 1)] / (n + 8)).sum()) / n
    return float(np.clip((np.exp(-added) - floor) / (1 - floor), 0, 1))


def _pair_votes(logs: Floats, pooled: Floats, voice: Floats) -> tuple[PairVotes, ...]:
    first, second = np.nonzero(np.triu(~np.isnan(pooled), 1))
    given = logs[:, first, second]
    variance = ratio(voice @ np.nan_to_num(given - pooled[first, second]) ** 2, voice @ ~np.isnan(given))
    sides = [(np.sign(given) == sign).sum(axis=0) for sign in (1, 0, -1)]
    rows = zip(*(column.tolist() for column in (first, second, *sides, np.sqrt(variance))), strict=True)
    return tuple(sorted((PairVotes(*row) for row in rows), key=lambda pair: -round(pair.spread, 9)))


def weigh_panels(judgments: WithBlanks, options: AhpOptions) -> Callable[[Floats], tuple[Floats, Floats]]:
    """A function from rows of expert weights to each one's weights and adjusted CR, or NaN."""
    logs = as_logs(judgments)
    own = priorities(logs)
    counts = counted(np.ones(len(logs)), adjusted_for_blanks(consistency_ratio(own, options), logs), options)

    def weigh(voices: Floats) -> tuple[Floats, Floats]:
        panels = priorities(pooled := pool_judgments(logs, voices * counts))
        cr = adjusted_for_blanks(consistency_ratio(panels, options), pooled)
        if options.pooling == "weights":
            return pool_weights(weights_of(own, options), voices * counts), cr
        return weights_of(panels, options), cr

    return weigh
