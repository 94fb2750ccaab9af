"""Expert weights, and the shortcuts that try many panels at once, held against analysing each panel alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from hra_core import (
    AhpOptions,
    FactorTree,
    GradeScale,
    InputError,
    MarksOptions,
    ahp,
    analyze_marks,
    analyze_pairs,
    evaluate_grades,
    pool_votes,
    score_experts,
    weighting,
)
from hra_core.concordance import rank_marks, verdicts_without_each
from hra_core.contradictions import SCALE
from hra_core.fuzzy import OPERATORS, score_panels
from hra_core.robustness import try_panels

MARKS = arrays(float, (4, 5), elements=st.sampled_from([*range(1, 11), np.nan]), fill=st.nothing()).filter(
    lambda m: not np.isnan(m[0]).any()
)
COUNTS = arrays(int, 5, elements=st.integers(0, 3), fill=st.nothing()).filter(np.any)
JUDGMENTS = arrays(float, (5, 4, 4), elements=st.sampled_from(SCALE), fill=st.nothing()).map(
    lambda m: np.where(np.triu(np.ones((4, 4)), 1), m, np.nan)
)


def numbers(values):
    return pytest.approx(np.array(values, dtype=float), nan_ok=True, abs=1e-9)


@given(MARKS, COUNTS)
def test_a_marks_panel_equals_repeating_and_leaving_out_its_experts(marks, counts):
    expected = analyze_marks(np.repeat(marks, counts, axis=1), MarksOptions(draws=1)).weights
    assert weighting.weigh_panels(marks, counts[None] * 1.0, tolerance=0.1, max_iterations=100)[0] == numbers(
        expected
    )
    assert np.array(analyze_marks(marks, expert_weights=counts).weights, dtype=float) == numbers(expected)


@given(arrays(float, (4, 6), elements=st.integers(1, 4), fill=st.nothing()), st.sampled_from([0.2, 0.5]))
def test_verdicts_without_each_expert_equal_analysing_the_rest(noise, min_w):
    marks = noise + np.arange(4)[:, None]
    expected = [
        analyze_marks(np.delete(marks, e, 1), MarksOptions(min_w=min_w)).concordance.satisfactory
        for e in range(6)
    ]
    assert verdicts_without_each(rank_marks(marks), min_w=min_w, alpha=0.05, draws=9999, seed=0) == expected


@given(JUDGMENTS, COUNTS, st.sampled_from(["judgments", "weights"]))
def test_a_pairs_panel_equals_repeating_and_leaving_out_its_experts(judgments, counts, pooling):
    options = AhpOptions(pooling=pooling)
    expected, weighted = (
        analyze_pairs(np.repeat(judgments, counts, axis=0), options),
        analyze_pairs(judgments, options, expert_weights=counts),
    )
    weights, cr = ahp.weigh_panels(judgments, options)(counts[None] * 1.0)
    assert (
        [*weights[0], cr[0]] == numbers([*expected.weights, expected.cr]) == [*weighted.weights, weighted.cr]
    )


@given(
    arrays(np.int8, (5, 2, 3), elements=st.integers(-1, 4)),
    COUNTS,
    st.sampled_from(list(OPERATORS)),
    st.integers(0, 1),
)
def test_a_grades_panel_equals_counting_its_ballots(ballots, counts, operator, shown_hands):
    tree, fixed = FactorTree([None, 0, 0, None], [3, 1, 2, 1]), np.full((2, 3, 5), float(shown_hands))
    votes = fixed + (np.repeat(ballots, counts, axis=0)[..., None] == np.arange(5)).sum(axis=0)
    expected = evaluate_grades(votes, tree, operator=operator).score
    assert score_panels(ballots, fixed, tree, GradeScale(), operator, counts[None] * 1.0)[0] == numbers(
        expected
    )


@given(arrays(float, (2, 5, 3), elements=st.floats(0.01, 1)), COUNTS)
def test_a_votes_panel_equals_repeating_and_leaving_out_its_experts(corners, counts):
    votes = np.sort(corners, axis=2)
    assert pool_votes(votes, expert_weights=counts).probabilities == pytest.approx(
        pool_votes(np.repeat(votes, counts, axis=1)).probabilities
    )


def test_the_interval_of_a_mean_is_scipys_t_interval():
    values = np.random.default_rng(0).normal(size=30)
    trial = try_panels(lambda panels: (panels @ values / panels.sum(axis=1))[:, None], np.ones(30), seed=1)
    peer = stats.ttest_1samp(values, 0).confidence_interval()
    # Ours comes from random draws, and is good to about 0.01 here.
    assert trial.intervals((-9, 9))[0] == pytest.approx(tuple(peer), abs=0.015)
    assert trial.without[3, 0] == pytest.approx(np.delete(values, 3).mean())


def test_cookes_scores_worked_by_hand():
    # The truths 2, 2, 2.5 and 9 fall in the intervals 2, 2, 3 and 4: one on a quantile goes below it.
    result = score_experts([[[1, 2, 3]] * 4], [2, 2, 2.5, 9])
    expected = np.array([0.05, 0.45, 0.45, 0.05])
    narrow, wide = stats.entropy(expected, [0.2, 1, 1, 0.2]), stats.entropy(expected, [0.8, 1, 1, 6.8])
    (score,) = result.experts
    assert score.hits == (0, 2, 1, 1)
    assert score.calibration == pytest.approx(stats.chi2.sf(8 * stats.entropy([0, 2, 1, 1], expected), 3))
    assert score.information == pytest.approx((3 * narrow + wide) / 4)


def test_the_overconfident_expert_gets_no_weight_and_unknowns_are_pooled():
    truths = [*np.exp(np.linspace(-0.9, 0.9, 10)), None]
    sound, cocky = [np.exp([-1, 0, 1])] * 11, [np.exp([2, 2.1, 2.2])] * 11
    result = score_experts([sound, cocky], truths, logarithmic=[True] * 11)
    assert result.performance.weights == (1, 0)
    assert result.performance.quantiles[-1] == pytest.approx(sound[0])
    assert result.equal.quantiles[-1][2] > np.exp(2.1)


@pytest.mark.parametrize(("quantiles", "truth"), [([1, 1, 2], 1), ([3, 2, 1], 1), ([1, 2, 3], None)])
def test_unusable_estimates_are_refused(quantiles, truth):
    with pytest.raises(InputError):
        score_experts([[quantiles]], [truth])
