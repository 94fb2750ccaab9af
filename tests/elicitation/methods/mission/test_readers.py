import pytest

from tests.papers import EXAMPLES

HOIST = (EXAMPLES / "hoist.toml").read_text(encoding="utf-8")
VOTES = "Event,State,Ann,Bo\n"


@pytest.mark.parametrize(
    "content",
    [
        HOIST.encode("utf-8-sig"),
        HOIST.encode("utf-16"),
        HOIST.replace("\n", "\r"),
        HOIST.replace("0.03", '"3%"'),
        HOIST.replace("[0.01, 0.01, 0.01, 0.01]", '"1 in 100"'),
    ],
    ids=range(5),
)
def test_a_mission_reads_the_same_however_it_was_saved(analyze, content):
    assert "reliability is 0.8514" in analyze("mission", content).out


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("dependence", "dependance", "Phase 2 (“Lift materials”): “dependance” is not known"),
        ("multiplier = 5,", 'multiplier = "five",', "level 2 (“Highly complex”): “multiplier” holds 'five'"),
        ("0.97", "0.87", "“Task complexity”: the probabilities add up to 0.9"),
        ('failed_phase = "Lift explosives"', 'failed_phase = "Lift"', "“Lift” is not a phase"),
        ("[0.01, 0.01, 0.01, 0.01]", "0", "cannot all have happened"),
        ("[[phases]]", "[[phases]", "not TOML"),
    ],
)
def test_a_bad_mission_is_refused_by_place(analyze, old, new, words):
    assert words in analyze("mission", HOIST.replace(old, new)).refusal


@pytest.mark.parametrize(
    ("cell", "words"),
    [("likely", "neither a grade"), ("1; 2; 3", "from 0 to 1"), ("0.3; 0.2; 0.4", "must rise")],
)
def test_a_bad_vote_is_refused_by_place(analyze, cell, words):
    refusal = analyze("probabilities", VOTES + f"L,A,certain,{cell}\n").refusal
    assert "Row 2 (L, A), column “Bo”" in refusal
    assert words in refusal
