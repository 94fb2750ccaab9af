import pytest

from elicitation.methods.fuzzy.scale import scale_of
from elicitation.setup.study.lifecycle import copy_study, create_study
from elicitation.studies.tree import outline
from tests.actions import text, url


@pytest.fixture
def blank(analyst):
    return create_study(analyst, "Crew", "fuzzy")


@pytest.fixture
def miners(analyst):
    return create_study(analyst, "Miners", "fuzzy", template="coal-miner")


def shape(study):
    return " ".join("." * node.depth + node.name for node in outline(study))


def key(study, name):
    return study.factors.get(name=name).key


@pytest.mark.parametrize(
    "pasted",
    [
        "A\n  B\n    C\n  D\n E",
        "A\t\t\n\tB\t\n\t\tC\n\tD\t\nE\t\t",
        "- A:\n    - B\n        * C\n    - D\n- E",
        "1. A\n1.1 B\n1.1.1 C\n1.2. D\n2. E",
    ],
)
def test_an_indented_list_becomes_a_tree(desk, blank, pasted):
    desk.post(url("factors:list", blank.pk), {"factors": pasted})
    assert shape(blank) == "A .B ..C .D E"


@pytest.mark.parametrize(
    ("pasted", "words"),
    [
        ("A\n  B\n  b", "listed twice"),
        ("\n".join("  " * n + f"L{n}" for n in range(6)), "“L5” would lie too deep"),
    ],
)
def test_a_bad_tree_is_refused_whole(desk, blank, pasted, words):
    assert words in text(desk.post(url("factors:list", blank.pk), {"factors": pasted}))
    assert shape(blank) == ""


def test_factors_move_between_groups_but_not_into_themselves(desk, blank):
    desk.post(url("factors:list", blank.pk), {"factors": "A\n  B\n    C\nD\n  E"})
    desk.post(url("factors:edit", blank.pk, key(blank, "B")), {"name": "B", "under": key(blank, "D")})
    desk.post(url("factors:move", blank.pk, key(blank, "B")), {"direction": "up"})
    assert shape(blank) == "A D .B ..C .E"
    desk.post(url("factors:edit", blank.pk, key(blank, "D")), {"name": "D", "under": key(blank, "C")})
    assert shape(blank) == "A D .B ..C .E"


def test_the_templates_sensitive_factors_are_warned_of_and_dropped_in_one_step(desk, miners):
    assert (miners.factors.filter(parent=None).count(), miners.factors.filter(children=None).count()) == (
        9,
        39,
    )
    assert "may be unlawful" in text(desk.get(url("factors:list", miners.pk)))
    page = text(desk.post(url("factors:drop_sensitive", miners.pk), follow=True))
    assert not any(
        words in page for words in ("unlawful", "Marital status", "Income", "Health", "Life pressures")
    )
    assert "Seniority 0.333" in text(desk.get(url("weights:list", miners.pk)))  # 0.2552 of 0.7655


def test_a_copy_has_the_same_tree_and_weights(miners, analyst):
    copy = copy_study(miners, analyst, "Copy", with_panel=False)
    assert (outline(copy), copy.setup) == (outline(miners), miners.setup)


def test_grades_can_be_edited_and_mistakes_keep_the_form(desk, blank):
    data = {"name-0": "High", "score-0": "10", "floor-0": "6,5", "name-2": "Low", "score-2": "20"}
    refused = desk.post(url("scale:edit", blank.pk), data)
    assert "each must be lower than the one before" in text(refused)
    assert 'value="6,5"' in refused.text
    desk.post(url("scale:edit", blank.pk), data | {"score-2": "0"})
    blank.refresh_from_db()
    assert (scale_of(blank).names, scale_of(blank).floors) == (("High", "Low"), (6.5,))
    desk.post(url("scale:midpoints", blank.pk))
    blank.refresh_from_db()
    assert scale_of(blank).floors == (5,)


def test_pasting_subjects_twice_adds_nobody_and_teams_keep_one_spelling(desk, blank):
    for _ in range(2):
        desk.post(
            url("subjects:list", blank.pk),
            {"subjects": "Name\tTeam\nW1\tNorth\nW2\tnorth\nW3", "team": "South"},
        )
    assert list(blank.subjects.values_list("name", "team")) == [
        ("W1", "North"),
        ("W2", "North"),
        ("W3", "South"),
    ]
    assert "would be in two teams" in text(
        desk.post(url("subjects:list", blank.pk), {"subjects": "w1\tSouth"})
    )
