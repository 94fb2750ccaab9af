"""The core against peer libraries, after checking that they agree."""

from collections.abc import Iterator
from typing import Any

import ahpy
import numpy as np
import pyagrum
from django.conf import settings
from scipy import stats

from benchmarks.timing import Row, faster, timed
from elicitation.methods.mission.mission_reader import read_mission
from hra_core import AhpOptions
from hra_core.ahp import as_logs, consistency_ratio
from hra_core.concordance import concordance, rank_marks
from hra_core.network import Network
from hra_core.priorities import priorities
from tests.missions import by_pyagrum
from tests.papers import EXAMPLES

DRAWS = 10_000


def rows() -> Iterator[Row]:
    if not settings.configured:
        settings.configure(USE_I18N=False)
    rng = np.random.default_rng(1)
    yield from (_hoist(rng), _matrices(rng), _permutations(rng))


def _hoist(rng: np.random.Generator) -> Row:
    """Every prior of every phase is drawn on its own, which is the most work."""
    mission = read_mission((EXAMPLES / "hoist.toml").read_bytes()).mission
    names = {
        (at, n): f"{phase.name} {psf.name}"
        for at, phase in enumerate(mission.phases)
        for n, psf in enumerate(mission.factors)
    }
    drawn = {place: rng.dirichlet([50, 2], DRAWS) for place in names}
    network, last = by_pyagrum(mission), f"{mission.phases[-1].name} mission"

    def re_solve() -> Iterator[float]:
        for draw in range(DRAWS):
            for place, name in names.items():
                network.cpt(name).fillWith(drawn[place][draw].tolist())
            inference = pyagrum.LazyPropagation(network)
            inference.addTarget(last)
            yield inference.posterior(last)[0]

    own, found = timed(lambda: Network(mission).solve(drawn).mission_failure[:, -1], 9)
    theirs, expected = timed(lambda: list(re_solve()), 1)
    np.testing.assert_allclose(found, expected, atol=1e-9)
    return faster("Hoist mission, 10,000 draws", own, "pyAgrum", theirs, 150)


def _matrices(rng: np.random.Generator) -> Row:
    upper = np.triu_indices(9, 1)
    matrices = np.full((1000, 9, 9), np.nan)
    matrices[:, *upper] = rng.integers(1, 10, (1000, 36)) ** rng.choice([-1.0, 1.0], (1000, 36))
    judgments = [{(str(a), str(b)): matrix[a, b] for a, b in zip(*upper, strict=True)} for matrix in matrices]

    def solve() -> Any:
        solved = priorities(as_logs(matrices))
        return np.column_stack([solved.eigenvector, consistency_ratio(solved, AhpOptions())])

    own, found = timed(solve, 9)
    theirs, peers = timed(
        lambda: [ahpy.Compare("peer", pairs, precision=6, random_index="saaty") for pairs in judgments], 3
    )
    np.testing.assert_allclose(
        found, [[*(p.local_weights[str(n)] for n in range(9)), p.consistency_ratio] for p in peers], atol=1e-5
    )
    return faster("Weights and CR of 1,000 9×9 matrices", own, "AHPy", theirs, 30)


def _permutations(rng: np.random.Generator) -> Row:
    marks = rng.integers(1, 11, (20, 30)).astype(float)

    def spread(*columns: Any, axis: int) -> Any:
        return ((sum(columns) - 30 * 21 / 2) ** 2).sum(axis=axis)

    own, found = timed(lambda: concordance(rank_marks(marks), min_w=0.5, alpha=0.05, draws=9_999, seed=1), 5)
    options = {
        "permutation_type": "pairings",
        "vectorized": True,
        "n_resamples": 9_999,
        "alternative": "greater",
    }
    theirs, peer = timed(
        lambda: stats.permutation_test(stats.rankdata(marks, axis=0).T, spread, **options), 3
    )
    # Two estimates of p from 9,999 draws differ by less than this in all but one run in a million.
    np.testing.assert_allclose(
        [found.s or 0, found.p_permutation or 0], [peer.statistic, peer.pvalue], atol=0.035
    )
    return faster("W with 9,999 permutations, 20 factors × 30 experts", own, "SciPy, vectorised", theirs, 2)
