import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hra_core import FactorTree, GradeScale, InputError, evaluate_grades

PAIR = FactorTree([None, None], [3, 1])
# Two groups, of which the first holds a leaf and a subgroup.
DEEP = FactorTree([None, 0, 0, 2, 2, None, 5], [6, 1, 1, 3, 1, 4, 9])
DEEP_WEIGHTS = np.array([0.3, 0.225, 0.075, 0.4])


@given(arrays(int, (3, 4, 5), elements=st.integers(0, 9)).filter(lambda votes: votes.any(axis=2).all()))
def test_the_weighted_average_is_the_leaves_scores_by_their_global_weights(votes):
    leaf_scores = votes @ [100, 85, 70, 55, 40] / votes.sum(axis=2)
    result = evaluate_grades(votes, DEEP)
    assert result.score == pytest.approx(leaf_scores @ DEEP_WEIGHTS)
    assert result.losses == pytest.approx((100 - leaf_scores) * DEEP_WEIGHTS)


@pytest.mark.parametrize(
    ("operator", "raw"),
    [("max-min", [0.6, 0.4, 0.25]), ("max-product", [0.45, 0.3, 0.2]), ("bounded-sum", [0.6, 0.6, 0.25])],
)
def test_the_other_operators_worked_by_hand(operator, raw):
    # W = (.75, .25), and R has the rows (.6, .4, 0) and (0, .2, .8).
    result = evaluate_grades([[[6, 4, 0, 0, 0], [0, 2, 8, 0, 0]]], PAIR, operator=operator)
    assert result.membership[0, :3] == pytest.approx(np.divide(raw, sum(raw)))


@pytest.mark.parametrize(
    ("votes", "grade", "largest"),
    [([0, 2, 1, 0, 0], 0, 1), ([0, 0, 3, 0, 0], 1, 2), ([0, 0, 1, 2, 0], 2, 3), ([0, 0, 0, 0, 3], 3, 4)],
)
def test_a_band_includes_its_lower_edge(votes, grade, largest):
    result = evaluate_grades([[votes] * 4], DEEP)
    assert (result.grade[0], result.largest[0]) == (grade, largest)
    assert evaluate_grades([[votes] * 4], DEEP, GradeScale().at_midpoints()).grade[0] == largest


def test_a_tie_in_membership_goes_to_the_worse_grade():
    assert evaluate_grades([[[2, 0, 1, 0, 0], [0, 0, 1, 0, 0]]], PAIR).largest[0] == 2


def test_a_factor_without_votes_leaves_a_provisional_score_and_no_grade():
    best, worst, none = [1, 0, 0, 0, 0], [0, 0, 0, 0, 1], [0] * 5
    result = evaluate_grades([[none, best, best, worst], [none] * 4], DEEP)
    assert result.coverage == pytest.approx([0.7, 0])
    assert result.score[0] == pytest.approx((0.3 * 100 + 0.4 * 40) / 0.7)
    assert np.nansum(result.losses[0]) == pytest.approx(100 - result.score[0])
    assert np.isnan(result.score[1])
    assert result.grade.tolist() == result.largest.tolist() == [-1, -1]


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: FactorTree([1, None], [1, 1]), "earlier index"),
        (lambda: FactorTree([None, None], [0, 0]), "all 0"),
        (lambda: GradeScale(scores=(1, 2, 3, 4, 5)), "lower than the one before"),
        (lambda: evaluate_grades([[[1, 0, 0, 0, -1]] * 2], PAIR), "0 or more"),
        (lambda: evaluate_grades([[[1, 0, 0]] * 2], PAIR), "5 grades"),
    ],
)
def test_unusable_input_is_refused(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
