import re

import pytest
from django.apps import apps
from msgspec.structs import replace

from assessments.runs.analysis import analysis_of
from assessments.runs.execution import is_stale, result_of
from elicitation.methods.mission.plan import editing
from elicitation.models import Answer, Study
from elicitation.rounds.lifecycle import open_round
from elicitation.setup.study.lifecycle import archive_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.studies.changes import recorded
from elicitation.studies.members import set_member
from tests.actions import link, run_of, url
from tests.studies import BUILDERS, SECRET_COMMENT, SECRET_NAME, fuzzy, linear, mission


def database():
    models = [
        model for app in ("elicitation", "assessments") for model in apps.get_app_config(app).get_models()
    ]
    return str([list(model.objects.values()) for model in models])


@pytest.mark.parametrize("build", BUILDERS)
def test_erased_experts_are_nowhere_and_every_figure_stays(client, desk, analyst, manager, build):
    study = build(analyst, manager).study
    expert = study.experts.first()
    study.experts.filter(number=1).update(email="secret@example.org")
    study.publications.update(reason=f"As {expert.name.upper()} said.")
    held = desk.get(url("personal:export_expert", study.pk, 1))
    assert held.json()["email"] == "secret@example.org"
    assert held.json()["responses"][0]["answers"][0]["comment"] == SECRET_COMMENT
    assert len(held.json()["analyses"]) == study.runs.count()
    assert f"{SECRET_NAME} 1" not in held.text
    results = list(study.runs.values_list("result", "summary"))
    archive_study(study, analyst)
    desk.post(url("personal:erase_expert", study.pk, 1))
    assert SECRET_COMMENT in database()
    for number in (2, 3):
        desk.post(url("personal:erase_expert", study.pk, number))
    assert not any(
        words.casefold() in database().casefold() for words in (SECRET_NAME, SECRET_COMMENT, "secret@")
    )
    assert list(study.runs.values_list("result", "summary")) == results
    for run in study.runs.all():
        assert result_of(analysis_of(run.kind), run.snapshot, run.options, run.seed) == run.result
        assert not is_stale(run)
        assert desk.get(run.get_absolute_url()).status_code == 200
    assert client.get(link(expert)).status_code == 404


def test_a_subjects_export_and_erasure_cover_votes_comments_and_mentions(desk, analyst, manager):
    study = fuzzy(analyst, manager).study
    Answer.objects.filter(question__startswith="1-").update(comment="Drinks")
    Answer.objects.filter(question__startswith="2-").update(comment="Better than worker 1, not Worker 10")
    run_of(study.rounds.get(kind="grades"), analyst)
    held = desk.get(url("personal:export_subject", study.pk, 1))
    assert (len(held.json()["votes"]), len(held.json()["assessments"]), len(held.json()["analyses"])) == (
        12,
        1,
        2,
    )
    assert "Drinks" in held.text
    assert SECRET_NAME not in held.text
    scores = list(study.subjects.values_list("assessments__score"))
    desk.post(url("personal:erase_subject", study.pk, 1))
    assert not any(words in database() for words in ("Drinks", "Worker 1'", "worker 1,"))
    assert "Better than [erased], not Worker 10" in database()
    assert list(study.subjects.values_list("assessments__score")) == scores


def test_removing_experts_leaves_none_of_their_comments_in_runs(desk, analyst, manager):
    study = linear(analyst, manager).study
    for number in (1, 2, 3):
        desk.post(url("panel:remove", study.pk, number))
    assert SECRET_COMMENT not in database()


def test_mentions_go_only_on_erasure_and_spare_a_longer_name(desk, study):
    add_subjects(study, [NewSubject("Dispatchers"), NewSubject("Ann", "Ann's crew"), NewSubject("Ann Lee")])
    Study.objects.update(consent_text="Ask Ann or Ann Lee.")
    desk.post(url("subjects:remove", study.pk, 1))
    desk.post(url("personal:erase_subject", study.pk, 2))
    study.refresh_from_db()
    assert (study.title, study.consent_text) == ("Dispatchers", "Ask [erased] or Ann Lee.")
    assert study.subjects.first().team == "[erased]'s crew"


@pytest.mark.parametrize("build", [linear, fuzzy, mission])
def test_a_name_goes_from_set_up_rounds_runs_and_history_however_it_is_spaced(
    desk, analyst, manager, build, monkeypatch, tmp_path
):
    def opening(round_, by):
        study = round_.study
        with recorded(study, by):
            for factor in study.factors.filter(parent=None)[:2]:
                factor.name, factor.description = f"Zoë Quist {factor.pk}", "As Zoë\nQuist and QUIST, ZOË say"
                factor.save()
            if study.method_key == "mission":
                with editing(study) as plan:
                    plan.psfs[0] = replace(plan.psfs[0], name="Zoë Quist's shift", description="Zoë  Quist")
                    plan.phases[1] = replace(plan.phases[1], name="Zoë Quist signs")
        open_round(round_, by)

    monkeypatch.setattr("tests.studies.open_round", opening)
    study = build(analyst, manager).study
    study.experts.filter(number=1).update(name="Zoë Quist")
    before = database()
    assert "<mark>Zoë Quist</mark>" in desk.get(url("personal:erase_expert", study.pk, 1)).text
    assert database() == before
    desk.post(url("personal:erase_expert", study.pk, 1))
    assert re.findall(".{80}quist", database().lower()) == []
    for run in study.runs.all():
        assert result_of(analysis_of(run.kind), run.snapshot, run.options, run.seed) == run.result
        assert desk.get(run.get_absolute_url()).status_code == 200


def test_a_name_that_is_a_word_is_replaced_only_where_the_analyst_agrees(desk, study):
    add_subjects(study, [NewSubject("May")])
    Study.objects.update(purpose="You may ask May. It ends in May. May was late on 3 May.")
    page = desk.get(url("personal:erase_subject", study.pk, 1)).text
    ticks = re.findall(r'name="mention" value="(\w+)"( checked)?', page)
    assert [bool(ticked) for _key, ticked in ticks] == [True, True, False, False, False]
    desk.post(url("personal:erase_subject", study.pk, 1), {"seen": "yes", "mention": [ticks[0][0]]})
    assert Study.objects.get().purpose == "You may ask [erased]. It ends in May. May was late on 3 May."


def test_a_full_field_takes_a_shorter_mark_and_a_managers_team_follows(desk, study, manager):
    team = " ".join(["Ann"] * 50)
    add_subjects(study, [NewSubject("Ann", team), NewSubject("Bo", "…" + team[3:])])
    set_member(study, manager, "manager", [team])
    Study.objects.update(title=team)
    desk.post(url("personal:erase_subject", study.pk, 1))
    assert Study.objects.get().title == " ".join(["…"] * 50)
    (allowed,) = study.memberships.get(user=manager).teams
    assert [subject.team == allowed for subject in study.subjects.all()] == [True, False]
    assert "Ann" not in database()
