import csv
import io

import pytest

from elicitation.methods.fuzzy.scale import set_scale
from elicitation.methods.mission.plan import editing
from elicitation.models import LogEntry
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.changes import recorded
from elicitation.studies.history import lines
from hra_core import GradeScale
from tests.actions import api_client, text, upload, url
from tests.studies import fuzzy, linear


def last(study, count=1):
    return [line[1:2] + line[3:] for line in lines(study, study.log.all()[:count])]


def test_a_page_an_upload_and_the_api_leave_the_same_line(desk, analyst):
    study = create_study(analyst, "Crew", "fuzzy")
    upload(desk, url("factors:upload", study.pk), "Factor,Description,Weight\nNoise,Loud,3\nLight,Dim,1")
    key = study.factors.get(name="Noise").key
    desk.post(url("factors:edit", study.pk, key), {"name": "Noise", "description": "Page", "under": "top"})
    api_client(analyst).patch(
        f"/api/v1/studies/{study.pk}/factors/{key}/", {"description": "API"}, format="json"
    )
    upload(desk, url("factors:upload", study.pk), "Factor,Description,Weight\nNoise,File,4")
    described = "changed the description of “Noise”"
    assert last(study, 4) == [
        ("Alice", "changed the typed weight of “Noise”", "3", "4"),
        ("Alice", described, "API", "File"),
        ("Alice", described, "Page", "API"),
        ("Alice", described, "Loud", "Page"),
    ]


def test_bands_scales_and_missions_are_told_in_words(analyst):
    study = create_study(analyst, "Hoist", "mission", template="hoist")
    with recorded(study, analyst), editing(study) as plan:
        removed = plan.phases.pop()
    assert any(removed.name in before and removed.name not in after for *_, before, after in last(study, 3))
    with recorded(study, analyst):
        study.set_up(bands={"names": ["Fit", "Unfit"], "floors": [0.65]})
    assert last(study) == [("Alice", "set the bands", "", "Fit from 0.65; Unfit")]
    with recorded(study, analyst):
        set_scale(study, GradeScale(floors=(81, 70, 60, 50)))
    ((_who, _what, before, after),) = last(study)
    assert (before.split(";")[0], after.split(";")[0]) == ("Excellent: 80", "Excellent: 81")


def test_members_expert_weights_and_deadlines_are_recorded(desk, analyst, manager, study, experts):
    api_client(analyst).patch(
        f"/api/v1/studies/{study.pk}/members/{manager.pk}/", {"teams": ["North"]}, format="json"
    )
    desk.post(url("studies:remove_member", study.pk, manager.pk))
    desk.post(url("competence:type_in", study.pk), {f"weight-{n}": 1 + (n == 2) for n in range(1, 8)})
    desk.post(url("rounds:schedule", study.pk, 1), {"remind_after_days": 3})
    assert last(study, 4) == [
        ("Alice", "changed the days between reminders of round 1", "", "3"),
        ("Alice", "changed the typed weight of Ben Müller", "1", "2"),
        ("Alice", "removed Mona as a member", "Manager: North", ""),
        ("Alice", "changed what Mona may see", "Manager: all teams", "Manager: North"),
    ]


def test_a_refused_change_leaves_no_line(desk, analyst, study):
    before = study.log.count()
    desk.post(url("studies:settings", study.pk), {"title": ""})
    desk.post(url("studies:remove_member", study.pk, analyst.pk))
    assert study.log.count() == before


def test_downloads_of_personal_data_are_recorded_and_can_be_filtered_and_exported(
    desk, as_, analyst, manager
):
    study = fuzzy(analyst, manager).study
    desk.get(url("personal:export_subject", study.pk, 1))
    desk.get(url("bundle:export", study.pk), {"names": "yes"})
    desk.get(url("panel:upload", study.pk), {"export": "csv"})
    as_(manager).get(url("runs:downloads", study.pk, 2), {"file": "tables"})
    api = api_client(manager)
    for _ in range(2):
        api.get(f"/api/v1/studies/{study.pk}/assessments/")
    history = url("history:list", study.pk)
    table = desk.get(history, {"topic": "downloads", "export": "csv"}).content.decode("utf-8-sig")
    assert [row[1:3] for row in csv.reader(io.StringIO(table))][1:] == [
        ["Mona", "read the assessments through the API"],
        ["Mona", "downloaded tables of analysis 2"],
        ["Alice", "downloaded the table of experts"],
        ["Alice", "downloaded a bundle with names"],
        ["Alice", "downloaded the personal data of Worker 1"],
    ]
    assert "a bundle" not in text(desk.get(history, {"by": manager.pk}))
    assert "Nothing matches" in text(desk.get(history, {"until": "2001-01-01"}))
    found = api_client(analyst).get(f"/api/v1/studies/{study.pk}/history/?topic=downloads").json()
    assert found["results"][0]["what"] == "downloaded the history"


def test_no_code_can_edit_or_delete_a_line_but_with_its_study(analyst, manager):
    study = linear(analyst, manager).study
    entry = study.log.first()
    for attempt in (entry.save, entry.delete, study.log.all().delete, lambda: study.log.update(action="ran")):
        with pytest.raises(TypeError):
            attempt()
    study.delete()
    assert not LogEntry.objects.exists()
