"""One trial of each claim, through the functions that the pages use. It gives the share that came true."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from benchmarks.claims import changes
from benchmarks.claims.panels import RATERS, Setting, Simulator
from hra_core import (
    GradeScale,
    Level,
    Mission,
    Phase,
    Psf,
    analyze_pairs,
    compare_raters,
    marks_firmness,
    pairs_firmness,
)
from hra_core.arrays import Floats
from hra_core.grading import band
from hra_core.intervals import drawable
from hra_core.mission_doubt import MissionDoubt, VotedPrior
from hra_core.network import Network
from hra_core.raters import least_drop
from hra_core.robustness import try_panels
from hra_core.triangles import draw_probabilities, pooled_triangles
from hra_core.workplace import rate_workplace

WORKERS, EVERYONE = 40, 20_000
SCALE = GradeScale()


def covered(intervals: Floats, truth: Floats) -> float:
    """Among the intervals that a page would draw."""
    hits = [ends[0] <= true <= ends[1] for ends, true in zip(drawable(intervals), truth, strict=True) if ends]
    return float(np.mean(hits)) if hits else np.nan


def marks_interval(panel: Simulator) -> float:
    true = panel.rng.uniform(3, 8, panel.rng.integers(4, 9))
    found = marks_firmness(panel.marks(true), expert_weights=panel.voices())
    return covered(found.intervals, true / true.sum())


def pairs_interval(panel: Simulator) -> float:
    true = panel.rng.uniform(1, 5, panel.rng.integers(3, 6))
    found = pairs_firmness(panel.pairs(true), expert_weights=panel.voices())
    return covered(found.intervals, true / true.sum())


def marks_leader(panel: Simulator, gap: float) -> float:
    true = np.r_[6 + gap, 6, panel.rng.uniform(2, 4, 3)] + panel.rng.random() * 2 / (1 + gap)
    leader = marks_firmness(panel.marks(true), expert_weights=panel.voices()).leader
    return float(leader == 0 if gap else leader is not None)


def pairs_leader(panel: Simulator, times: float) -> float:
    true = np.r_[3 * times, 3, panel.rng.uniform(1, 1.5, 2)]
    leader = pairs_firmness(panel.pairs(true), expert_weights=panel.voices()).leader
    return float(leader == 0 if times > 1 else leader is not None)


def random_panel(panel: Simulator) -> float:
    result = analyze_pairs(panel.random_pairs(int(panel.rng.integers(4, 7))), expert_weights=panel.voices())
    return float(result.acceptable and result.agreement.satisfactory)


def random_short_form(panel: Simulator, items: int) -> float:
    return float(analyze_pairs(panel.random_short_form(items)).acceptable)


def score_interval(panel: Simulator, *, in_teams: bool = False) -> float:
    true = panel.rng.uniform(55, 90, WORKERS)
    scores = panel.ratings(true, panel.leniency(), in_teams=in_teams)
    return covered(compare_raters(scores, expert_weights=panel.voices(RATERS)).intervals, true)


def wrong_grade(panel: Simulator, *, adjusted: bool) -> float:
    true = panel.rng.uniform(55, 90, WORKERS)
    found = compare_raters(panel.ratings(true, panel.leniency()), expert_weights=panel.voices(RATERS))
    wrong = band(found.adjusted if adjusted else found.means, SCALE.floors) != band(true, SCALE.floors)
    return float(wrong[found.circles >= 0].mean())


def dropped(panel: Simulator, fall: float) -> float:
    """The first tenth of the workers fall by this much, and each round draws their raters anew."""
    true, leniency, voices = panel.rng.uniform(65, 90, WORKERS), panel.leniency(), panel.voices(RATERS)
    watched = WORKERS // 10 if fall else WORKERS
    before, after = (
        compare_raters(panel.ratings(scores, leniency), expert_weights=voices)
        for scores in (true, true - fall * (np.arange(WORKERS) < watched))
    )
    limits = list(map(partial(least_drop, SCALE.scores[0] - SCALE.scores[-1]), before.errors, after.errors))
    return float((before.adjusted - after.adjusted >= limits)[:watched].mean())


def _voted(
    panel: Simulator, psf: int, phases: int, on_the_scale: bool, is_vague: bool = False
) -> tuple[VotedPrior, Floats]:
    """The truth is the prior that all such experts together would vote, or is drawn from their triangles."""
    centre = panel.rng.dirichlet([6, 3, 2])
    everyone = replace(panel, setting=replace(panel.setting, has_blanks=False))
    all_votes = VotedPrior(everyone.votes(centre, on_the_scale=on_the_scale, experts=EVERYONE), psf, ())
    voted = VotedPrior(panel.votes(centre, on_the_scale=on_the_scale), psf, range(phases))
    if is_vague:
        pooled = pooled_triangles(all_votes.votes, np.ones((1, EVERYONE)))[0]
        return voted, draw_probabilities(pooled, 1, panel.rng)[0]
    return voted, all_votes.priors(np.ones((1, EVERYONE)), "mean-area")[0]


def prior_interval(panel: Simulator, *, on_the_scale: bool) -> float:
    voted, true = _voted(panel, 0, 1, on_the_scale)
    trial = try_panels(
        partial(voted.priors, reduction="mean-area"), panel.voices(), seed=0, answered=voted.answered
    )
    return covered(trial.intervals(), true)


def mission_interval(
    panel: Simulator, *, on_the_scale: bool, of_the_estimate: bool = False, is_vague: bool = False
) -> float:
    count, voices = 10 if of_the_estimate else int(panel.rng.integers(1, 5)), panel.voices()
    voted, true = zip(*(_voted(panel, psf, count, on_the_scale, is_vague) for psf in range(2)), strict=True)

    def network(priors: tuple[Floats, ...]) -> Network:
        psfs = [
            Psf(
                f"PSF {at}", [Level(str(times), times, p) for times, p in zip((1, 3, 10), prior, strict=True)]
            )
            for at, prior in enumerate(priors)
        ]
        phases = [Phase(str(at), "low") for at in range(count)]
        return Network(Mission(["Decide", "Act"], [0.002, 0.001], psfs, phases))

    estimated = network(tuple(own.priors(voices[None], "mean-area")[0] for own in voted))
    intervals = MissionDoubt(estimated, voted, voices).intervals()
    assert intervals is not None
    return covered(
        intervals[-1:], (estimated if of_the_estimate else network(true)).solve().mission_failure[-1:]
    )


def workplace_interval(panel: Simulator) -> float:
    true, m = panel.rng.uniform(4, 7, 8), panel.setting.experts
    marks = panel.with_blanks(np.clip((true + 0.7 * panel.noise(m, 1) + panel.noise(m, 8)).round(), 0, 10))
    trial = try_panels(partial(rate_workplace, marks), panel.voices(), seed=0)
    return covered(trial.intervals((0, 10))[-1:], rate_workplace(true[None], np.ones((1, 1)))[0, -1:])


def _varied(*sizes: int, usual: int = 5) -> list[Setting]:
    return [
        *map(Setting, sizes),
        Setting(usual, "skewed"),
        Setting(usual, "heavy-tailed"),
        Setting(usual, is_weighted=True),
        Setting(usual, has_blanks=True),
    ]


@dataclass(frozen=True)
class Claim:
    """`target` has the least and the most that the rate should be. A claim without one is only reported."""

    name: str
    trial: Callable[[Simulator], float]
    settings: list[Setting]
    target: tuple[float, float] | None = None

    def rate(self, setting: Setting, trials: int, seed: int = 0) -> tuple[float, float]:
        """With its standard error, over whole trials because one panel's figures go together."""
        shares = np.array(
            [self.trial(Simulator(setting, np.random.default_rng([seed, at]))) for at in range(trials)]
        )
        shares = shares[~np.isnan(shares)]
        return float(shares.mean()), float(shares.std(ddof=1) / np.sqrt(len(shares)))


PANELS, RATED, COVERS = _varied(3, 5, 10, 20), _varied(2, 3, 5, 10, usual=3), (0.92, 0.99)
CLAIMS = [
    Claim("Interval covers: weights from marks", marks_interval, PANELS, COVERS),
    Claim("Interval covers: AHP weights", pairs_interval, PANELS, COVERS),
    Claim(
        "Interval covers: a prior, from own numbers",
        partial(prior_interval, on_the_scale=False),
        PANELS,
        COVERS,
    ),
    Claim(
        "Interval covers: a prior, from the seven grades",
        partial(prior_interval, on_the_scale=True),
        PANELS,
        COVERS,
    ),
    Claim(
        "Interval covers: a mission, from own numbers",
        partial(mission_interval, on_the_scale=False),
        PANELS,
        COVERS,
    ),
    Claim(
        "Interval covers: a mission, from the seven grades",
        partial(mission_interval, on_the_scale=True),
        PANELS,
        COVERS,
    ),
    Claim(
        "Interval covers: a mission as uncertain as the seven grades say",
        partial(mission_interval, on_the_scale=True, is_vague=True),
        PANELS,
        COVERS,
    ),
    Claim(
        "A mission of ten phases lies in its own interval",
        partial(mission_interval, on_the_scale=True, of_the_estimate=True),
        PANELS,
        (1, 1),
    ),
    Claim("Interval covers: a workplace's rating", workplace_interval, PANELS, COVERS),
    Claim("A leader is named of two equals: marks", partial(marks_leader, gap=0), PANELS, (0, 0.09)),
    Claim("A leader is named of two equals: AHP", partial(pairs_leader, times=1), PANELS, (0, 0.09)),
    Claim("A lead of three marks is found", partial(marks_leader, gap=3), PANELS, (0.8, 1)),
    Claim("A leader of twice the weight is found: AHP", partial(pairs_leader, times=2), PANELS, (0.8, 1)),
    Claim("A random AHP panel passes as sound", random_panel, [*PANELS[:4], *PANELS[6:]], (0, 0.06)),
    *(
        Claim(
            f"A random short form of {n} items passes",
            partial(random_short_form, items=n),
            [Setting(1)],
            (0, 0.03),
        )
        for n in (5, 9, 15)
    ),
    Claim("Interval covers: a worker's score", score_interval, RATED, COVERS),
    Claim(
        "Interval covers: a score, when all have the same raters",
        partial(score_interval, in_teams=True),
        RATED,
        COVERS,
    ),
    Claim("An unchanged worker has dropped", partial(dropped, fall=0), RATED, (0, 0.05)),
    Claim("A fall of 15 points is flagged", partial(dropped, fall=15), RATED),
    Claim("Wrong grade, on the plain score", partial(wrong_grade, adjusted=False), RATED),
    Claim("Wrong grade, on the adjusted score", partial(wrong_grade, adjusted=True), RATED),
    *(
        Claim(f"An action's unchanged figure has moved: {name}", trial, PANELS, (0, 0.06))
        for name, trial in {
            "a team, new raters": partial(changes.rated, workers=12),
            "a team, the same raters": partial(changes.rated, workers=12, same_raters=True),
            "one worker on one factor": partial(changes.rated, workers=1, step=15),
            "measured values": changes.measured,
            "a task, new experts": changes.pooled,
            "a task, the same experts": partial(changes.pooled, same_experts=True),
        }.items()
    ),
    Claim(
        "An action's rise of 5 points is found: a team, the same raters",
        partial(changes.rated, workers=12, rise=5, same_raters=True),
        PANELS,
    ),
    Claim(
        "An action's fall to a fifth is found: a task, the same experts",
        partial(changes.pooled, times=0.2, same_experts=True),
        PANELS,
    ),
]
