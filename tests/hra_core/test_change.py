import numpy as np
import pytest
from scipy import stats

from hra_core.change import measured_change, pooled_change, rated_change


def test_with_the_same_raters_it_is_scipys_paired_t_test_on_their_means():
    rng, found = np.random.default_rng(1), set()
    for _ in range(200):
        before = rng.normal(size=(4, 6))
        after = before + rng.normal(rng.choice([-1, 0, 1]), 1, size=(4, 6))
        test = stats.ttest_rel(after.mean(axis=1), before.mean(axis=1))
        expected = np.sign(test.statistic) * (test.pvalue < 0.05)
        assert rated_change(before, after) == measured_change((after - before).mean(axis=1)) == expected
        found.add(expected)
    assert found == {-1, 0, 1}


def test_new_and_kinder_raters_are_not_taken_for_a_better_team():
    before, after = np.full((2, 6, 40), np.nan)
    before[:3], after[3:] = np.array([[60], [70], [65]]), np.array([[66], [75], [69]])
    assert rated_change(before, after) == 0
    assert rated_change(before, after + 30) == 1


@pytest.mark.parametrize(("count", "expected"), [(2, None), (3, -1)])
def test_it_takes_three(count, expected):
    falls = np.array([-1, -1.1, -0.9])[:count]
    assert measured_change(falls) == rated_change(np.zeros((count, 1)), falls[:, None]) == expected
    without = dict(zip("abc", 0.01 * np.exp(falls / 20), strict=False))
    assert pooled_change(0.1, 0.01, dict.fromkeys(without, 0.1), without) == expected
