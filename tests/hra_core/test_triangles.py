import numpy as np
import pytest
from scipy import stats

from hra_core import SEVEN_GRADES, InputError, pool_votes
from hra_core.triangles import draw_probabilities, membership

CERTAIN, PROBABLE, *_, IMPROBABLE, IMPOSSIBLE = SEVEN_GRADES.values()
BLANK = (None, None, None)


def test_votes_are_averaged_reduced_and_normalised():
    votes = [[CERTAIN, PROBABLE], [IMPOSSIBLE, BLANK]]
    result = pool_votes(votes, expert_weights=[3, 1])
    assert result.triangles[0] == pytest.approx((0.825, 0.9875, 1))
    assert result.values == pytest.approx((0.95, 0.0375))
    assert result.probabilities[1] == pytest.approx(0.0375 / 0.9875)
    assert result.sums == (pytest.approx(1), None)
    assert pool_votes(votes, reduction="centroid").values[1] == pytest.approx(0.05)


def test_a_state_without_votes_has_no_data():
    assert pool_votes([[CERTAIN], [BLANK]]).probabilities == (1, None)


def test_a_shoulder_belongs_fully_to_its_triangle():
    assert (membership(IMPOSSIBLE, 0), membership(CERTAIN, 1), membership(IMPROBABLE, 0)) == (1, 1, 0)
    assert membership(IMPROBABLE, 0.2) == pytest.approx(0.5)


@pytest.mark.parametrize("triangle", [IMPOSSIBLE, IMPROBABLE, CERTAIN])
def test_draws_follow_scipys_triangular_distribution(triangle):
    shares = draw_probabilities(np.array([triangle, (1, 1, 1)]), 5000, np.random.default_rng(1))
    lowest, best, highest = triangle
    expected = stats.triang((best - lowest) / (highest - lowest), lowest, highest - lowest)
    assert stats.kstest(shares[:, 0] / shares[:, 1], expected.cdf).pvalue > 0.01


@pytest.mark.parametrize("vote", [(0.3, 0.2, 0.5), (0, 0.5, 1.5), (0.1, None, 0.2)])
def test_a_vote_out_of_order_is_refused(vote):
    with pytest.raises(InputError, match="must rise within 0 to 1"):
        pool_votes([[vote]])
