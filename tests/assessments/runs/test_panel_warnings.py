"""A result says when its panel is small, largely missing, or has shrunk."""

from assessments.runs.execution import start_run
from elicitation.rounds.lifecycle import close_round, follow_up
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.tree import TOP, NewFactor
from elicitation.studies.weights import set_source
from tests.actions import answer, answer_dispatchers, run_of, text, upload, url
from tests.studies import hold, index, started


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


def test_experts_added_after_closing_were_not_asked(study, round_, experts, analyst):
    answer_dispatchers(round_, experts)
    close_round(round_, analyst)
    add_experts(study, [NewExpert(f"Late {n}") for n in range(5)])
    assert run_of(round_, analyst).finding.warnings == []


def test_a_round_that_was_only_uploaded_asked_nobody(desk, study, experts, analyst):
    rows = (f"{f.name},{n + 1},{n + 2},{n + 1},{n + 3},{n + 1}" for n, f in enumerate(study.factors.all()))
    upload(desk, url("rounds:upload", study.pk, 1), "\n".join(["Factor,A1,A2,A3,A4,A5", *rows]))
    run = run_of(study.rounds.get(), analyst)
    assert (len(run.snapshot["experts"]), run.finding.warnings) == (5, [])


def test_a_methods_own_warning_comes_before_the_panels(analyst, manager):
    study = started("fuzzy", analyst, manager, 2, template="coal-miner")
    assign(study, study.experts.all(), add_subjects(study, [NewSubject("W")]))
    own, *_, last = run_of(hold(study, "grades", analyst, lambda *_: 1), analyst).finding.warnings
    assert "expert" not in own
    assert last.startswith("This rests on only 2 experts")


def test_vote_counts_do_not_switch_off_the_warning_of_a_small_panel(analyst, manager):
    study = started("fuzzy", analyst, manager, 1)
    add_factors(study, [NewFactor(name, weight=1, key=name) for name in "ab"])
    set_source(study, [TOP], typed=True)
    rated, counted = add_subjects(study, [NewSubject("W"), NewSubject("V")])
    assign(study, study.experts.all(), [rated])
    study.refresh_from_db()
    round_ = hold(study, "grades", analyst, lambda *_: 1)
    assert "rests on 1 expert" in " ".join(run_of(round_, analyst).finding.warnings)
    round_.tallies.create(subject=counted, source="paper", counts={key: [5, 5, 0, 0, 0] for key in "ab"})
    assert "rests on 1 expert" in " ".join(run_of(round_, analyst).finding.warnings)
    round_.responses.all().delete()
    assert "rests on" not in " ".join(run_of(round_, analyst).finding.warnings)
    round_.tallies.update(counts={key: [1, 2, 0, 0, 0] for key in "ab"})
    assert "rests on only 3 experts" in " ".join(run_of(round_, analyst).finding.warnings)
