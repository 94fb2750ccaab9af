import re

import pytest

from assessments.models import Abridgement, Assessment
from assessments.presenting.visibility import MANAGER
from assessments.runs.analysis import _contents
from assessments.runs.execution import is_stale
from assessments.runs.publishing import publish, withdraw
from assessments.scoring.people import people_in
from elicitation.answering.responses import Skip
from elicitation.methods.fuzzy.scale import set_scale
from elicitation.rounds.lifecycle import close_round, draft_round
from elicitation.rules.refusals import Refusal
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign, unassign
from elicitation.studies.tree import NewFactor
from elicitation.studies.weights import type_weights
from hra_core import GradeScale
from tests.actions import run_of, text, url
from tests.studies import fuzzy, hold, published, started


@pytest.fixture
def crew(analyst, manager):
    """Two experts rate three workers on Skill (weight 3) and Rest (weight 1)."""
    study = started("fuzzy", analyst, manager, 2)
    add_factors(study, [NewFactor("Skill", key="skill"), NewFactor("Rest", key="rest")])
    type_weights(study, "top", {"skill": 3, "rest": 1})
    workers = add_subjects(
        study, [NewSubject(f"Worker {n}", team) for n, team in [(10, "N"), (9, "S"), (2, "N")]]
    )
    assign(study, study.experts.all(), workers)
    return study


def vote(study, analyst, votes):
    """`votes` maps a question to everyone's vote; other questions get "Good"."""
    return hold(study, "grades", analyst, lambda expert, place, question: votes.get(question.key, 1))


def scores(run):
    return [subject["score"] for subject in run.result["subjects"]]


def test_subjects_are_sorted_searched_and_flagged(desk, crew, analyst):
    run = run_of(vote(crew, analyst, {"1-skill": 0, "2-skill": 4, "3-skill": Skip.SKIP}), analyst)

    def listed(**query):
        return re.findall(r"Worker (\d+)", text(desk.get(run.get_absolute_url(), query)))

    assert scores(run) == pytest.approx([96.25, 51.25, 85])
    assert listed() == ["9", "2", "10"]
    assert listed(sort="-score") == ["10", "2", "9"]
    assert listed(sort="name") == ["2", "9", "10"]
    assert listed(sort="-grade") == ["9", "10", "2"]
    assert listed(q="10 n") == ["10"]
    page = text(desk.get(run.get_absolute_url()))
    assert re.search(r"51\.25 Not good .*?Bad Differs", page)
    assert re.search(r"85\.00 Provisional: 25% rated", page)
    assert "No data for Skill" in text(desk.get(url("runs:subject", crew.pk, 1, 3)))


def test_each_published_round_adds_a_dated_assessment_and_a_rerun_replaces_it(crew, analyst):
    first = vote(crew, analyst, {})
    published(first, analyst)
    close_round(first, first.opened_by)
    draft_round(crew, "grades")
    second = vote(crew, analyst, {"1-skill": 2})
    published(second, analyst)
    latest = published(second, analyst)
    history = Assessment.objects.filter(subject__number=1).values_list("run__number", "score", "grade")
    assert list(history) == [(1, 85, "Excellent"), (3, 73.75, "Good")]
    withdraw(latest, analyst)
    assert history.all().count() == 1


def test_counts_are_added_to_ballots(desk, crew, analyst):
    round_ = vote(crew, analyst, {})
    before = run_of(round_, analyst)
    desk.post(url("subjects:counts", crew.pk, 1, round_.number), {"source": "Show of hands", "skill-4": "2"})
    assert is_stale(before)
    assert scores(run_of(round_, analyst))[0] == pytest.approx(0.75 * (85 + 40) / 2 + 0.25 * 85)
    assert "vote counts from Show of hands" in text(desk.get(url("runs:subject", crew.pk, 2, 1)))


def test_votes_stop_counting_when_their_subject_is_unassigned(crew, analyst):
    round_ = hold(crew, "grades", analyst, lambda expert, place, question: expert - 1)
    unassign(crew, crew.experts.filter(number=1), crew.subjects.filter(number=1))
    round_.refresh_from_db()
    assert scores(run_of(round_, analyst)) == pytest.approx([85, 92.5, 92.5])


def test_a_factor_dropped_after_the_vote_is_left_out_of_new_runs_only(crew, analyst):
    round_ = vote(crew, analyst, {"1-rest": 4})
    before = run_of(round_, analyst)
    crew.factors.get(key="rest").delete()
    after = run_of(round_, analyst)
    assert (scores(before)[0], scores(after)[0]) == (73.75, 85)
    assert "Deleted since the round opened, and left out: Rest." in after.finding.warnings


def test_grades_wait_for_the_panels_weights_and_inherit_their_doubt(desk, crew, analyst):
    add_factors(crew, [NewFactor("Care")])
    round_ = vote(crew, analyst, {})
    with pytest.raises(Refusal, match="Not every factor has a weight in: Top level"):
        run_of(round_, analyst)
    desk.post(url("weights:ask", crew.pk))
    crew.refresh_from_db()
    with pytest.raises(Refusal, match="Analyse a round of pairs first"):
        run_of(round_, analyst)
    circle = run_of(hold(crew, "pairs", analyst, lambda expert, place, _: [9, -9, 9][place]), analyst)
    assert "contradict each other in Top level" in circle.finding.sentence
    assert run_of(round_, analyst).finding.doubt == circle.finding.doubt != ""


def test_pairs_that_do_not_connect_fail_the_run_by_name(desk, crew, analyst):
    add_factors(crew, [NewFactor("Care")])
    desk.post(url("weights:ask", crew.pk))
    crew.refresh_from_db()
    run = run_of(hold(crew, "pairs", analyst, lambda expert, place, _: Skip.SKIP if place else 3), analyst)
    assert "Top level: No answered pair links these sets" in run.error
    assert "(Skill, Rest) and (Care)" in run.error


def test_a_manager_does_not_see_the_votes_of_one_or_two_raters(as_, desk, manager, crew, analyst):
    run = published(vote(crew, analyst, {"1-skill": 3}), analyst)
    path = url("runs:subject", crew.pk, 1, 1)
    for words in ("Skill 0.7500 0.000 0.000 0.000 1.000", "Skill 55.0", "Skill 55.0 75%"):
        assert words in text(desk.get(path))
        assert words not in text(as_(manager).get(path))
    assert "managers will see no figures by factor" in text(
        desk.get(url("runs:publish", crew.pk, run.number))
    )


def test_votes_are_not_rescored_by_a_scale_whose_grades_have_moved(crew, analyst):
    round_ = vote(crew, analyst, {})
    set_scale(crew, GradeScale(names=("Excellent", "Fine", "Medium", "Not good", "Bad")))
    assert scores(run_of(round_, analyst)) == [85] * 3
    set_scale(crew, GradeScale(names=("Excellent", "Very good", "Good", "Medium", "Not good")))
    with pytest.raises(Refusal, match="voted with other grades"):
        run_of(round_, analyst)


def test_a_subject_without_raters_is_listed_as_having_no_data(crew, analyst):
    add_subjects(crew, [NewSubject("Newcomer")])
    assert scores(run_of(vote(crew, analyst, {}), analyst)) == [85, 85, 85, None]


def test_weights_that_newer_answers_have_overtaken_are_warned_of(desk, crew, analyst):
    desk.post(url("weights:ask", crew.pk))
    crew.refresh_from_db()
    run_of(hold(crew, "pairs", analyst, lambda *_: 3), analyst)
    crew.experts.first().delete()
    assert "answers on pairs have changed since" in " ".join(
        run_of(vote(crew, analyst, {}), analyst).finding.warnings
    )


def test_teams_that_share_no_rater_are_not_compared_and_only_analysts_see_leniency(
    desk, as_, manager, analyst
):
    study = started("fuzzy", analyst, manager, 4)
    add_factors(study, [NewFactor("Skill", key="skill")])
    workers = add_subjects(study, [NewSubject("Ann", "North"), NewSubject("Bo", "South")])
    experts = list(study.experts.all())
    assign(study, experts[:2], workers[:1])
    assign(study, experts[2:], workers[1:])
    run = run_of(hold(study, "grades", analyst, lambda expert, *_: 1 + expert % 2), analyst)
    publish(run, analyst)
    # Own scores of 70 and 85 twice: MSW is 112.5 on 2 df, so 77.5 ± 4.303 × 7.5, cut off at 100.
    assert run.result["subjects"][0]["interval"] == pytest.approx([45.23, 100], abs=0.01)
    assert "Leniency" in text(desk.get(run.get_absolute_url()))
    page = text(as_(manager).get(run.get_absolute_url()))
    assert "Leniency" not in page
    assert "Good or Excellent or Medium or Not good" in page
    caution = "These share no rater, so their scores cannot be compared: North; South."
    assert caution in page
    assert caution in text(as_(manager).get(url("dashboard:study", study.pk)))


def test_the_analyst_may_grade_on_scores_without_the_raters_leniency(desk, manager, analyst):
    study = started("fuzzy", analyst, manager, 2)
    add_factors(study, [NewFactor("Skill", key="skill")])
    workers = add_subjects(study, [NewSubject(name, "") for name in ("Ann", "Bo")])
    harsh, kind = study.experts.all()
    assign(study, [harsh], workers)
    assign(study, [kind], workers[:1])
    round_ = hold(study, "grades", analyst, lambda expert, *_: 3 if expert == harsh.number else 0)
    run = run_of(round_, analyst, {"grade_on_adjusted": True})
    publish(run, analyst)
    # Ann gets 55 and 100. Leniency ±b makes 2(22.5 − b)² + 2b² least, so b is 11.25.
    bo = Assessment.objects.get(subject=workers[1])
    assert (scores(run)[1], bo.score, bo.grade) == (55, pytest.approx(66.25), "Medium")
    assert "with a score of 66.25. This grade is not firm" in text(
        desk.get(url("runs:subject", study.pk, 1, 2))
    )


def test_a_fall_within_the_raters_own_spread_is_no_drop(crew, analyst):
    for votes in ([0, 3], [1, 4]):
        round_ = hold(crew, "grades", analyst, lambda expert, *_, votes=votes: votes[expert - 1])
        publish(run_of(round_, analyst), analyst)
        close_round(round_, analyst)
        draft_round(crew, "grades")
    assert {(person.change, person.has_dropped) for person in people_in(crew, MANAGER, None)} == {
        (-15, False)
    }


def test_the_page_is_the_same_from_the_abridged_result_as_from_the_whole(desk, as_, analyst, manager):
    address = fuzzy(analyst, manager).study.runs.get(kind="grades").get_absolute_url()
    abridged = [text(client.get(address)) for client in (desk, as_(manager))]
    assert Abridgement.objects.all().delete()[0] == 1
    _contents.cache_clear()
    assert [text(client.get(address)) for client in (desk, as_(manager))] == abridged
