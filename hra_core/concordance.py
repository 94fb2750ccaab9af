"""Kendall's coefficient of concordance W: how far experts put the factors in the same order."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtrc, chdtri

from hra_core.arrays import Floats, ratio
from hra_core.permutation import permutation_test

Undefined = Literal["too_few_factors", "too_few_experts", "no_distinctions"]


@dataclass(frozen=True)
class Concordance:
    """W and its tests. Where W is undefined, `undefined` says why and the statistics are None.

    `draws` is None where `p_permutation` is exact. `savic_w` and `savic_df` are the variant of
    Savić and Vučković (2004); `savic_w` is None where its denominator is not positive.
    """

    experts: int
    factors: int
    satisfactory: bool = False
    undefined: Undefined | None = None
    s: float | None = None
    ties: float | None = None
    w: float | None = None
    chi2: float | None = None
    df: int | None = None
    chi2_critical: float | None = None
    p_chi2: float | None = None
    p_permutation: float | None = None
    draws: int | None = None
    tests_disagree: bool = False
    savic_w: float | None = None
    savic_df: int | None = None


def rank_marks(marks: Floats) -> Floats:
    """Rank each column, highest mark first; ties share their mean rank."""
    ranks = np.empty_like(marks)
    for expert, column in enumerate(-marks.T):
        ordered = np.sort(column)
        ranks[:, expert] = (ordered.searchsorted(column) + ordered.searchsorted(column, "right") + 1) / 2
    return ranks


def concordance(ranks: Floats, *, min_w: float, alpha: float, draws: int, seed: int) -> Concordance:
    """Kendall's W, corrected for ties, for n factors (rows) ranked by m experts (columns).

    S  = Σ (rank sum − m(n + 1)/2)²
    T  = Σ over experts and their groups of t tied ranks of (t³ − t)
    W  = 12 S / (m²(n³ − n) − mT)
    χ² = m(n − 1)W on n − 1 degrees of freedom
    """
    n, m = ranks.shape
    if n < 2:
        return Concordance(m, n, undefined="too_few_factors")
    if m < 2:
        return Concordance(m, n, undefined="too_few_experts")
    # Ties take (t³ − t)/12 from a ranking's sum of squares, so the shortfall gives each expert's T.
    ties_by_expert = n**3 - n - 12 * ((ranks - (n + 1) / 2) ** 2).sum(axis=0)
    ties = float(ties_by_expert.sum())
    untied = m**2 * (n**3 - n)
    if untied == m * ties:
        return Concordance(m, n, undefined="no_distinctions")

    s = float(((ranks.sum(axis=1) - m * (n + 1) / 2) ** 2).sum())
    w = 12 * s / (untied - m * ties)
    chi2 = m * (n - 1) * w
    p_chi2 = float(chdtrc(n - 1, chi2))
    test = permutation_test(ranks, draws=draws, seed=seed)
    savic_denominator = untied - (2 * m - int(np.count_nonzero(ties_by_expert))) * ties
    return Concordance(
        experts=m,
        factors=n,
        satisfactory=w > min_w and test.p < alpha,
        s=s,
        ties=ties,
        w=w,
        chi2=chi2,
        df=n - 1,
        chi2_critical=float(chdtri(n - 1, alpha)),
        p_chi2=p_chi2,
        p_permutation=test.p,
        draws=test.draws,
        tests_disagree=(p_chi2 < alpha) != (test.p < alpha),
        savic_w=12 * s / savic_denominator if savic_denominator > 0 else None,
        savic_df=m - 1,
    )


def verdicts_without_each(ranks: Floats, *, min_w: float, alpha: float, draws: int, seed: int) -> list[bool]:
    """Whether agreement is satisfactory with each expert left out in turn.

    Shuffled, S has the mean Σa and the variance 2((Σa)² − Σa²)/(n − 1), where a is each expert's sum of
    squared centred ranks. Cantelli's inequality then settles most cases without the permutation test.
    """
    n, m = ranks.shape
    centred = ranks - (n + 1) / 2
    own = (centred**2).sum(axis=0)
    s, mean = ((centred.sum(axis=1, keepdims=True) - centred) ** 2).sum(axis=0), own.sum() - own
    variance = ratio(2 * (mean**2 - ((own**2).sum() - own**2)), n - 1)
    high = ratio(s, (m - 1) * mean) > min_w
    certain = (s > mean) & (ratio(variance, variance + (s - mean) ** 2) < alpha / 2)
    return [
        bool(
            high[at]
            and m > 2
            and (certain[at] or permutation_test(np.delete(ranks, at, 1), draws=draws, seed=seed).p < alpha)
        )
        for at in range(m)
    ]


def mean_correlations(ranks: Floats) -> Floats:
    """Each expert's mean Spearman correlation with the others.

    An expert who ties every factor correlates with nobody: blank, and left out of the others' means.
    """
    centred = ranks - (len(ranks) + 1) / 2
    unit = ratio(centred, np.linalg.norm(centred, axis=0))
    others = np.nansum(unit, axis=1, keepdims=True) - unit
    distinguishing = np.count_nonzero(centred.any(axis=0))
    return np.clip(ratio((unit * others).sum(axis=0), distinguishing - 1), -1, 1)
