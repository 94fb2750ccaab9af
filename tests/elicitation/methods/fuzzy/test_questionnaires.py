import pytest

from elicitation.rounds.lifecycle import close_round, obstacle, open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign, edit_subject
from elicitation.studies.tree import NewFactor
from elicitation.studies.weights import set_source, typed_groups
from tests.actions import link, run_of, stored, text
from tests.studies import hold, questions, started


@pytest.fixture
def small(analyst, manager):
    study = started("fuzzy", analyst, manager, 2)
    add_factors(study, [NewFactor("Noise", key="a"), NewFactor("Light", key="b")])
    return study


def opened(study, kind, analyst, **settings):
    round_ = study.rounds.get(kind=kind)
    study.rounds.filter(kind=kind).update(settings=round_.settings | settings)
    open_round(round_, analyst)
    return round_


@pytest.mark.parametrize(("side", "weights"), [("first", [0.75, 0.25]), ("second", [0.25, 0.75])])
def test_the_side_that_is_chosen_gets_the_weight(client, small, analyst, side, weights):
    round_, expert = opened(small, "pairs", analyst), small.experts.first()
    client.post(link(expert, 1, "top"), {"q-a-b": side, "m-a-b": "3", "action": "continue"})
    client.post(link(expert, 1, "review"), {"action": "submit"})
    assert [row["local"] for row in run_of(round_, analyst).result["tree"]] == pytest.approx(weights)


def test_an_untouched_or_half_answered_pair_is_unanswered(client, small, analyst):
    opened(small, "pairs", analyst)
    expert = small.experts.first()
    assert "checked" not in client.get(link(expert, 1, "top")).text
    assert "Choose an answer" in text(client.post(link(expert, 1, "top"), {"action": "continue"}))
    half = client.post(link(expert, 1, "top"), {"q-a-b": "second", "action": "continue"})
    assert "Also choose by how much" in text(half)
    assert stored(expert) == {}


@pytest.mark.parametrize(("form", "pairs"), [("full", 112), ("short", 68)])
def test_the_template_asks_as_many_pairs_as_its_form_promises(analyst, manager, form, pairs):
    study = started("fuzzy", analyst, manager, 4, template="coal-miner")
    assert "not needed" in str(obstacle(study.rounds.get(kind="pairs")))
    set_source(study, typed_groups(study), typed=False)
    round_ = opened(study, "pairs", analyst, form=form)
    asked = [{question.key for question in questions(round_, expert)} for expert in study.experts.all()]
    assert [len(keys) for keys in asked] == [pairs] * 4
    assert len(set().union(*asked)) == 112
    study.experts.first().delete()
    add_experts(study, [NewExpert("Late")])
    round_.refresh_from_db()
    assert {question.key for question in questions(round_, study.experts.first())} == asked[1]


def test_a_group_too_large_for_pairs_is_explained(small):
    add_factors(small, [NewFactor(f"F{n}") for n in range(14)])
    assert "has 16 factors, and at most 15" in str(obstacle(small.rounds.get(kind="pairs")))


def test_an_expert_reaches_only_the_subjects_assigned_to_them(client, small, analyst):
    mine, theirs = add_subjects(small, [NewSubject("Wanda"), NewSubject("Victor")])
    expert = small.experts.first()
    assign(small, [expert], [mine])
    hold(small, "grades", analyst, lambda *_: 0)
    assert client.get(link(expert, 2, theirs.number)).status_code == 404
    assert client.post(link(expert, 2, mine.number), {"q-2-a": "1"}).status_code == 200
    assert "Victor" not in client.get(link(expert, 2, "review")).text
    assert set(stored(expert)) == {"1-a", "1-b"}

    assign(small, [expert], [theirs])
    assert "2 questions have been added" in text(client.get(link(expert)))
    assert "1 of 2 done. Wanda Done Victor Not started" in text(client.get(link(expert, 2, "review")))
    client.post(link(expert, 2, theirs.number), {"q-2-a": "2", "action": "skip"})
    assert stored(expert) == {"1-a": 0, "1-b": 0, "2-a": 1, "2-b": "skip"}


def test_a_subjects_old_name_is_left_in_no_round(client, small, analyst):
    (subject,) = add_subjects(small, [NewSubject("Wanda")])
    assign(small, small.experts.all(), [subject])
    close_round(hold(small, "grades", analyst, lambda *_: 0), analyst)
    edit_subject(subject, "W-17", "")
    assert "Wanda" not in str(list(small.rounds.values()))
    assert "W-17 Done Noise" in text(client.get(link(small.experts.first(), 2, "review"), {"page": 1}))
