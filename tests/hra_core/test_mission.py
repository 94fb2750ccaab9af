import itertools
from xml.etree import ElementTree

import numpy as np
import pyagrum
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.methods.mission.xdsl import to_xdsl
from hra_core import Evidence, InputError, Level, Mission, Phase, Psf, diagnose, solve_mission
from hra_core.mission import proposed_dependence
from hra_core.network import Network
from hra_core.nodes import Node
from tests.missions import by_pyagrum, missions

WORKLOAD = Psf("Workload", [Level("Nominal", 1, 0.9), Level("High", 10, 0.1)])


def close(expected):
    return pytest.approx(expected, abs=1e-9, rel=0)


@given(missions())
def test_marginals_agree_with_pyagrum(mission):
    network = by_pyagrum(mission)
    peer, result = pyagrum.LazyPropagation(network), solve_mission(mission)
    for at, phase in enumerate(mission.phases):
        assert [result.mission_failure[at], result.mission_reliability[at]] == close(
            peer.posterior(f"{phase.name} mission").tolist()
        )
        for place, stage in enumerate(mission.stages):
            ours = [result.stage_failure[at, place], result.stage_reliability[at, place]]
            assert ours == close(peer.posterior(f"{phase.name} {stage}").tolist())


@settings(max_examples=120)
@given(missions(), st.data())
def test_posteriors_under_any_evidence_agree_with_pyagrum(mission, data):
    phases = [phase.name for phase in mission.phases]
    stages, psfs = (
        list(itertools.product(phases, mission.stages)),
        [(p, f.name) for p in phases for f in mission.factors],
    )
    failed = data.draw(st.dictionaries(st.sampled_from(stages), st.booleans(), max_size=3))
    seen = data.draw(st.dictionaries(st.sampled_from(psfs), st.integers(0, 1), max_size=2)) if psfs else {}
    whole = data.draw(st.sampled_from([None, True, False]))
    evidence = Evidence(failed=failed, levels={at: f"L{n}" for at, n in seen.items()}, mission_failed=whole)
    hard = {" ".join(at): int(not fails) for at, fails in failed.items()} | {
        " ".join(at): n for at, n in seen.items()
    }
    network = by_pyagrum(mission)
    peer = pyagrum.ShaferShenoyInference(network)
    peer.setEvidence(hard | ({} if whole is None else {f"{phases[-1]} mission": int(not whole)}))
    try:
        probability = peer.evidenceProbability()
    except pyagrum.IncompatibleEvidence:
        probability = 0
    if probability == 0:
        with pytest.raises(InputError, match="cannot all have happened"):
            diagnose(mission, evidence)
        return
    result = diagnose(mission, evidence)
    assert result.probability == close(probability)
    for at, phase in enumerate(phases):
        assert result.stage_failure[at] == close(
            [peer.posterior(f"{phase} {stage}")[0] for stage in mission.stages]
        )
        for psf, ours in zip(mission.factors, result.posterior[at], strict=True):
            assert ours == close(peer.posterior(f"{phase} {psf.name}").tolist())


@given(missions())
def test_pyagrum_loads_the_xdsl_and_finds_the_same_marginals(tmp_path_factory, mission):
    path = tmp_path_factory.getbasetemp() / "mission.xdsl"
    path.write_bytes(to_xdsl(mission, "Fördern <&>", "pyagrum"))
    network = pyagrum.loadBN(str(path))
    peer, result = pyagrum.LazyPropagation(network), solve_mission(mission)
    for at in range(len(mission.phases)):
        assert peer.posterior(f"P{at}: Mission so far")[0] == close(result.mission_failure[at])
        loaded = [peer.posterior(f"P{at}: {stage}")[0] for stage in mission.stages]
        assert loaded == close(result.stage_failure[at].tolist())


@given(missions().filter(lambda mission: mission.factors))
def test_draws_and_best_levels_equal_solving_the_changed_mission(mission):
    psf, network, phases = mission.factors[0], Network(mission), [phase.name for phase in mission.phases]
    certain = np.eye(len(psf.levels))
    drawn = network.solve({(at, 0): certain for at in range(len(phases))})
    for place, level in enumerate(psf.levels):
        changed = solve_mission(mission.with_levels({(phase, psf.name): level.name for phase in phases}))
        assert drawn.stage_failure[place] == close(changed.stage_failure)
        assert drawn.mission_failure[place] == close(changed.mission_failure)
    assert network.failure_if_best()[0] == close(drawn.mission_failure[:, -1].min())


def test_in_the_xdsl_for_genie_the_last_parent_changes_fastest():
    mission = Mission(["Observe"], [0.01], [WORKLOAD], [Phase("One"), Phase("Two", "high")])
    table = ElementTree.fromstring(to_xdsl(mission, "Hoist", "genie")).find(".//cpt[@id='stage_2_1']")
    assert table.findtext("parents") == "psf_2_1 stage_1_1"
    fails = [float(number) for number in table.findtext("probabilities").split()[::2]]
    assert fails == pytest.approx([1.01 / 2, 0.01 / 2, (1 + 0.1 / 1.09) / 2, 0.1 / 1.09 / 2], rel=1e-14)


def test_the_papers_worked_table():
    mission = Mission(["Observe"], [0.01], [WORKLOAD], [Phase("One"), Phase("Two", "high")])
    assert Node(mission, 0, "stage").table()[1, 0] == pytest.approx(0.0917, abs=5e-5)
    after_failure, after_success = Node(mission, 1, "stage").table()[2:]
    assert (after_failure[0], after_success[1]) == pytest.approx((0.5459, 0.9541), abs=5e-5)


def test_a_tiny_probability_keeps_its_digits():
    result = solve_mission(Mission(["Act"], [1e-20], [], [Phase("One"), Phase("Two")]))
    assert result.mission_failure[-1] == pytest.approx(2e-20, rel=1e-12, abs=0)


def test_a_long_run_of_unlikely_evidence_does_not_underflow():
    mission = Mission(["Act"], [1e-4], [WORKLOAD], [Phase(str(n)) for n in range(200)])
    result = diagnose(mission, Evidence(failed={(phase.name, "Act"): True for phase in mission.phases}))
    high = 0.1 * 1e-3 / 1.0009
    assert result.posterior[0][0][1] == pytest.approx(high / (high + 0.9e-4))


def test_the_dependence_tree():
    answers = itertools.product([True, False], [True, False], [True, False], [False, True])
    found = [
        proposed_dependence(same_crew=a, close_in_time=b, same_place=c, added_cues=d)
        for a, b, c, d in answers
    ]
    same_crew = ["complete", "complete", "high", "high", "high", "moderate", "moderate", "low"]
    assert found == [*same_crew, *["moderate"] * 4, *["low"] * 4]


def test_probabilities_that_add_up_only_on_paper_are_accepted():
    psf = Psf("F", [Level(str(n), 1, p) for n, p in enumerate([0.04, 0.04, 0.82, 0.10])])
    assert solve_mission(Mission(["Act"], [0.01], [psf], [Phase("One")])).mission_failure[0] == pytest.approx(
        0.01
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"phases": [Phase(str(n)) for n in range(201)]}, "split the mission"),
        ({"stages": list("abcdefghijk")}, "limit is 10"),
        ({"factors": [Psf(str(n), WORKLOAD.levels) for n in range(16)]}, "65,536 combinations"),
        ({"phases": [Phase("One", probabilities={"Workload": [0.5, 0.4]})]}, "add up to 0.9"),
        ({"phases": [Phase("One", "strong")]}, "must be one of zero"),
        ({"nominal_hep": [float("nan")]}, "from 0 to 1"),
    ],
)
def test_an_unusable_mission_is_refused_with_advice(change, words):
    with pytest.raises(InputError, match=words):
        Mission(
            **{"stages": ["Act"], "nominal_hep": [0.01], "factors": [WORKLOAD], "phases": [Phase("One")]}
            | change
        )
