import io

import pytest

from elicitation.models import Upload
from tests.actions import api_client, stored
from tests.studies import fuzzy, linear, started


def send(user, study, path, content, **more):
    address = f"/api/v1/studies/{study.pk}/{path}/upload/"
    return api_client(user).post(address, {"file": io.BytesIO(content.encode()), **more})


@pytest.mark.parametrize(
    ("method", "path", "table"),
    [
        ("linear", "experts", "Name,Email\nZoe,zoe@example.org"),
        ("linear", "factors", "Factor,Description\nZoe,A factor"),
        ("fuzzy", "subjects", "Subject,Team\nZoe,North"),
        ("tasks", "tasks", "Task,Context\nZoe,At night"),
    ],
)
def test_a_list_is_previewed_without_being_saved_and_then_saved(analyst, manager, method, path, table):
    study = started(method, analyst, manager, 1)
    for preview in (True, False):
        reply = send(analyst, study, path, table, preview=preview).json()
        assert (reply["is_saved"], "Zoe" in reply["understood"][1]) == (not preview, True)
        assert ("Zoe" in api_client(analyst).get(f"/api/v1/studies/{study.pk}/{path}/").text) != preview
    assert (send(manager, study, path, table).status_code, Upload.objects.count()) == (403, 0)


def test_the_reply_accounts_for_every_column_and_the_history_has_the_change(analyst, study, round_, experts):
    factor = study.factors.first()
    reply = send(analyst, study, "rounds/1", f"Expert,Status,{factor.name}\n{experts[0].name},Done,7").json()
    assert [(own["title"], own["role"]) for own in reply["columns"]] == [
        ("Expert", "Expert"),
        ("Status", "Left out"),
        (factor.name, "Answers"),
    ]
    assert stored(experts[0])[factor.key] == 7
    send(analyst, study, "experts", "Name\nZoe")
    assert study.log.filter(action="seated", by=analyst).exists()


def test_a_doubt_is_refused_with_the_choice_that_settles_it(analyst, manager):
    study = linear(analyst, manager).study
    names = list(study.factors.values_list("name", flat=True))
    table = f"Subject,Date,{','.join(names)}\nZoe,03/04/2026,{','.join('5' * len(names))}"
    assert "first=day" in send(analyst, study, "assessments", table).json()["fields"]["choice.first"]
    for senseless in ("first=year", "frist=day", "first"):
        assert "not known" in send(analyst, study, "assessments", table, choice=senseless).json()["detail"]
    assert send(analyst, study, "assessments", table, choice="first=day").json()["is_saved"]
    assert str(study.subjects.get(name="Zoe").assessments.get().date) == "2026-04-03"


def test_a_bad_table_names_its_cell_and_saves_nothing(analyst, study, round_, experts):
    factor = study.factors.first().name
    reply = send(analyst, study, "rounds/1", f"Expert,{factor}\n{experts[0].name},7\n{experts[1].name},11")
    assert (reply.status_code, "11" in reply.json()["detail"], stored(experts[0])) == (400, True, {})


def test_vote_counts_go_only_to_a_round_of_grades(analyst, manager):
    study = fuzzy(analyst, manager).study
    table = "Subject,Factor,Excellent,Good,Medium,Not good,Bad\nWorker 1,Speed,1,2,0,0,0"
    assert send(analyst, study, "rounds/1/counts", table).status_code == 404
    reply = send(analyst, study, "rounds/2/counts", table)
    assert (reply.status_code, study.rounds.get(number=2).tallies.count()) == (200, 1), reply.text
