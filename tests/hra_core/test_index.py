import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hra_core import InputError, Operator, analyze_comparisons, apply_model, complex_index
from hra_core.index import response_time, task_complexity
from hra_core.workplace import rate_workplace

OPTIMAL = Operator(2, 2, 5, 1, 0.5, 1, 10)
# Both sides of every edge in the position table of Savić (1998).
EDGES = {
    "response_time": {0: 5, 2: 5, 2.001: 4, 4.999: 4, 5: 3, 5.001: 1},
    "functional_condition": {1: 5, 1.001: 4, 2: 4, 2.001: 3, 3: 3, 3.001: 2, 4: 2, 4.001: 1, 5: 1},
    "task_complexity": {0: 5, 0.599: 5, 0.6: 4, 0.799: 4, 0.8: 3, 0.999: 3, 1: 2, 1.199: 2, 1.2: 1, 1.4: 1},
    "environment": {1: 5, 2: 4, 3: 3, 4: 2, 5: 1},
    "workplace": {10: 5, 9.999: 4, 9: 4, 8.999: 3, 7: 3, 6.999: 2, 5: 2, 4.999: 1, 0: 1},
}


@pytest.mark.parametrize(("place", "name"), list(enumerate(EDGES)))
def test_every_boundary_of_the_position_table(place, name):
    assert {value: replace(OPTIMAL, **{name: value}).positions[place] for value in EDGES[name]} == EDGES[name]


def test_being_late_only_at_times_matters_only_over_the_limit():
    late = replace(OPTIMAL, late_only_at_times=True)
    assert [replace(late, response_time=time).positions[0] for time in (2, 4, 5, 5.001)] == [5, 4, 3, 2]


def test_worked_out_values_land_on_their_edges_despite_rounding():
    time = response_time([[0.1, 0.1, 1]], waiting=0.1)
    assert time != 0.3
    assert replace(OPTIMAL, response_time=time, optimal_time=0.1, time_limit=0.3).positions[0] == 3
    # (1.4 × 0.7 + 0.22)/2 is 0.6, and a little less in binary.
    complexity = task_complexity([("logical", 0.7), ("motor", 0.22)])
    assert replace(OPTIMAL, task_complexity=complexity).positions[2] == 4
    assert response_time([[0.2, 0.1, 3], [0.5, 0.25, 4]], waiting=1) == pytest.approx(3)
    assert task_complexity([("mixed", 0.5)]) == pytest.approx(0.6)


@pytest.mark.parametrize(
    "change",
    [
        {"functional_condition": 0.9},
        {"functional_condition": 5.1},
        {"task_complexity": 1.41},
        {"environment": 2.5},
        {"workplace": 10.1},
        {"response_time": float("nan")},
        {"optimal_time": 6},
    ],
)
def test_values_off_the_table_are_refused_by_name(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(OPTIMAL, **change)


def test_the_index_its_next_step_and_its_critical_criteria():
    result = complex_index(Operator(6, 2, 5, 1, 1, 2, 7, late_only_at_times=True), [3, 5, 3, 1, 3])
    assert result.positions == (2, 5, 2, 4, 3)
    assert result.index == pytest.approx((6 + 25 + 6 + 4 + 9) / 75)
    assert sum(result.losses) == pytest.approx(1 - result.index)
    assert (result.next_step, result.critical) == (0, (0, 2))
    assert complex_index(OPTIMAL, [1] * 5).next_step is None


def choices(*winners, n=3):
    """Each expert's string has 1, 0, = or a blank for each pair in turn."""
    matrices = np.full((len(winners), n, n), np.nan)
    for matrix, text in zip(matrices, winners, strict=True):
        matrix[np.triu_indices(n, 1)] = [{"1": 1, "0": 0, "=": 0.5, " ": np.nan}[c] for c in text]
    return matrices


def test_weights_are_the_ranks_of_the_wins():
    assert analyze_comparisons(choices("111", "110")).weights == (3, 1.5, 1.5)
    assert analyze_comparisons(choices("111", "110"), expert_weights=[1, 2]).weights == (3, 1, 2)
    assert analyze_comparisons(choices("=11", "  1")).wins == (1.5, 1.5, 0)
    with pytest.raises(InputError, match="items 1 and 3"):
        analyze_comparisons(choices("1 1"))


@given(st.lists(st.text("01", min_size=10, max_size=10), min_size=2, max_size=6))
def test_triads_and_agreement_match_their_definitions(winners):
    result = analyze_comparisons(choices(*winners, n=5))
    for own, triads in zip(choices(*winners, n=5), result.triads, strict=True):
        beats = np.triu(np.nan_to_num(own), 1) + np.triu(1 - np.nan_to_num(own), 1).T
        # Kendall's count from the wins: n(n − 1)(2n − 1)/12 − Σa²/2.
        assert len(triads) == 15 - (beats.sum(axis=1) ** 2).sum() / 2
        assert all(beats[a, b] and beats[b, c] and beats[c, a] for a, b, c in triads)
    alike = [
        x == y for one, other in itertools.combinations(winners, 2) for x, y in zip(one, other, strict=True)
    ]
    assert result.u == pytest.approx(2 * np.mean(alike) - 1)


def test_the_chance_of_agreement_matches_a_count():
    # Three experts agree on a pair in 2 of 8 tosses, and on all three pairs in 1 of 64.
    assert analyze_comparisons(choices("111", "111", "111")).p == pytest.approx(1 / 64, abs=0.005)
    assert analyze_comparisons(choices("===", "===")).p == 1
    assert analyze_comparisons(choices("111")).u is None


def test_a_workplace_is_the_mean_of_two_means():
    marks = np.array([[10, 10, 10, 10, 10, 4, 4, 4], [8, 8, 8, 8, np.nan, 6, 6, 6]])
    assert rate_workplace(marks, np.ones((1, 2)))[0, -3:] == pytest.approx([9.2, 5, 7.1])


def test_a_linear_model_scales_either_way_clips_and_spreads_missing_weight():
    values = [[30, 70], [50, 95], [10, None], [None, None]]
    result = apply_model(values, [0.6, 0.4], worst=[0, 90], best=[40, 50])
    assert result.p == pytest.approx([0.65, 0.6, 0.25, np.nan], nan_ok=True)
    assert result.contributions[0] == pytest.approx([0.45, 0.2])
    assert result.shortfalls[0] == pytest.approx([0.15, 0.2])
    assert result.coverage == pytest.approx([1, 1, 0.6, 0])
