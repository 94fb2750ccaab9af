"""A result says when its panel is small, largely missing, or has shrunk."""

from assessments.runs.execution import start_run
from elicitation.rounds.lifecycle import follow_up
from tests.actions import answer, run_of, text, url
from tests.studies import index


def test_a_whole_panel_of_seven_brings_no_warning(run):
    assert run.finding.warnings == []


def test_dropouts_from_a_follow_up_are_named(desk, run, round_, experts, analyst):
    second = follow_up(round_, analyst)
    for expert in experts[2:6]:
        answer(second, expert, [9, 7, 5, 3])
    page = text(desk.get(run_of(second, analyst).get_absolute_url()))
    assert "This rests on only 4 experts" in page
    assert "Only 4 of the 7 experts asked had submitted." in page
    assert "Ana Ilić, Ben Müller and Gus Moreno answered the round before but not this one." in page


def test_one_expert_gets_no_column_of_empty_intervals(desk, round_, experts, analyst):
    answer(round_, experts[0], [9, 7, 5, 3])
    page = text(desk.get(run_of(round_, analyst).get_absolute_url()))
    assert "These figures have no intervals" in page
    assert "95%" not in page


def test_typed_weights_credit_no_round_and_old_scores_are_marked(desk, as_, analyst, manager):
    study = index(analyst, manager).study
    study.set_up(criterion_weights=[4, 2, 2, 1, 1])
    assert desk.get(url("runs:list", study.pk)).text.count("Answers to analyse") == 1
    run = start_run(study, "comparisons", study.rounds.get(kind="comparisons"), analyst)
    desk.post(url("runs:publish", study.pk, run.number))
    page = text(as_(manager).get(url("dashboard:study", study.pk)))
    assert run.round is None
    assert "Response time weighs most (40%)" in page
    assert "3 scores below are from an earlier analysis" in page
