import itertools
import math

import ahpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from hra_core import AhpOptions, InputError, analyze_pairs
from hra_core.contradictions import SCALE, worst_judgments
from hra_core.short_forms import short_forms


def upper(n, ratios):
    """A matrix from its upper triangle, row by row."""
    matrix = np.full((n, n), np.nan)
    matrix[np.triu_indices(n, 1)] = np.array(ratios, dtype=float)
    return matrix


@st.composite
def matrices(draw, n=None, blanks=0):
    n = n or draw(st.integers(3 + bool(blanks), 6 if blanks else 12))
    matrix = upper(n, [draw(st.sampled_from(SCALE)) for _ in range(n * (n - 1) // 2)])
    off_the_chain = [(a, b) for a, b in itertools.combinations(range(n), 2) if b > a + 1]
    for pair in draw(st.sets(st.sampled_from(off_the_chain), min_size=min(1, blanks), max_size=blanks)):
        matrix[pair] = np.nan
    return matrix


def by_ahpy(matrix):
    pairs = {(f"i{a}", f"i{b}"): matrix[a, b] for a, b in np.argwhere(~np.isnan(matrix))}
    peer = ahpy.Compare("peer", pairs, precision=9, random_index="saaty", iterations=1000, tolerance=1e-7)
    return [peer.local_weights[f"i{item}"] for item in range(len(matrix))], peer.consistency_ratio


@given(matrices())
def test_complete_matrices_agree_with_ahpy(matrix):
    weights, cr = by_ahpy(matrix)
    result = analyze_pairs([matrix])
    assert result.weights == pytest.approx(weights, abs=1e-7)
    assert result.cr == pytest.approx(cr, abs=1e-7)


@settings(max_examples=20)
@given(matrices(blanks=3))
def test_incomplete_matrices_agree_with_ahpy(matrix):
    result = analyze_pairs([matrix])
    weights, cr = by_ahpy(matrix)
    # AHPy searches one blank at a time within bounds, so it may stop above the least CR but never below.
    assert result.cr <= cr + 1e-7
    if all(1 / 9 <= result.matrix[a][b] <= 9 for a, b in result.filled):
        assert result.weights == pytest.approx(weights, abs=2e-4)
        assert result.cr == pytest.approx(cr, abs=1e-5)


@settings(max_examples=20)
@given(matrices(blanks=8))
def test_blanks_are_filled_as_a_general_optimiser_fills_them(matrix):
    blanks = np.triu(np.isnan(matrix), 1)

    def lambda_max(values):
        logs = np.nan_to_num(np.log(matrix))
        logs[blanks] = values
        return np.linalg.eigvals(np.exp(logs - logs.T)).real.max()

    least = minimize(lambda_max, np.zeros(blanks.sum()), tol=1e-9).fun
    assert analyze_pairs([matrix]).lambda_max == pytest.approx(least, abs=1e-7)


def test_the_longest_chain_of_extremes_keeps_its_precision():
    matrix = np.full((15, 15), np.nan)
    matrix[range(14), range(1, 15)] = 9
    result = analyze_pairs([matrix])
    assert np.divide(result.weights[:-1], result.weights[1:]) == pytest.approx(9, rel=1e-9)
    assert result.cr == pytest.approx(0, abs=1e-12)


def test_the_options_follow_their_formulas():
    matrix = upper(4, [3, 7, 6, 3, 3, 1 / 2])
    excess = analyze_pairs([matrix]).lambda_max - 4
    assert analyze_pairs([matrix], AhpOptions(random_index="saaty-1980")).cr == pytest.approx(
        excess / 3 / 0.9
    )
    assert analyze_pairs([matrix], AhpOptions(random_index="alonso-lamata")).cr == pytest.approx(
        excess / 2.7283
    )
    roots = np.array([3 * 7 * 6, 3 * 3 / 3, 1 / 7 / 3 / 2, 2 / 6 / 3]) ** 0.25
    assert analyze_pairs([matrix], AhpOptions(priority="geometric")).weights == pytest.approx(
        roots / roots.sum()
    )


def test_a_pair_is_pooled_over_those_who_answered_it_by_their_weight():
    result = analyze_pairs([upper(2, [8]), upper(2, [1]), upper(2, [None])], expert_weights=[2, 1, 5])
    assert result.weights == pytest.approx([0.8, 0.2])  # The cube root of 8 × 8 × 1 is 4.
    assert result.own_cr == (0, 0, None)
    assert (result.pairs[0].for_first, result.pairs[0].equal, result.pairs[0].for_second) == (1, 1, 0)


def test_pooling_weights_takes_their_geometric_mean():
    panel = [upper(4, [3, 7, 6, 3, 3, 1 / 2]), upper(4, [1 / 5, 2, 9, 1, 4, 8])]
    mean = np.sqrt(np.prod([by_ahpy(matrix)[0] for matrix in panel], axis=0))
    assert analyze_pairs(panel, AhpOptions(pooling="weights")).weights == pytest.approx(mean / mean.sum())


def test_inconsistent_experts_can_be_left_out():
    circle, strict = upper(3, [9, 1 / 9, 9]), AhpOptions(drop_inconsistent=True)
    result = analyze_pairs([upper(3, [2, 4, 2]), circle], strict)
    assert (result.weights, result.left_out) == (pytest.approx([4 / 7, 2 / 7, 1 / 7]), (1,))
    with pytest.raises(InputError, match="leaves nobody"):
        analyze_pairs([circle], strict)


def test_consensus_runs_from_opposite_extremes_to_identical_answers():
    assert analyze_pairs([upper(2, [9]), upper(2, [1 / 9])]).consensus == pytest.approx(0, abs=1e-12)
    assert analyze_pairs([upper(2, [4])] * 3).consensus == pytest.approx(1)
    assert analyze_pairs([upper(2, [4])]).consensus is None


@given(st.lists(matrices(n=5, blanks=3), min_size=2, max_size=4), st.permutations(range(5)))
def test_reordering_items_or_experts_changes_nothing(panel, order):
    result, moved = analyze_pairs(panel), analyze_pairs([m[np.ix_(order, order)] for m in reversed(panel)])
    assert moved.weights == pytest.approx([result.weights[item] for item in order], abs=1e-8)
    assert moved.own_cr == pytest.approx(result.own_cr[::-1], abs=1e-8)
    assert moved.consensus == pytest.approx(result.consensus, abs=1e-8)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (upper(4, [3, None, None, None, None, 5]), r"\(item 0, item 1\) and \(item 2, item 3\)"),
        ([[1, 3], [3, 1]], "mirror"),
        ([[1, 0], [None, 1]], r"judgments\[0\]\[0\]\[1\] is 0"),
        (np.ones((16, 16)), "2 to 15 items"),
    ],
)
def test_unusable_matrices_are_refused(matrix, words):
    with pytest.raises(InputError, match=words):
        analyze_pairs([matrix])


def test_the_answer_that_was_turned_round_is_the_worst():
    true = np.array([8, 4, 4, 2, 1])
    matrix = upper(5, (true[:, None] / true)[np.triu_indices(5, 1)])
    matrix[0, 3] = 1 / 4
    worst = worst_judgments(matrix)[0]
    assert (worst.first, worst.second, worst.given) == (0, 3, pytest.approx(1 / 4))
    weights = by_ahpy(matrix)[0]
    assert worst.suggested == round(weights[0] / weights[3]) == 1


def test_each_answer_of_a_triad_is_offered_what_the_other_two_imply():
    assert [misfit.suggested for misfit in worst_judgments(upper(3, [2, 1, 3]))] == [1 / 3, 6, 1 / 2]


@pytest.mark.parametrize("n", range(2, 16))
def test_short_forms_are_small_connected_and_together_cover_every_pair(n):
    every, forms = set(itertools.combinations(range(n), 2)), short_forms(n)
    size = len(every) if n <= 4 else math.ceil(3 * n / 2)
    for form in forms:
        assert len(set(form)) == size
        assert np.bincount(np.ravel(form)).min() >= min(3, n - 1)
        matrix = np.full((n, n), np.nan)
        matrix[*np.transpose(form)] = 1
        assert analyze_pairs([matrix]).weights == pytest.approx([1 / n] * n)
    assert set().union(*forms[: math.ceil(len(every) / size) + 1]) == every
