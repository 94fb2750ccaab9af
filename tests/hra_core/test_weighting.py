import doctest
import subprocess
import sys

import pytest

import hra_core
from hra_core import InputError, MarksOptions, analyze_marks
from tests.papers import DISPATCHERS

MARKS = list(DISPATCHERS.values())


def test_first_weights_and_competence_are_the_papers():
    result = analyze_marks(MARKS)
    assert result.steps[0].weights == pytest.approx([0.279, 0.274, 0.252, 0.195], abs=1e-3)
    # The paper rounds each step to two places.
    assert result.competence == pytest.approx([0.90, 1.46, 0.73, 1.06, 0.73, 1.23, 1.12], abs=0.02)
    assert result.steps[1].coefficients[0] == pytest.approx([7 / 6] * 3 + [None] + [7 / 6] * 3)


def test_second_group_marks_match_a_calculation_in_fractions():
    # Last factor: the mean is 44/7, so 1/δ is 7/5 for two marks of 7 and 7/2 for five marks of 6.
    result = analyze_marks(MARKS)
    assert result.group_marks[3] == pytest.approx((2 * 7 / 5 * 7 + 5 * 7 / 2 * 6) / (2 * 7 / 5 + 5 * 7 / 2))
    assert [round(weight, 3) for weight in result.weights] == [0.280, 0.278, 0.251, 0.191]


def test_a_mark_on_the_mean_holds_the_group_mark_still():
    assert analyze_marks([[5, 4, 4, 7], [1, 2, 3, 9]]).group_marks[0] == 5


def test_identical_marks_give_equal_weights_and_competence_one():
    result = analyze_marks([[7, 7, 7]] * 4)
    assert (result.weights, result.competence) == ((0.25,) * 4, (1, 1, 1))


def test_a_blank_leaves_the_expert_out_of_w_but_not_out_of_the_weights():
    result = analyze_marks([[9, 8, 1], [2, 4, None]])
    assert (result.left_out, result.concordance.experts) == ((2,), 2)
    assert result.steps[0].group_marks == (6, 3)


def test_a_factor_or_expert_with_no_marks_has_no_figures():
    result = analyze_marks([[6, 6, None], [None] * 3, [2, 2, None]])
    assert (result.weights, result.unmarked) == ((0.75, None, 0.25), (1,))
    assert (result.competence, result.concordance.w) == ((1, 1, None), 1)


def test_reaching_the_cap_is_reported():
    marks = [[1, 1, 10], [10, 10, 1]]
    assert not analyze_marks(marks, MarksOptions(max_iterations=2)).converged
    assert analyze_marks(marks).converged


def test_expert_weights_enter_the_mean_and_the_closeness():
    # M = (3·2 + 10)/4 = 4; then c/δ is 3/2 and 1/6, so M = (3 + 10/6)/(10/6) = 2.8.
    steps = analyze_marks([[2, 10], [5, 5]], expert_weights=[3, 1]).steps
    assert [step.group_marks[0] for step in steps[:2]] == pytest.approx([4, 2.8])


def test_weight_zero_equals_leaving_the_expert_out():
    muted = analyze_marks(MARKS, expert_weights=[2] * 6 + [0])
    without = analyze_marks([row[:6] for row in MARKS])
    assert muted.concordance == without.concordance
    assert muted.weights == pytest.approx(without.weights)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analyze_marks([[1, 88]]), r"marks\[0\]\[1\] is 88"),
        (lambda: analyze_marks([[1, float("inf")]]), "from 1 to 10"),
        (lambda: analyze_marks([[1, 2], [3]]), "equal length"),
        (lambda: analyze_marks([1, 2]), "2 dimensions"),
        (lambda: analyze_marks([[None]]), "every answer is blank"),
        (lambda: analyze_marks([[1, 2]], expert_weights=[1]), "1 values for 2 experts"),
        (lambda: analyze_marks([[1, 2]], expert_weights=[0, 0]), "one above 0"),
        (lambda: MarksOptions(lowest=-1), "lowest is -1"),
        (lambda: MarksOptions(alpha=float("nan")), "alpha is nan"),
    ],
)
def test_bad_input_is_refused_by_name(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_docstrings_example_holds():
    assert doctest.testmod(hra_core.marks) == (0, 2)


def test_the_library_loads_without_django():
    code = "import sys, hra_core; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
