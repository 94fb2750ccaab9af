"""Random missions, and pyAgrum's view of them, built cell by cell from the formulas."""

import itertools
import math

import pyagrum
from hypothesis import strategies as st

from hra_core import Level, Mission, Phase, Psf

ALPHAS = {"complete": 0, "high": 1, "moderate": 6, "low": 19}


@st.composite
def priors(draw, size):
    weights = draw(st.lists(st.integers(0, 20), min_size=size, max_size=size).filter(any))
    return [weight / sum(weights) for weight in weights]


@st.composite
def missions(draw):
    stages = [f"S{n}" for n in range(draw(st.integers(1, 4)))]
    factors = []
    for number in range(draw(st.integers(0, 4))):
        multipliers = draw(st.lists(st.sampled_from([0.1, 0.5, 1, 2, 5, 10, 50]), min_size=2, max_size=3))
        levels = [
            Level(f"L{n}", *pair)
            for n, pair in enumerate(zip(multipliers, draw(priors(len(multipliers))), strict=True))
        ]
        factors.append(
            Psf(f"F{number}", levels, draw(st.none() | st.lists(st.sampled_from(stages), unique=True)))
        )
    phases = [
        Phase(
            f"P{number}",
            draw(st.sampled_from(["zero", *ALPHAS])),
            {psf.name: draw(priors(len(psf.levels))) for psf in factors if draw(st.booleans())},
        )
        for number in range(draw(st.integers(1, 4)))
    ]
    heps = [draw(st.sampled_from([0.0001, 0.001, 0.01, 0.1, 0.4])) for _ in stages]
    return Mission(stages, heps, factors, phases, draw(st.sampled_from(["always", "spar-h"])))


def by_pyagrum(mission):
    """Nodes are named "P0 F1", "P0 S2" and "P0 mission". State 0 of the last two kinds is failure."""
    network = pyagrum.BayesNet()

    def add(name, size, parents, row):
        network.add(pyagrum.RangeVariable(name, "", 0, size - 1))
        for parent in parents:
            network.addArc(parent, name)
        for states in itertools.product(*(range(network.variable(p).domainSize()) for p in parents)):
            given = dict(zip(parents, states, strict=True))
            network.cpt(name)[given] = row(given)

    for at, phase in enumerate(mission.phases):
        here, before = phase.name, mission.phases[at - 1].name if at else None
        for psf in mission.factors:
            prior = phase.probabilities.get(psf.name, [level.probability for level in psf.levels])
            add(f"{here} {psf.name}", len(prior), [], lambda _, prior=prior: prior)
        for place, stage in enumerate(mission.stages):
            acting = {
                f"{here} {psf.name}": psf
                for psf in mission.factors
                if psf.stages is None or stage in psf.stages
            }
            earlier = f"{here} {mission.stages[place - 1]}" if place else None
            same = before and f"{before} {stage}"
            parents = [*acting, *filter(None, [earlier, same])]
            add(f"{here} {stage}", 2, parents, stage_rule(mission, phase, place, acting, earlier, same))
        parents = [f"{here} {mission.stages[-1]}", *([f"{before} mission"] if before else [])]
        add(f"{here} mission", 2, parents, lambda given: [0, 1] if all(given.values()) else [1, 0])
    return network


def stage_rule(mission, phase, place, acting, earlier, same):
    def row(given):
        multipliers = [psf.levels[given[name]].multiplier for name, psf in acting.items()]
        nominal, product = mission.nominal_hep[place], math.prod(multipliers)
        fails = nominal * product / (nominal * (product - 1) + 1)
        if mission.adjustment == "spar-h" and sum(multiplier > 1 for multiplier in multipliers) < 3:
            fails = min(1, nominal * product)
        if same and phase.dependence != "zero":
            alpha = ALPHAS[phase.dependence]
            fails = (1 + alpha * fails) / (alpha + 1) if given[same] == 0 else alpha * fails / (alpha + 1)
        if earlier and given[earlier] == 0:
            fails = 1
        return [fails, 1 - fails]

    return row
