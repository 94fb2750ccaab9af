"""What the analyst can change on a preview, and lists in the forms that people keep them in."""

import sys

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from elicitation.models import Job, Study
from elicitation.rounds.lifecycle import draft_round
from elicitation.rules.labels import fold
from elicitation.setup.study.lifecycle import create_study
from elicitation.uploads import page
from elicitation.web import preparing
from tests.actions import preview, run_of, stored, text, upload, url
from tests.studies import index

MARKS = "Factor,Al,Bo,Cy\nNoise,9,8,7\nLight,0,2,3\nRest,5,4,6\n"


@pytest.fixture
def blank(analyst):
    return create_study(analyst, "New", "linear")


def marks_of(study):
    keys = list(study.factors.order_by("position").values_list("key", flat=True))
    return {expert.name: [stored(expert)[key] for key in keys] for expert in study.experts.all()}


def test_the_analyst_changes_roles_and_the_scale_and_sees_that_before_saving(desk, blank):
    shown = preview(desk, url("rounds:upload", blank.pk, 1), MARKS)
    assert "make that its lowest mark" in text(shown)
    changes = {"lowest": "0", "column-4": "Left out", "row-4": "Left out"}
    shown = desk.post(shown.wsgi_request.get_full_path(), changes, follow=True)
    assert "Column left out (you said so): Cy." in text(shown)
    assert not blank.experts.exists()
    desk.post(shown.wsgi_request.get_full_path(), changes)
    assert marks_of(blank) == {"Al": [9, 0], "Bo": [8, 2]}


def test_ranks_are_asked_about_and_turned_round(desk, blank):
    path, table = url("rounds:upload", blank.pk, 1), "Factor,Al,Bo\nA,1,2\nB,2,1\nC,3,4\nD,4,3\n"
    assert "Are these ranks, or marks" in text(preview(desk, path, table))
    upload(desk, path, table, direction="ranks")
    assert marks_of(blank) == {"Al": [4, 3, 2, 1], "Bo": [3, 4, 1, 2]}


@pytest.mark.parametrize(
    "table",
    [
        "Ann Lee,ann@example.org\nBo Chen,bo@example.org\n",
        "ann@example.org;Ann Lee\nbo@example.org;Bo Chen\n",
        "Nachname;Vorname;E-Mail\nLee;Ann;ann@example.org\nChen;Bo;bo@example.org\n",
        "No.,First name,Last name,Contact\n1,Ann,Lee,ann@example.org\n2,Bo,Chen,bo@example.org\n",
    ],
)
def test_a_list_of_experts_is_read_as_it_is_kept(desk, blank, table):
    upload(desk, url("panel:upload", blank.pk), table)
    assert list(blank.experts.values_list("name", "email")) == [
        ("Ann Lee", "ann@example.org"),
        ("Bo Chen", "bo@example.org"),
    ]


def test_a_list_uploaded_again_updates(desk, blank):
    for route, first, second in (
        ("panel:upload", "Name,Email\nAn,ann@example.org", "Name,Email\nAnn,ann@example.org"),
        ("subjects:upload", "Subject,Team\nW-1,North", "Subject,Team\nW-1,South"),
        ("factors:upload", "Factor,Description\nNoise,Old", "Factor,Description\nNoise,New"),
    ):
        upload(desk, url(route, blank.pk), first)
        upload(desk, url(route, blank.pk), second)
    assert (blank.experts.get().name, blank.subjects.get().team, blank.factors.get().description) == (
        "Ann",
        "South",
        "New",
    )


def test_names_that_the_database_folds_alike_are_one_name(desk, blank):
    upload(desk, url("subjects:upload", blank.pk), "Subject\nİlker\nilker\n")
    assert blank.subjects.count() <= 1
    if connection.vendor == "postgresql":
        letters = [letter for letter in map(chr, range(sys.maxunicode)) if letter != letter.lower()]
        with connection.cursor() as cursor:
            cursor.execute("SELECT letter, LOWER(letter) FROM unnest(%s::text[]) letter", [letters])
            assert [letter for letter, low in cursor.fetchall() if fold(letter) != fold(low)] == []


def test_values_may_name_a_rated_workplace(desk, analyst, manager):
    study = index(analyst, manager).study
    header = "Subject,Date,Response time,Optimal time,Time limit,Late only at times,Functional condition,"
    row = "New,2026-05-01,3,2,5,no,2,1,2,Control desk"
    upload(desk, url("scoring:upload", study.pk), f"{header}Task complexity,Environment,Workplace\n{row}")
    assert study.subjects.get(name="New").assessments.get().values["workplace_key"] == "desk"


def test_other_quantiles_are_scored_as_on_the_command_line(desk, analyze, analyst, blank):
    table = (
        "Expert,Question,25%,50%,75%,True value\nAl,Q1,1,2,3,2.5\nAl,Q2,10,20,30,35\n"
        "Bo,Q1,2,4,6,\nBo,Q2,5,8,12,\n"
    )
    round_ = draft_round(blank, "calibration")
    assert "Saved." in upload(desk, url("rounds:upload", blank.pk, round_.number), table)
    round_.refresh_from_db()
    weights = run_of(round_, analyst).result["weights"]
    assert list(weights.values()) == pytest.approx(
        list(analyze("calibration", table, "--json").json["weights"].values())
    )


def test_a_preview_neither_writes_nor_locks(desk, blank):
    path = preview(desk, url("rounds:upload", blank.pk, 1), MARKS, lowest=0).wsgi_request.get_full_path()
    with CaptureQueriesContext(connection) as queries:
        assert "Experts: 3." in text(desk.get(path))
    assert all(query["sql"].startswith("SELECT") and "FOR " not in query["sql"] for query in queries)


def test_a_long_file_is_read_and_saved_by_the_worker(desk, monkeypatch):
    monkeypatch.setattr(page, "LONG", 10)
    address = desk.post(url("studies:from_marks"), {"title": "Old", "pasted": MARKS}).url + "&lowest=0"
    assert "Experts: 3." in text(desk.get(address, follow=True))
    assert (Job.objects.get().state, Study.objects.count()) == ("done", 0)
    assert "Saved." in text(desk.post(address, follow=True))
    assert marks_of(Study.objects.get())["Al"] == [9, 0, 5]


def test_a_long_download_is_built_by_the_worker_for_its_owner_alone(
    desk, as_, manager, study, run, monkeypatch
):
    monkeypatch.setattr(preparing, "MANY_ANSWERS", 1)
    path = url("rounds:upload", study.pk, 1)
    job = desk.get(path, {"export": "csv", "prepare": "yes"}).url
    assert desk.get(job, {"file": "yes"}).content == desk.get(path, {"export": "csv"}).content
    assert as_(manager).get(job, {"file": "yes"}).status_code == 404
