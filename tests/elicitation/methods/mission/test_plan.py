import pytest

from elicitation.methods.mission.plan import plan_of
from elicitation.rounds.lifecycle import open_round
from tests.actions import link, text, url
from tests.studies import started, vote_on_workload


@pytest.fixture
def hoist(analyst, manager):
    return started("mission", analyst, manager, 3, template="hoist")


def test_stages_can_be_reordered_added_and_removed(desk, hoist):
    data = {
        "name-plan": "Plan",
        "hep-plan": "1 in 1,000",
        "order-plan": "2",
        "name-new0": "Check",
        "hep-new0": "2%",
        "order-new0": "1",
    }
    desk.post(url("stages:edit", hoist.pk), data)
    hoist.refresh_from_db()
    assert [(stage.name, stage.hep) for stage in plan_of(hoist).stages] == [
        ("Check", 0.02),
        ("Plan", 0.001),
    ]


def test_a_mission_past_the_limits_is_refused_as_it_is_entered(desk, hoist):
    lines = "\n".join(f"Phase {n}" for n in range(198))
    refused = desk.post(url("phases:list", hoist.pk), {"phases": lines})
    assert "That is 201 phases, and the limit is 200. Merge phases" in text(refused)
    assert "Phase 197" in refused.text
    hoist.refresh_from_db()
    assert len(plan_of(hoist).phases) == 3


def workload_form(*rows, source="voted"):
    data = {"name": "Workload", "stages": ["observe"], "source": source}
    for n, (name, multiplier, probability) in enumerate(rows, start=1):
        row = f"level{n}"
        data |= {f"name-{row}": name, f"multiplier-{row}": multiplier, f"probability-{row}": probability}
    return data


def test_a_level_keeps_its_votes_when_it_is_moved_or_renamed(desk, hoist):
    rows = [("Extreme", 5, ""), ("Rather high", 2, ""), ("Nominal", 1, "")]
    desk.post(url("psfs:edit", hoist.pk, "workload"), workload_form(*rows))
    hoist.refresh_from_db()
    keys = {level.name: level.key for level in plan_of(hoist).psfs[-1].levels}
    assert keys == {"Nominal": "level1", "Rather high": "level2", "Extreme": "level3"}


def test_probabilities_typed_beside_a_vote_are_not_ignored_silently(desk, hoist):
    path = url("psfs:edit", hoist.pk, "workload")
    typed = workload_form(("Nominal", 1, 0.5), ("High", 2, 0.3), ("Extreme", 5, 0.2))
    assert "You typed probabilities" in text(desk.post(path, typed))
    unchanged = workload_form(("Nominal", 1, 0.96), ("High", 2, 0), ("Extreme", 5, 0.04))
    assert desk.post(path, unchanged).status_code == 302


@pytest.mark.parametrize(("grades", "said"), [("117", "add up to about 196%"), ("177", "Check your answers")])
def test_an_expert_is_told_only_of_a_total_far_from_100(client, hoist, analyst, grades, said):
    vote_on_workload(hoist)
    open_round(hoist.rounds.get(), analyst)
    votes = {f"q-workload-level{n}": grade for n, grade in enumerate(grades, start=1)}
    page = client.post(
        link(hoist.experts.first(), 1, "workload"), votes | {"action": "continue"}, follow=True
    )
    # "Certain" counts as 0.9625 and "impossible" as 0.0375.
    assert said in text(page)
