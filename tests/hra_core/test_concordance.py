import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from hra_core import MarksOptions, analyze_marks
from tests.papers import DISPATCHERS

QUICK = MarksOptions(draws=99)


def panels(factors, experts):
    shapes = st.tuples(st.integers(*factors), st.integers(*experts))
    return arrays(int, shapes, elements=st.integers(1, 10), fill=st.nothing())


def s_of(marks):
    sums = stats.rankdata(marks, axis=0).sum(axis=1)
    return ((sums - sums.mean()) ** 2).sum()


def test_dispatcher_ranks_are_those_of_the_papers_second_table():
    assert analyze_marks(list(DISPATCHERS.values())).ranks == (
        (2.5, 1, 2.5, 2, 2.5, 1, 1),
        (1, 2, 2.5, 1, 2.5, 2, 2.5),
        (2.5, 3, 1, 3, 1, 4, 2.5),
        (4, 4, 4, 4, 4, 3, 4),
    )


def test_dispatcher_agreement_follows_from_the_papers_ranks():
    # The rank sums 12.5, 13.5, 17 and 27 lie about 17.5. Four experts tie one pair each.
    test = analyze_marks(list(DISPATCHERS.values())).concordance
    assert test.s == 5**2 + 4**2 + 0.5**2 + 9.5**2
    assert test.ties == 4 * (2**3 - 2)
    assert test.w == pytest.approx(131.5 / 231)
    assert (test.savic_w, test.savic_df) == (pytest.approx(131.5 / 225), 6)  # The paper prints S'm = 225.
    assert test.chi2_critical == pytest.approx(7.815, abs=5e-4)  # Any χ² table, 3 df, 5%.
    assert test.satisfactory


@given(panels((3, 12), (2, 9)))
def test_w_and_its_chi_square_test_match_scipys_friedman_test(marks):
    assume(np.ptp(marks, axis=0).any())
    n, m = marks.shape
    friedman = stats.friedmanchisquare(*marks)
    test = analyze_marks(marks, QUICK).concordance
    assert test.w == pytest.approx(friedman.statistic / (m * (n - 1)), abs=1e-10)
    assert test.p_chi2 == pytest.approx(friedman.pvalue, abs=1e-6)  # Steep where χ² is near 0.


@given(panels((2, 4), (2, 3)))
def test_exact_p_matches_trying_every_shuffle(marks):
    assume(np.ptp(marks, axis=0).any())
    ranks = stats.rankdata(marks, axis=0).T
    shuffles = np.array(list(itertools.product(*(itertools.permutations(expert) for expert in ranks))))
    everything = shuffles.sum(axis=1).var(axis=1) * len(marks)
    test = analyze_marks(marks).concordance
    assert test.draws is None
    assert test.p_permutation == pytest.approx(np.mean(everything >= s_of(marks) - 1e-9))


def test_p_is_exact_for_four_factors_and_eight_experts_whatever_the_ties():
    rng = np.random.default_rng(1)
    for highest in (2, 3, 4, 10):
        assert analyze_marks(rng.integers(1, highest + 1, (4, 8))).concordance.draws is None


def test_two_factors_give_the_sign_test_even_on_a_huge_panel():
    marks = [[2] * 640 + [1] * 560, [1] * 640 + [2] * 560]
    assert analyze_marks(marks).concordance.p_permutation == pytest.approx(stats.binomtest(640, 1200).pvalue)


def test_sampled_p_is_close_to_scipys_and_follows_its_seed():
    marks = np.random.default_rng(3).integers(1, 11, (10, 5))
    peer = stats.permutation_test(
        marks, lambda *rows: s_of(np.array(rows)), permutation_type="samples", alternative="greater", rng=1
    )
    first, again, other = (analyze_marks(marks, MarksOptions(seed=s)).concordance for s in (1, 1, 2))
    assert first.draws == 9999
    assert first.p_permutation == pytest.approx(peer.pvalue, abs=0.025)  # 3.5 standard errors.
    assert first.p_permutation == again.p_permutation != other.p_permutation


def test_sampled_p_is_never_zero():
    assert analyze_marks([[mark] * 6 for mark in range(1, 11)]).concordance.p_permutation == 1 / 10_000


@given(panels((2, 10), (2, 6)), st.randoms(use_true_random=False))
def test_reordering_experts_or_factors_changes_nothing(marks, random):
    rows, columns = (random.sample(range(size), size) for size in marks.shape)
    before, after = analyze_marks(marks, QUICK), analyze_marks(marks[np.ix_(rows, columns)], QUICK)
    assert after.concordance == before.concordance
    assert after.weights == pytest.approx([before.weights[row] for row in rows])
    assert after.competence == pytest.approx([before.competence[column] for column in columns])
    assert after.correlations == pytest.approx([before.correlations[column] for column in columns])


@given(panels((3, 8), (3, 6)))
def test_mean_correlations_match_scipys_spearman(marks):
    assume(np.ptp(marks, axis=0).all())
    rho = stats.spearmanr(marks).statistic
    expected = (rho.sum(axis=0) - 1) / (len(rho) - 1)
    assert analyze_marks(marks, QUICK).correlations == pytest.approx(expected, abs=1e-9)


def test_an_expert_who_ties_everything_correlates_with_nobody():
    assert analyze_marks([[9, 5, 8], [2, 5, 1]]).correlations == pytest.approx((1, None, 1))


@pytest.mark.parametrize(
    ("marks", "reason"),
    [
        ([[7, 7, 3], [7, 7, 3]], "no_distinctions"),
        ([[9], [2]], "too_few_experts"),
        ([[9, None], [None, 3]], "too_few_experts"),
        ([[9, 2, 4]], "too_few_factors"),
    ],
)
def test_undefined_agreement_has_a_reason_and_no_figures(marks, reason):
    test = analyze_marks(marks).concordance
    assert (test.undefined, test.w, test.p_permutation, test.satisfactory) == (reason, None, None, False)


def test_the_verdict_follows_the_permutation_test_when_the_tests_disagree():
    # Five experts in unison on two factors: χ² = 5 gives p = 0.025, but the chance is 2/32.
    test = analyze_marks([[9] * 5, [1] * 5]).concordance
    assert (test.p_permutation, test.tests_disagree, test.satisfactory) == (2 / 32, True, False)


def test_both_thresholds_are_strict():
    marks = [[9] * 5, [1] * 5]
    assert not analyze_marks(marks, MarksOptions(alpha=2 / 32)).concordance.satisfactory
    assert analyze_marks(marks, MarksOptions(alpha=0.07)).concordance.satisfactory
    half = analyze_marks([[9, 5], [1, 5]]).concordance
    assert (half.w, half.satisfactory) == (0.5, False)
