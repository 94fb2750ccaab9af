import pytest

from tests.papers import EXAMPLES

HOIST = (EXAMPLES / "hoist.toml").read_text(encoding="utf-8")
VOTES = "Event,State,Ann,Bo\n"


def test_the_hoist_has_the_figures_that_pyagrum_gives(analyze):
    result = analyze("mission", HOIST, "--json").json
    assert (result["mission_reliability"], result["independent"]["mission_reliability"]) == pytest.approx(
        (0.851379335, 0.789379363)
    )
    last = result["phases"]["Lift explosives"]
    assert last["posterior"]["Interface"]["Poor"] == pytest.approx(0.10035064)
    assert last["growth"]["Interface"]["Poor"] == pytest.approx(0.10035064 / 0.04 - 1)


def test_a_small_probability_keeps_its_digits_and_reads_as_odds(analyze):
    out = " ".join(
        analyze("mission", 'stages = ["Act"]\nnominal_hep = 1.234e-7\n[[phases]]\nname = "One"').out.split()
    )
    assert "reliability is 0.99999988. The chance that it fails is 1.23 × 10⁻⁷: about 1 in 8,100,000." in out


def test_grades_own_numbers_and_blanks_are_pooled(analyze):
    content = VOTES + "Load,Usual,Certain,certain\n,Rare,0; 1 in 1000; 0.2%,n/a\n,Unheard of,,\n"
    result = analyze("probabilities", content, "--json").json
    assert result["probabilities"]["Load"] == {
        "Usual": pytest.approx(0.9625 / 0.9635),
        "Rare": pytest.approx(0.001 / 0.9635),
        "Unheard of": None,
    }
    assert "No data for Load: Unheard of" in result["warnings"][0]


def test_everyone_voting_impossible_gives_a_finite_result_and_warnings(analyze):
    result = analyze(
        "probabilities", VOTES + "L,A,impossible,impossible\nL,B,impossible,impossible\n", "--json"
    ).json
    assert result["probabilities"]["L"] == {"A": 0.5, "B": 0.5}
    assert "lowest grade" in result["warnings"][0]
    assert "Ann and Bo add up to far from 100%" in result["warnings"][1]
