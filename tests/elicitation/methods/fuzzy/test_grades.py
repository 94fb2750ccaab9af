"""Factors that are asked once, and grading a group at once."""

import pytest

from assessments.exchange.bundles.exporting import export_bundle
from elicitation.config.cli import main
from elicitation.models import Answer
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign, move_subjects
from elicitation.studies.scopes import set_scope
from elicitation.studies.tree import TOP, NewFactor
from elicitation.studies.weights import set_source
from tests.actions import link, run_of, stored, upload, url
from tests.studies import hold, questions, started


@pytest.fixture
def crew(analyst, manager):
    study = started("fuzzy", analyst, manager, 1)
    add_factors(study, [NewFactor(name, weight=1, key=name) for name in ("skill", "care", "mood", "noise")])
    set_source(study, [TOP], typed=True)
    set_scope(study, "mood", "team")
    set_scope(study, "noise", "site")
    people = [NewSubject("Ann", "North"), NewSubject("Bo", "North"), NewSubject("Cy", "South")]
    assign(study, study.experts.all(), add_subjects(study, people))
    return study


def test_a_vote_on_the_site_or_a_team_counts_for_each_of_its_people(desk, analyst, crew, tmp_path):
    votes = {"site-noise": 4, "team1-mood": 1, "team3-mood": 3}
    round_ = hold(crew, "grades", analyst, lambda n, at, question: votes.get(question.key, 0))
    assert len(questions(round_, crew.experts.get())) == 9
    close_round(round_, analyst)
    move_subjects(crew, {2: "South"})
    round_.refresh_from_db()
    assert [votes for *_, votes in run_of(round_, analyst).snapshot["ballots"]] == ["0014", "0014", "0034"]
    (tmp_path / "bundle").write_bytes(export_bundle(crew, named=True))
    assert main(["verify", str(tmp_path / "bundle")]) == 0


def test_a_table_with_every_factor_for_every_subject_is_still_read(desk, analyst, crew):
    rows = "".join(
        f"Al,{name},{factor},Good\n" for name in ("Ann", "Bo") for factor in ("skill", "mood", "noise")
    )
    upload(desk, url("rounds:upload", crew.pk, 2), "Expert,Subject,Factor,Grade\n" + rows)
    ballots = run_of(crew.rounds.select_related("study").get(number=2), analyst).snapshot["ballots"]
    assert [votes for *_, votes in ballots] == ["1-11", "1-11"]


def test_a_groups_grade_leaves_exceptions_and_is_recorded_replaced_and_undone(client, analyst, crew):
    open_round(crew.rounds.get(kind="grades"), analyst)
    page = link(expert := crew.experts.get(), 2, 1)
    client.post(page, {"q-1-care": "5", "action": "fill:g0.2"})
    client.post(page, {"action": "fill:g0.3"})
    assert set(Answer.objects.values_list("question", "value", "shortcut")) == {
        ("1-skill", 2, "g0.3"),
        ("1-care", 4, ""),
    }
    client.post(page, {"action": "undo:g0"})
    assert stored(expert) == {"1-care": 4}
    client.post(
        link(expert, 2, "grid1"),
        {"q-2-skill": "1", "q-3-care": "skip", "q-3-skill": "", "action": "continue"},
    )
    assert stored(expert) == {"1-care": 4, "2-skill": 0, "3-care": "skip"}


def test_last_answers_are_offered_only_if_the_analyst_allows_it(client, desk, analyst, crew):
    close_round(hold(crew, "grades", analyst, lambda *_: 1), analyst)
    desk.post(url("rounds:add", crew.pk), {"kind": "grades"})
    open_round(crew.rounds.get(number=3), analyst)
    client.post(page := link(crew.experts.get(), 3, 1), {"action": "fill:g0.last"})
    assert "Your last answer" not in client.get(page).text
    assert not Answer.objects.filter(response__round__number=3).exists()
