"""Consistent judgments, saved in many ways: the weights must be 4/7, 2/7 and 1/7."""

import pytest

from elicitation.tables.writing import as_xlsx

WEIGHTS = {"Noise": 4 / 7, "Light": 2 / 7, "Rest": 1 / 7}
MATRIX = "Noise,1,2,4\nLight,1/2,1,2\nRest,1/4,1/2,1\n"
BARE = "1,2,4\n0.5,1,2\n0.25,0.5,1\n"
LAYOUTS = {
    "stacked, named in the corner": f"Al,Noise,Light,Rest\n{MATRIX}\nBo,Noise,Light,Rest\n{MATRIX}",
    "stacked, named above": f"Al\n,Noise,Light,Rest\n{MATRIX}\nBo\n,Noise,Light,Rest\n{MATRIX}",
    "without row names": f"Noise,Light,Rest\n{BARE}",
    "with weights and sums": ",Noise,Light,Rest,Gewicht\nNoise,1,2,4,0.571\nLight,0.5,1,2,0.286\n"
    "Rest,0.25,0.5,1,0.143\nSumme,1.75,3.5,7,1\n",
    "the winner by letter": "Expert,A,B,Wichtiger,Ratio\nAl,Light,Noise,B,2\nAl,Noise,Rest,A,4\n"
    "Al,Rest,Light,B,2\n",
    "the winner under any word": "Expert,First,Second,Kumpi,Ratio\nAl,Light,Noise,Noise,2\n"
    "Al,Noise,Rest,Noise,4\nAl,Rest,Light,Light,2\n",
    "the loser": "Expert,First,Second,Less important,Ratio\nAl,Light,Noise,Light,2\nAl,Noise,Rest,Rest,4\n"
    "Al,Rest,Light,Rest,2\n",
    "numbered pairs with words around": "Name,1. Compare Noise vs Light (1-9),2. Compare Noise vs Rest (1-9),"
    "3. Compare Light vs Rest (1-9)\nAl,2,4,2\n",
    "which, then how much": "Name,Light / Noise,How much,Noise / Rest,How much,Light / Rest,How much\n"
    "Al,Noise,2,Noise,4,Light,2\n",
    "with the panel's mean": "Name,Noise vs Light,Noise vs Rest,Light vs Rest\n"
    "Al,1,2,1\nBo,4,8,4\nKeski,2,4,2\n",
    "pairs as columns": "Name,Noise vs Light,Noise vs Rest,Rest vs Light\nAl,2,4,1/2\nBo,2,4,1/2\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_weights(analyze, layout):
    assert analyze("ahp", LAYOUTS[layout], "--json").json["weights"] == pytest.approx(WEIGHTS)


def test_a_sheet_for_each_expert_is_one_panel(analyze):
    rows = [["", *WEIGHTS], *(line.split(",") for line in MATRIX.split())]
    book = as_xlsx({"Al": rows, "Bo": rows})
    assert "--sheet" in analyze("ahp", book).refusal
    result = analyze("ahp", book, "--json", "--sheet", "*").json
    assert (result["experts"], result["weights"]) == (["1 Al", "2 Bo"], pytest.approx(WEIGHTS))
