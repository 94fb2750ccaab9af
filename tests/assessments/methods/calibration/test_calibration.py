import pytest

from assessments.runs.publishing import publish
from elicitation.rules.refusals import Refusal
from tests.actions import link, url
from tests.papers import EXAMPLES
from tests.studies import process


def test_true_values_never_reach_an_expert_and_the_scores_no_manager(client, desk, analyst, manager):
    study = process(analyst, manager).study
    expert, round_ = study.experts.first(), study.rounds.get(kind="calibration")
    paths = [link(expert), link(expert, round_.number, 1), link(expert, round_.number, "review")]
    replies = [client.get(path) for path in paths]
    replies.append(
        client.post(paths[1], {"q-role": ["own", "1", "2", "3"]}, headers={"Accept": "application/json"})
    )
    assert all(reply.status_code == 200 and "7391" not in reply.text for reply in replies)
    assert "7391" not in str(round_.definition)
    assert "7391" in desk.get(url("runs:detail", study.pk, 1)).text
    with pytest.raises(Refusal, match="analysts only"):
        publish(study.runs.get(number=1), analyst)


def test_the_calibration_command_scores_and_refuses_by_place(analyze):
    content = (EXAMPLES / "calibration.csv").read_text()
    assert analyze("calibration", content, "--json").json["weights"]["Simulated expert 2"] == 0
    header = content.splitlines()[0]
    assert "Below 8" in analyze("calibration", header + "\nA,Q,linear,1,2,3,2\n").out
    misspelt = analyze("calibration", header + "\nA,Q,linear,1,2,3,2\nB,Qq,linear,1,2,3,2\nTotal,,,2,4,6,\n")
    assert (misspelt.status, "B has no answer to: Q." in misspelt.err) == (0, True)
    refusal = analyze("calibration", header + "\nA,Q,log,0,2,3,2\nB,Q,log,1,2,3,5\nC,Q,log,3,2,1,\n").refusal
    for words in (
        "Row 2 (A, Q)",
        "above 0",
        "Row 3 (B, Q), column “True value”: an earlier row gives 2",
        "larger than",
    ):
        assert words in refusal


def test_one_expert_with_all_the_weight_is_warned_of_and_weights_without_a_cut_off_are_offered(analyze):
    rows = [
        f"{name},Q{n},linear,{10 * n - width},{10 * n + (-1) ** n},{10 * n + width},{10 * n}"
        for n in range(1, 11)
        for name, width in (("Sharp", 2), ("Vague", 60))
    ]
    table = "\n".join(["Expert,Question,Scale,5%,50%,95%,True value", *rows])
    table = table.replace("Vague,Q2,linear,-40,21", "Vague,Q2,linear,-40,19")
    result = analyze("calibration", table, "--json").json
    assert result["weights"] == {"Sharp": 1, "Vague": 0}
    merit = {name: own["calibration"] * own["information"] for name, own in result["experts"].items()}
    assert result["uncut_weights"]["Vague"] == pytest.approx(merit["Vague"] / sum(merit.values()))
    assert "One expert has all the weight" in analyze("calibration", table).out
