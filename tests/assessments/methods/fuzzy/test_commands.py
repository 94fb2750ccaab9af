import pytest

from tests.papers import EXAMPLES

VOTES = "Subject,Group,Group weight,Factor,Weight,Excellent,Good,Medium,Not good,Bad\n"


def test_worker_a_is_graded_as_in_the_paper(analyze):
    content = (EXAMPLES / "coal-miner-a.csv").read_bytes()
    worker = analyze("grades", content, "--json").json["subjects"]["Worker A"]
    assert list(worker["membership"].values()) == pytest.approx(
        [0.4329, 0.3664, 0.158, 0.0425, 0.0002], abs=5e-5
    )
    assert (round(worker["score"], 4), worker["grade"]) == (87.8402, "Excellent")
    assert "scores 87.84: Excellent" in analyze("grades", content).out


def test_the_papers_top_matrix_gives_its_printed_weights(analyze):
    result = analyze("ahp", (EXAMPLES / "coal-miners.csv").read_bytes(), "--json").json
    printed = [0.0196, 0.0665, 0.0485, 0.1634, 0.2468, 0.3112, 0.0241, 0.0342, 0.0857]
    assert list(result["weights"].values()) == pytest.approx(printed, abs=0.004)


def test_contradictions_and_blanks_are_told(analyze):
    assert (
        "A over C: 1/3, where the rest suggest 4" in analyze("ahp", ",A,B,C\nA,1,2,1/3\nB,,1,2\nC,,,1\n").out
    )
    assert "lower bound" in analyze("ahp", ",A,B,C\nA,1,2,\nB,,1,2\nC,,,1\n").out


def test_other_grades_take_their_scores_and_bands_from_options(analyze):
    content = "Factor,Weight,High,Low\nF,1,3,2\n"
    assert "scores 6.00: High" in analyze("grades", content, "--scores", "10", "0").out
    assert "scores 6.00: Low" in analyze("grades", content, "--scores", "10", "0", "--bands", "7").out


def test_a_score_is_not_rounded_into_the_band_above(analyze):
    assert "scores 79.997: Good" in analyze("grades", VOTES + "W,G,1,F,1,0,66647,33353,0,0\n").out
