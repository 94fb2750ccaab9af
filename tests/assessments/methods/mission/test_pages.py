import pytest

from assessments.runs.execution import is_stale, start_run
from assessments.runs.publishing import publish
from elicitation.answering.responses import Skip
from elicitation.methods.mission.plan import gaps, plan_of
from elicitation.rules.refusals import Refusal
from tests.actions import run_of, text, url
from tests.studies import hold, started, vote_on_workload

ANSWERS = {"same_crew": "False", "close_in_time": "False", "same_place": "True", "added_cues": "False"}


@pytest.fixture
def hoist(analyst, manager):
    return started("mission", analyst, manager, 3, template="hoist")


def solve(study, analyst):
    study.refresh_from_db()
    run = start_run(study, "probabilities", None, analyst)
    run.refresh_from_db()
    return run


def test_the_template_is_the_reconstruction_and_needs_no_round(desk, hoist):
    page = text(
        desk.post(
            url("runs:list", hoist.pk),
            {
                "kind": "probabilities",
                "expert_weights": "equal",
                "adjustment": "always",
                "reduction": "centroid",
            },
            follow=True,
        )
    )
    for words in (
        "reliability is 0.8514",
        "without dependence 0.7894",
        "No interval",
        "Lift explosives 0.111 about 1 in 9 0.9785 0.9508 0.9201 0.8886",
    ):
        assert words in page


def test_a_manager_diagnoses_and_tries_what_ifs_without_changing_the_run(as_, manager, hoist, analyst):
    publish(run := solve(hoist, analyst), analyst)
    office, before = as_(manager), run.result
    diagnosis = url("runs:diagnosis", hoist.pk, 1)
    assert "Interface: Poor (Lift explosives) +151% 0.0400 0.100" in text(
        office.get(diagnosis, {"failed": "f2-3"})
    )
    assert "cannot all have happened" in text(office.get(diagnosis, {"failed": "f0-0", "known": "s0-3"}))
    assert "contradict each other" in text(office.get(diagnosis, {"known": ["l0-0-1", "l0-0-3"]}))
    nominal = [f"all-{psf}-{level}" for psf, level in enumerate([1, 1, 1, 1, 1, 0])]
    # With every PSF nominal, the first four stages succeed with 0.99 and the later eight with 0.995.
    expected = f"would be {0.99**4 * 0.995**8:.4f} in place of 0.8514"
    assert expected in text(
        office.get(url("runs:what_if", hoist.pk, 1), {"set": [*nominal, "9-9-9", "junk"]})
    )
    run.refresh_from_db()
    assert run.result == before


def test_a_nodes_table_can_be_narrowed_to_the_papers_example(desk, hoist, analyst):
    solve(hoist, analyst)
    levels = {f"psf_2_{n}": "Poor" if n == 3 else "Nominal" for n in range(1, 7)}
    page = text(desk.get(url("runs:node", hoist.pk, 1, "stage_2_1"), levels))
    assert "0.546 0.454 Nominal Nominal Poor Nominal Nominal Nominal Fails" in page
    assert page.endswith("0.0459 0.954 Nominal Nominal Poor Nominal Nominal Nominal Succeeds")


def test_an_override_needs_a_reason_and_the_result_shows_it(desk, hoist, analyst):
    path = url("phases:dependence", hoist.pk, "materials")
    assert "Your answers propose “Low”" in text(desk.post(path, ANSWERS | {"override": "zero"}))
    before = solve(hoist, analyst)
    desk.post(path, ANSWERS | {"override": "zero", "reason": "A week lies between them"})
    run = solve(hoist, analyst)
    assert is_stale(before)
    assert run.result["mission_reliability"][1] == pytest.approx(0.854129743)
    assert "A week lies between them no no yes no Low Zero" in text(desk.get(run.get_absolute_url()))


def test_reordering_phases_asks_for_their_dependence_again(desk, hoist, analyst):
    desk.post(url("phases:move", hoist.pk, "explosives"), {"direction": "up"})
    with pytest.raises(Refusal, match="Say how “Lift explosives” depends on “Lift people”"):
        solve(hoist, analyst)
    desk.post(url("phases:move", hoist.pk, "explosives"), {"direction": "down"})
    hoist.refresh_from_db()
    assert list(gaps(plan_of(hoist))) == []


def test_a_phase_can_have_its_own_prior(desk, hoist, analyst):
    path = url("phases:prior", hoist.pk, "people", "workload")
    assert "add up to 0.9, not 1" in text(
        desk.post(path, {"source": "typed", "level1": "0.5", "level3": "40%"})
    )
    desk.post(path, {"source": "typed", "level1": "0.5", "level3": "1 in 2"})
    assert "Workload during “Lift people” Typed in Nominal 0.500" in text(
        desk.get(solve(hoist, analyst).get_absolute_url())
    )


def test_exact_votes_that_are_all_alike_give_no_interval_and_say_so(desk, hoist, analyst):
    vote_on_workload(hoist)
    with pytest.raises(Refusal, match="has not voted yet"):
        solve(hoist, analyst)
    exact = [{"triangle": [p, p, p], "typed": [str(p)] * 3} for p in (0.96, 0, 0.04)]
    round_ = hold(hoist, "probabilities", analyst, lambda expert, place, _: exact[place])
    run = run_of(round_, analyst)
    assert (run.result["mission_reliability"][-1], run.result["interval"]) == (
        pytest.approx(0.851379335),
        None,
    )
    assert "No interval: all gave the same exact numbers" in text(desk.get(run.get_absolute_url()))
    assert "0.8514, or 0.78" in run.finding.sentence


def test_one_vote_for_the_lowest_grade_is_warned_of_with_what_zero_would_give(hoist, analyst):
    vote_on_workload(hoist)
    round_ = hold(hoist, "probabilities", analyst, lambda e, place, _: [1, 5, 5 + (e == 1)][place])
    run = run_of(round_, analyst)
    assert run.result["failure_if_zero"] < run.result["mission_failure"][-1]
    assert (
        "counts as 0.0375, in Workload. If they meant zero, reliability would be" in run.finding.warnings[0]
    )


def test_an_error_factor_typed_for_a_stage_brings_an_interval(desk, hoist, analyst):
    cells = {
        f"{part}-{stage.key}": value
        for at, stage in enumerate(plan_of(hoist).stages)
        for part, value in (
            ("name", stage.name),
            ("hep", stage.hep),
            ("error", "" if at else 3),
            ("order", at),
        )
    }
    assert "The stages are saved." in text(desk.post(url("stages:edit", hoist.pk), cells, follow=True))
    hoist.refresh_from_db()
    low, high = (run := solve(hoist, analyst)).result["interval"][-1]
    assert low < run.result["mission_failure"][-1] < high
    assert "Understand, Plan and Execute, for want of an error factor" in text(
        desk.get(run.get_absolute_url())
    )


def test_a_level_that_nobody_voted_on_fails_the_run_by_name(hoist, analyst):
    vote_on_workload(hoist)
    round_ = hold(hoist, "probabilities", analyst, lambda expert, place, _: [0, Skip.SKIP, 6][place])
    assert "No data for Workload: High" in run_of(round_, analyst).error


def test_complete_dependence_is_said_to_add_no_risk(desk, hoist, analyst):
    answers = dict.fromkeys(ANSWERS, "True")
    page = desk.post(url("phases:dependence", hoist.pk, "explosives"), answers, follow=True)
    assert "it adds no risk" in text(page)
    run = solve(hoist, analyst)
    assert run.result["mission_reliability"][2] == pytest.approx(run.result["mission_reliability"][1])
    assert any("add no risk, whatever their conditions: Lift explosives" in w for w in run.finding.warnings)
