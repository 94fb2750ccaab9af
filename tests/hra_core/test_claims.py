"""The intervals and verdicts, against peers and sums done another way."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logit

from hra_core import (
    InputError,
    Level,
    Mission,
    Phase,
    Psf,
    analyze_marks,
    analyze_pairs,
    compare_raters,
    marks_firmness,
    pairs_firmness,
    score_experts,
)
from hra_core.mission_doubt import MissionDoubt, VotedPrior, crosses_spar_h_step
from hra_core.network import Network


@pytest.mark.parametrize("seed", range(20))
def test_a_leader_is_named_when_scipys_paired_test_puts_it_above_every_rival(seed):
    marks = np.clip(np.random.default_rng(seed).normal([[7.5], [6], [4]], 1.2, (3, 6)).round(), 1, 10)
    own, top = marks / marks.sum(axis=0), int(np.argmax(analyze_marks(marks).weights))
    tests = [stats.ttest_rel(own[top], own[rival]) for rival in range(3) if rival != top]
    is_clear = all(test.statistic > 0 and test.pvalue < 0.05 for test in tests)
    assert marks_firmness(marks).leader == (top if is_clear else None)


def test_like_answers_have_no_width_and_one_expert_has_no_interval_or_leader():
    assert marks_firmness([[8, 8, 8], [2, 2, 2]]).intervals == pytest.approx(
        np.array([[0.8, 0.8], [0.2, 0.2]])
    )
    alone = pairs_firmness([[[1, 4], [None, 1]]])
    assert (np.isnan(alone.intervals).all(), alone.leader) == (True, None)


def test_closeness_falls_with_distance_from_the_mean_marks():
    # The means are 7 and 3, so the distances are 1, 1, 1 and 3: 2/3 three times, and 2/7.
    result = analyze_marks([[8, 8, 8, 4], [2, 2, 2, 6]])
    assert result.closeness == pytest.approx([7 / 6, 7 / 6, 7 / 6, 1 / 2])


def test_blank_pairs_raise_cr_and_a_bare_chain_cannot_be_judged():
    chain = np.full((1, 5, 5), np.nan)
    chain[0, range(4), range(1, 5)] = 2
    assert (analyze_pairs(chain).cr_adjusted, analyze_pairs(chain).acceptable) == (None, False)
    chain[0, 0, 4] = 3
    result = analyze_pairs(chain)
    assert result.cr < 0.1 < result.cr_adjusted == pytest.approx(6 * result.cr)
    assert not result.acceptable


def test_opposite_experts_pool_into_a_consistent_matrix_without_agreeing():
    one = np.outer([1, 2, 4], [1, 1 / 2, 1 / 4])
    split, alike = analyze_pairs([one, one.T] * 2), analyze_pairs([one] * 3)
    assert (split.acceptable, split.agreement.w, split.agreement.satisfactory) == (True, 0, False)
    assert (alike.agreement.p, alike.agreement.satisfactory) == (pytest.approx(1 / 36), True)


def test_raters_are_compared_as_least_squares_and_the_published_icc_have_it():
    # Shrout and Fleiss (1979), table 2, where ICC(1,1) is .17.
    scores = np.array(
        [[9, 6, 8, 7, 10, 6], [2, 1, 4, 1, 5, 2], [5, 3, 6, 2, 6, 4], [8, 2, 8, 6, 9, 7]], float
    )
    assert compare_raters(scores).icc == pytest.approx(0.17, abs=0.005)
    scores[[0, 1, 1], [0, 3, 4]] = np.nan
    raters, subjects = np.nonzero(~np.isnan(scores))
    design = np.vstack([np.hstack([np.eye(6)[subjects], np.eye(4)[raters]]), np.eye(10)[6:]])
    fit = np.linalg.lstsq(design, np.r_[scores[raters, subjects], np.zeros(4)], rcond=None)[0]
    found = compare_raters(scores)
    assert np.r_[found.adjusted, found.leniency] == pytest.approx(fit)
    with pytest.raises(InputError, match=r"scores\[0, 4\]"):
        compare_raters(scores, highest=9)


def mission(*levels, **more):
    psfs = [Psf(str(at), [Level(str(m), m, p) for m, p in own]) for at, own in enumerate(levels)]
    return Mission(["Act"], [0.01], psfs, [Phase("One")], **more)


def test_a_split_panel_widens_a_missions_interval_by_the_jackknife():
    said = np.array([0.001, 0.001, 0.001, 0.197])
    votes = VotedPrior(np.repeat(np.stack([1 - said, said])[..., None], 3, axis=2), 0, [0])
    low, high = MissionDoubt(Network(mission([(1, 0.95), (10, 0.05)])), [votes], np.ones(4)).intervals()[0]
    left = (said.sum() - said) / 3
    logits = logit((1 - left) * 0.01 + left * 0.1 / 1.09)
    error = np.sqrt(3 / 4 * ((logits - logits.mean()) ** 2).sum())
    assert logit(high) - logit(low) == pytest.approx(2 * stats.t.ppf(0.975, 3) * error)


def test_an_error_factor_alone_spans_its_power():
    low, high = MissionDoubt(Network(mission(error_factor=[3]))).intervals()[0]
    assert logit(high) - logit(low) == pytest.approx(logit(0.01 * 3**1.19) - logit(0.01 / 3**1.19))


@pytest.mark.parametrize(
    ("first", "rule", "crosses"), [(50, "spar-h", True), (50, "always", False), (2, "spar-h", False)]
)
def test_spar_hs_step_is_found_only_where_a_third_factor_lowers_the_chance(first, rule, crosses):
    assert (
        crosses_spar_h_step(mission([(first, 1)], [(2, 1)], [(1, 0.5), (2, 0.5)], adjustment=rule)) == crosses
    )


def test_experts_whose_hits_mirror_each_other_fall_on_one_side_of_the_cut_off():
    rng = np.random.default_rng(0)
    for _ in range(15):
        centres = rng.normal(0, 1.2, (1, 9, 1))
        quantiles = np.vstack([centres, -centres]) + np.array([-2, 0, 2])
        result = score_experts(quantiles, np.zeros(9))
        assert all(result.performance.weights)
        assert result.uncut.weights == pytest.approx(result.performance.weights)
        assert result.equal.left_out == result.equal.score
