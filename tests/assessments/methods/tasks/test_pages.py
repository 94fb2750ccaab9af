import io

import docx
import pytest

from assessments.runs.execution import is_stale
from assessments.runs.publishing import publish, withdraw
from elicitation.methods.tasks.plan import assigned_in, sequences_of, tasks_of
from elicitation.models import Answer
from elicitation.rounds.lifecycle import follow_up, open_round
from elicitation.setup.study.lifecycle import copy_study
from tests.actions import api_client, link, run_of, stored, text, upload, url
from tests.assessments.methods.tasks.test_commands import ESTIMATES, HEART, REST, SPAR_H
from tests.studies import SECRET_COMMENT, started, tasks


@pytest.fixture
def plant(desk, analyst, manager):
    study = started("tasks", analyst, manager, 3)
    desk.post(url("tasks:list", study.pk), {"tasks": "Pump\tAt night\tNot in time\tOP-1\n- Valve\nDrain"})
    study.refresh_from_db()
    return study


def keys_of(study):
    return [task.key for task in tasks_of(study)]


def uploaded(desk, analyst, study, way, table):
    round_ = study.rounds.get(kind=way)
    upload(desk, url("rounds:upload", study.pk, round_.number), table)
    return run_of(study.rounds.get(kind=way), analyst)


def test_tasks_come_from_a_paste_a_file_and_the_api_and_go_out_again_unchanged(desk, analyst, plant):
    expert = plant.experts.first()
    upload(desk, url("tasks:upload", plant.pk), f"HFE,ID,Experts\nValve,OP-2,{expert.name}\nVent,OP-3,")
    api = api_client(analyst)
    assert (
        api.post(
            f"/api/v1/studies/{plant.pk}/tasks/", {"name": "Trip", "identifier": "op-1"}, format="json"
        ).status_code
        == 400
    )
    api.post(f"/api/v1/studies/{plant.pk}/tasks/", {"name": "Trip", "experts": [2]}, format="json")
    listed = api.get(f"/api/v1/studies/{plant.pk}/tasks/").json()["results"]
    assert [(task["name"], task["identifier"], task["experts"]) for task in listed] == [
        ("Pump", "OP-1", []),
        ("Valve", "OP-2", [1]),
        ("Drain", "", []),
        ("Vent", "OP-3", []),
        ("Trip", "", [2]),
    ]
    exported = desk.get(url("tasks:upload", plant.pk), {"export": "xlsx"}).content
    assert "New tasks: 0. Updated: 0." in upload(desk, url("tasks:upload", plant.pk), exported)
    plant.refresh_from_db()
    assert assigned_in(copy_study(plant, analyst, "Copy", with_panel=False)) == {}


def test_an_answer_to_a_task_that_was_taken_away_stops_counting(desk, analyst, manager):
    study = tasks(analyst, manager).study
    desk.post(url("tasks:assign", study.pk), {"tasks": ["valve"], "experts": [1, 2]})
    assert is_stale(study.runs.get(kind="estimates"))
    assert desk.get(link(study.experts.last(), 1, "valve")).status_code == 404
    result = run_of(study.rounds.get(kind="estimates"), analyst).result["tasks"]
    assert (len(result["pump"]["by_expert"]), len(result["valve"]["by_expert"])) == (3, 2)


def test_a_manager_gets_nothing_of_a_task_with_two_judges_nor_of_an_unpublished_way(
    desk, as_, analyst, manager
):
    study = tasks(analyst, manager).study
    desk.post(url("tasks:assign", study.pk), {"tasks": ["pump"], "experts": [1, 2]})
    withdraw(study.runs.get(kind="heart"), analyst)
    publish(run := run_of(study.rounds.get(kind="estimates"), analyst), analyst)
    office, secret = as_(manager), f"{run.result['tasks']['pump']['hep']:.4f}"
    paths = ["/", run.get_absolute_url(), url("runs:events", study.pk, run.number, "csv")]
    assert secret in text(desk.get(paths[1]))
    assert not any(
        words in office.get(path).text for path in paths for words in (secret, "OP-1", "HEART (analysis")
    )
    assert "SPAR-H (analysis 2)" in text(office.get(paths[1]))
    assert "“Close the valve” fails most often" in text(office.get("/"))
    assert office.get(url("runs:task", study.pk, run.number, "pump")).status_code == 404


def test_an_edited_table_is_used_and_recorded(desk, analyst, plant):
    run = uploaded(desk, analyst, plant, "heart", HEART + "Ann,Pump,F,2,0.5")
    form = desk.get(url("ways:table", plant.pk, "heart-conditions")).context["form"]
    desk.post(
        url("ways:table", plant.pk, "heart-conditions"), {f.name: f.initial for f in form} | {"effect-2": 21}
    )
    plant.refresh_from_db()
    again = run_of(plant.rounds.get(kind="heart"), analyst)
    heps = [own.result["tasks"][keys_of(plant)[0]]["hep"] for own in (run, again)]
    assert heps == pytest.approx([0.003 * 6, 0.003 * 11])
    assert [own.result["method"]["heart"]["effects"][1] for own in (run, again)] == [11, 21]
    assert "the greatest effect of “Too little time to catch an error”. Before: 11 After: 21" in text(
        desk.get(url("history:list", plant.pk))
    )


def test_a_sequences_third_failure_is_at_least_moderately_dependent(desk, analyst, plant):
    page = desk.post(url("sequences:list", plant.pk), {"name": "Leak"}).url
    apart = dict.fromkeys(["same_crew", "close_in_time", "same_place", "added_cues"], "False")
    for key in keys_of(plant):
        assert desk.post(page, {"task": key, **apart}).status_code == 302
    plant.refresh_from_db()
    rows = "".join(
        f"Ann,{task},{hep},{hep},{hep}\n" for task, hep in (("Pump", 1e-4), ("Valve", 0.01), ("Drain", 0.02))
    )
    run = uploaded(desk, analyst, plant, "estimates", ESTIMATES + rows)
    found = run.result["sequences"][sequences_of(plant)[0].key]
    assert (found["joint"], found["independent"]) == pytest.approx((1e-4 * 1.19 / 20 * 1.12 / 7, 2e-8))
    assert "below 1 in a million for “Leak”" in " ".join(run.finding.warnings)
    assert "Take it out of that first" in text(
        desk.post(url("tasks:delete", plant.pk, keys_of(plant)[0]), follow=True)
    )


def test_the_result_says_on_which_choice_they_differ_and_what_would_help(desk, analyst, plant):
    rows = f"Ann,Pump,Action,Barely enough,High{REST}\nBo,Pump,Action,Extra,High{REST}\n"
    page = text(desk.get(uploaded(desk, analyst, plant, "spar-h", SPAR_H + rows).get_absolute_url()))
    assert "Pump 100× Available time (action): Barely enough (1), Extra (1)" in page
    assert "Pump Available time 0.0101 0.00110 Pump Stress 0.0101 0.00505" in page


def test_spar_h_wants_reasons_and_its_shortcuts_are_recorded_and_undone(client, desk, analyst, plant):
    desk.post(url("ways:choose", plant.pk), {"ways": ["spar-h"]})
    open_round(round_ := plant.rounds.get(kind="spar-h"), analyst)
    expert, task = plant.experts.first(), keys_of(plant)[0]
    page = link(expert, round_.number, f"{task}-action")
    client.post(page, {f"q-{task}-a1": "high", "action": "fill:nominal"})
    assert sorted(Answer.objects.values_list("value", "shortcut")) == [
        ("High", ""),
        *[("Nominal", "nominal")] * 7,
    ]
    assert "Give your reason" in text(client.post(page, {"action": "continue"}))
    assert client.post(page, {f"c-{task}-a1": "Alarms", "action": "continue"}).status_code == 302
    client.post(page, {"action": "undo:nominal"})
    assert stored(expert) == {f"{task}-a1": "High"}
    for part in ("diagnosis", "action"):
        client.post(link(expert, round_.number, f"{task}-{part}"), {"action": "fill:absent"})
    assert "needs a diagnosis, an action or both" in text(client.post(page, {"action": "continue"}))


def test_a_refused_estimate_keeps_what_was_typed_and_practice_keeps_nothing(client, analyst, plant):
    open_round(plant.rounds.get(kind="estimates"), analyst)
    expert, task = plant.experts.first(), keys_of(plant)[0]
    refused = client.post(
        link(expert, 1, task), {f"m-{task}-e": ["1%", "1 in 10", "0.005"], "action": "continue"}
    )
    assert "the lowest value is above the best" in text(refused)
    assert 'value="1 in 10"' in refused.text
    practised = client.post(link(expert, 1, "practice"), {"m-practice-e": ["1%", "1e-4", "1 in 1,000"]})
    assert "about 1 failure in 1,000 tries" in text(practised)
    assert not expert.responses.exists()


def test_a_follow_up_shows_the_others_conditions_and_reasons_without_names(client, analyst, manager):
    study = tasks(analyst, manager, 4).study
    second = follow_up(study.rounds.get(kind="heart"), analyst)
    page = text(client.get(link(study.experts.first(), second.number, "pump")))
    assert "None applies you 1 other Too little time to catch an error 2 others Inexperience 2 others" in page
    assert page.count(SECRET_COMMENT) == 3


def test_the_report_has_a_worksheet_for_each_task_with_the_reasons(desk, analyst, manager):
    study = tasks(analyst, manager).study
    report = docx.Document(
        io.BytesIO(desk.get(url("runs:downloads", study.pk, 2), {"file": "report"}).content)
    )
    assert (
        sum(
            "Worksheet: " in paragraph.text
            for paragraph in report.paragraphs
            if paragraph.style.name.startswith("Heading")
        )
        == 2
    )
    assert SECRET_COMMENT in [
        cell.text for table in report.tables for row in table.rows for cell in row.cells
    ]


@pytest.mark.parametrize(("unit", "quantiles"), [("", [0.001, 0.002, 0.05]), ("%", [0.1, 0.2, 5])])
def test_a_calibration_question_takes_odds_and_percentages(client, desk, analyst, plant, unit, quantiles):
    desk.post(url("competence:questions", plant.pk), {"text": "How often?", "unit": unit, "true": "1 in 500"})
    round_ = plant.rounds.get(
        number=desk.post(url("rounds:add", plant.pk), {"kind": "calibration"}).url.split("/")[-2]
    )
    open_round(round_, analyst)
    (question,) = round_.study.setup["calibration"]
    client.post(
        link(plant.experts.first(), round_.number, 1),
        {f"m-{question['key']}": ["1 in 1,000", "0.2 %", "1/20"]},
    )
    assert (question["true"], Answer.objects.get().value["quantiles"]) == (quantiles[1], quantiles)
