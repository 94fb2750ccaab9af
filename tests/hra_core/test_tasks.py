"""Expected values are by quadrature, by sampling, or from the methods' own worked examples."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from hra_core import (
    HeartTable,
    HeartWorksheet,
    InputError,
    SparHWorksheet,
    joint_probability,
    pool_estimates,
    pool_heart,
    pool_spar_h,
)


def test_the_pool_of_estimates_is_that_of_a_sample_from_the_mixture():
    estimates, weights = np.array([(1e-4, 1e-3, 0.1), (0.02, 0.3, 0.95), (0.01, 0.01, 0.05)]), [1, 2, 3]
    rng = np.random.default_rng(1)
    low, best, high = estimates[rng.choice(3, 2_000_000, p=np.divide(weights, 6))].T
    z = rng.normal(size=len(best))
    sample = np.minimum(1, best * np.exp(z / 1.6448536 * np.log(np.where(z < 0, best / low, high / best))))
    (pool,) = pool_estimates([estimates.tolist()], expert_weights=weights)
    # The sample's own error is under half a per cent.
    assert [pool.hep, pool.p05, pool.median, pool.p95] == pytest.approx(
        [sample.mean(), *np.quantile(sample, [0.05, 0.5, 0.95])], rel=0.015
    )
    assert pool.geometric_mean == pytest.approx(stats.gmean(estimates[:, 1], weights=weights))
    assert pool.without[1] == pytest.approx(
        pool_estimates([estimates[::2].tolist()], expert_weights=[1, 3])[0].hep
    )


def test_points_blanks_and_extremes_give_finite_figures():
    point, nobody, wide = pool_estimates(
        [[(0.1, 0.1, 0.1), None], [None, None], [(1e-30, 1e-30, 1), (1, 1, 1)]]
    )
    assert (point.hep, point.p05, point.error_factor, *point.by_expert) == pytest.approx(
        (0.1, 0.1, 1, 0.1, None)
    )
    assert nobody is None
    assert 0.5 < wide.hep < 0.55


def spar_h(adjust="spar-h", **parts):
    return pool_spar_h([[SparHWorksheet(**parts)]], adjust=adjust)[0]


def test_spar_h_adjusts_from_three_adverse_factors_on():
    two = {"Stress": "High", "Procedures": "Incomplete"}
    three = two | {"Complexity": "Moderate"}
    assert spar_h(diagnosis=two).hep == pytest.approx(0.4)
    assert spar_h("always", diagnosis=two).hep == pytest.approx(0.4 / 1.39)
    assert spar_h(diagnosis=three, action={}).hep == pytest.approx(0.8 / 1.79 + 0.001)
    assert spar_h("never", diagnosis=three).hep == pytest.approx(0.8)
    assert spar_h(action={"Fitness for duty": "Unfit"}).p05 == 1
    assert spar_h(action={"Available time": "Expansive", "Ergonomics": "Good"}).hep == 1e-5


def test_putting_a_factor_right_never_raises_the_figure():
    found = spar_h(diagnosis={"Stress": "High", "Procedures": "None", "Complexity": "Moderate"})
    assert found.if_put_right == pytest.approx(
        {"Procedures": 0.04, "Stress": 2 / 2.99, "Complexity": 2 / 2.99}
    )


@pytest.mark.parametrize(
    ("levels", "mean"), [({"Stress": "High"}, 0.02), ({"Procedures": "Incomplete"}, 0.2)]
)
def test_an_experts_beta_has_the_variance_of_atwoods_density(levels, mean):
    def moment(power, b):
        weighed = (
            integrate.quad(lambda p, n=n: p**n * np.exp(b * p), 0, 1, weight="alg", wvar=(-0.5, -0.5))[0]
            for n in (power, 0)
        )
        return np.divide(*weighed)

    variance = moment(2, optimize.brentq(lambda b: moment(1, b) - mean, -200, 0)) - mean**2
    size, found = mean * (1 - mean) / variance - 1, spar_h(diagnosis=levels)
    expected = stats.beta(mean * size, (1 - mean) * size).ppf([0.05, 0.5, 0.95])
    assert [found.p05, found.median, found.p95] == pytest.approx(expected, rel=1e-6)


def test_hearts_usual_worked_example_gives_027():
    (pool,) = pool_heart([[HeartWorksheet("F", {15: 0.4, 9: 1, 12: 0.8, 18: 0.8, 31: 0.6})]])
    assert pool.hep == pytest.approx(0.003 * 1.8 * 6 * 3.4 * 2.2 * 1.12)
    assert pool.p05 == pytest.approx(pool.hep * 0.0008 / 0.003)
    assert next(iter(pool.if_put_right.items())) == ("9", pytest.approx(pool.hep / 6))
    assert pool.effect_shares["9"] == pytest.approx(6 / 14.52)


def test_a_sequence_fails_as_therp_has_it():
    assert joint_probability([0.01, 0.02, 0.1], ["low", "high"]) == pytest.approx(0.01 * 0.069 * 0.55)
    assert joint_probability([0.01, 0.02], ["zero"]) == pytest.approx(2e-4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pool_estimates([[(0.1, 0.01, 1)]]), "expert 1 for task 1"),
        (lambda: pool_estimates([[None], []]), "from every expert"),
        (lambda: spar_h(action={"Complexity": "Obvious diagnosis"}), "Complexity is 'Obvious diagnosis'"),
        (spar_h, "a diagnosis, an action or both"),
        (lambda: pool_heart([[HeartWorksheet("F", {2: 4})]]), "Condition 2"),
        (lambda: pool_heart([[HeartWorksheet("F")]], table=HeartTable({"F": (1, 0.1, 1)})), "Type F"),
        (lambda: joint_probability([0.1, 0.1], []), "one fewer"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
