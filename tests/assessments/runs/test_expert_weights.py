import pytest

from assessments.runs.execution import is_stale
from assessments.runs.publishing import publish
from elicitation.answering.responses import Skip
from elicitation.rules.refusals import Refusal
from tests.actions import answer, link, run_of, text, url
from tests.papers import EXAMPLES
from tests.studies import WEIGHED, process


def runs_of(study, analyst, **options):
    return [
        run_of(round_, analyst, options)
        for round_ in study.rounds.filter(kind__in=study.method.questionnaires)
    ]


def figures(runs):
    """Without what is drawn at random, because the seed follows the list of responses."""

    def kept(value):
        if isinstance(value, dict):
            return {
                key: kept(inner)
                for key, inner in value.items()
                if key != "p" and not key.startswith(("interval", "seed"))
            }
        return [kept(inner) for inner in value] if isinstance(value, list) else value

    return [kept(run.result) for run in runs]


@pytest.mark.parametrize("build", WEIGHED)
def test_weight_zero_equals_leaving_the_expert_out(build, analyst, manager):
    study = build(analyst, manager, 4).study
    everyone = figures(runs_of(study, analyst))
    study.experts.filter(number=2).update(weight=0)
    silenced = runs_of(study, analyst, expert_weights="typed")
    assert all(
        "Not counted, being excluded or having no weight under “Typed in”: 1 expert." in run.finding.warnings
        for run in silenced
    )
    study.experts.filter(number=2).delete()
    assert figures(silenced) == figures(runs_of(study, analyst)) != everyone


@pytest.mark.parametrize("build", WEIGHED)
def test_equal_weights_equal_none_and_unequal_ones_are_compared_with_them(build, analyst, manager):
    study = build(analyst, manager, 4).study
    study.experts.update(weight=0.7)
    plain = runs_of(study, analyst)
    assert [run.result for run in runs_of(study, analyst, expert_weights="typed")] == [
        run.result for run in plain
    ]
    study.experts.filter(number=1).update(weight=5)
    for run, equal in zip(runs_of(study, analyst, expert_weights="typed"), plain, strict=True):
        assert figures([run]) != figures([equal])
        assert "With equal expert weights" in run.finding.firmness


def test_the_dispatchers_leader_hangs_on_one_expert_whom_managers_are_not_told(
    desk, as_, manager, analyst, run
):
    page = text(desk.get(run.get_absolute_url()))
    assert "Information coding stays first unless" in page
    assert "Without First Verdict Largest move" in page
    publish(run, analyst)
    assert "Information coding stays first unless one particular expert" in text(
        as_(manager).get(run.get_absolute_url())
    )


def test_the_one_expert_who_swings_the_lead_is_named(desk, round_, experts, analyst):
    for expert, marks in zip(experts, [[10, 6, 2, 1], [7, 8, 2, 1]], strict=False):
        answer(round_, expert, marks)
    page = text(desk.get(run_of(round_, analyst).get_absolute_url()))
    assert "Information coding stays first unless Ana Ilić is left out." in page
    assert "only indicative" in page


def test_excluding_an_expert_is_logged_and_makes_runs_stale(desk, study, run, round_, analyst):
    desk.post(url("panel:exclude", study.pk, 6), {"excluded": "yes"})
    assert is_stale(run)
    assert run_of(round_, analyst).result["concordance"]["experts"] == 6
    desk.post(url("runs:publish", study.pk, 2))
    history = text(desk.get(url("history:list", study.pk)))
    order = [
        "published analysis 2",
        "ran analysis 2",
        "excluded Fay Zhang",
        "ran analysis 1",
        "opened round 1",
        "created the study",
    ]
    assert sorted(order, key=lambda words: history.index(f"Alice {words}")) == order
    study.experts.update(is_excluded=True)
    with pytest.raises(Refusal, match="is excluded"):
        run_of(round_, analyst)


def test_the_sources_stand_side_by_side_and_the_rubric_can_be_edited(desk, analyst, manager):
    study = process(analyst, manager).study
    path = url("competence:compare", study.pk)
    # The three experts chose the answers worth 2, 3 and 4 points throughout.
    assert "Equal Typed in Profile Calibration" in text(desk.get(path))
    assert "33% 33% 22%" in text(desk.get(path))
    rows = {
        "name-2": "Operator",
        "points-2": "5",
        "name-3": "Supervisor",
        "points-3": "3",
        "name-4": "Engineer",
        "points-4": "4",
    }
    desk.post(url("competence:rubric", study.pk, "role"), {"text": "Role?", **rows})
    assert "33% 33% 28%" in text(desk.get(path))  # 11 of 39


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


@pytest.mark.parametrize(
    ("marks", "sentence"),
    [
        ([[5, 5, 5, 5]] * 3, "First place stays tied whichever expert is left out."),
        ([[9, 5, 3, 1], [Skip.SKIP] * 4], "There is no result at all if one particular expert is left out."),
    ],
)
def test_a_tie_or_a_lone_voice_is_not_called_firm(round_, experts, analyst, marks, sentence):
    for expert, own in zip(experts, marks, strict=False):
        answer(round_, expert, own)
    assert run_of(round_, analyst).finding.firmness == sentence


def test_managers_get_no_interval_that_ends_on_one_experts_answer(
    as_, desk, manager, round_, experts, analyst
):
    for expert, marks in zip(
        experts, [[8, 6, 4, 2], [7, 6, 4, 3], [9, 6, 4, 1], [Skip.SKIP] * 4], strict=False
    ):
        answer(round_, expert, marks)
    publish(run := run_of(round_, analyst), analyst)
    assert "0.350–0.450" in text(desk.get(run.get_absolute_url()))
    assert "0.450" not in text(as_(manager).get(run.get_absolute_url()))


def test_a_lead_that_becomes_a_tie_is_said_to(desk, round_, experts, analyst):
    for expert, marks in zip(experts, [[10, 6, 2, 1], [8, 8, 2, 1]], strict=False):
        answer(round_, expert, marks)
    page = text(desk.get(run_of(round_, analyst).get_absolute_url()))
    assert "It shares that place if Ana Ilić is left out." in page
