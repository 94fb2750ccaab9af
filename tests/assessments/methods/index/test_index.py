import pytest

from assessments.models import Assessment
from assessments.runs.publishing import publish
from tests.actions import run_of, text, url
from tests.papers import EXAMPLES
from tests.studies import index


def enter(desk, study, keys, values, day="2026-01-05"):
    data = {"subject": 1, "date": day, **dict(zip(keys, values, strict=True))}
    return desk.post(url("scoring:enter", study.pk), data, follow=True)


def test_an_index_is_worked_out_from_parts_and_can_be_corrected_unchanged(desk, analyst, manager):
    study = index(analyst, manager).study
    desk.post(
        url("criteria:type", study.pk),
        {"time": 3, "condition": 5, "complexity": 4, "environment": 1, "workplace": 2},
    )
    study.refresh_from_db()
    publish(run_of(study.rounds.get(kind="comparisons"), analyst), analyst)
    data = {
        **{"subject": 1, "date": "2026-03-01", "optimal_time": 2, "time_limit": 5, "waiting": 1},
        **{"step-0-0": 1, "step-0-1": "0,5", "step-0-2": 6, "functional_condition": 2, "environment": 3},
        **{"operation-0-0": "logical", "operation-0-1": 1, "operation-0-2": 1},
        **{"operation-3-0": "motor", "operation-3-1": 0.5, "operation-3-2": 2},
    }
    path = url("scoring:enter", study.pk)
    assert "Choose a workplace, or type a rating in" in text(desk.post(path, data))
    assert "Not both." in text(desk.post(path, data | {"workplace": 9, "response_time": 1}))
    assert "Fill the whole row" in text(desk.post(path, data | {"workplace": 9, "step-1-0": 1}))
    # τ = 1 + 1 + 3 is on the limit, and the complexity (1.4 + 0.5 + 0.5)/3 on an edge.
    assert "= 52 / 75 = 0.693" in text(desk.post(path, data | {"workplace": 9}, follow=True))
    path = url("scoring:correct", study.pk, Assessment.objects.entered_in(study).last().pk)
    form = desk.get(path).context["form"]
    shown = {
        field.html_name: field.value() or "" for part in (form, form.steps, form.operations) for field in part
    }
    assert "= 52 / 75 = 0.693" in text(desk.post(path, shown, follow=True))


def test_the_index_command(analyze):
    content = (EXAMPLES / "operators.csv").read_text()
    subjects = analyze("index", content, "--json", "--weights", "3,5,4,1,2").json["subjects"]
    assert [subject["index"] for subject in subjects.values()] == pytest.approx([1, 52 / 75, 39 / 75, 0.2])
    assert (
        "Sometimes late is at position 1 or 2 in Response time and Task complexity"
        in analyze("index", content).out
    )
    assert "five numbers" in analyze("index", content, "--weights", "1,2").refusal
    refusal = analyze(
        "index", content.replace("0.59,1,10", "1.5,1.5,").replace("edges,5,2", "edges,5,6")
    ).refusal
    for words in (
        "“Task complexity”: 1.5 is off",
        "“Environment”",
        "“Workplace”: give a value",
        "(On the edges), column “Optimal time”",
    ):
        assert words in refusal


def test_a_lone_experts_choices_and_marks_are_not_shown_to_managers(as_, analyst, manager):
    for run in index(analyst, manager, 1).study.runs.all():
        page = as_(manager).get(run.get_absolute_url()).text
        assert "Shares of wins" not in page
        assert "Mean marks" not in page
