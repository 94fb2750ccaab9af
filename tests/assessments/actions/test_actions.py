import csv
import io
from datetime import date, timedelta

import pytest
from django.utils import timezone

from assessments.exchange.bundles.exporting import bundle_of, export_bundle
from assessments.exchange.bundles.importing import import_bundle
from assessments.exchange.personal.erasure import erase
from assessments.exchange.personal.export import held_about
from assessments.models import Action, Reminder
from assessments.presenting.visibility import Viewer
from assessments.scoring.records import Entry, enter_many
from elicitation.models import Membership
from elicitation.rounds.lifecycle import close_round, draft_round
from elicitation.web import postman
from tests.actions import api_client, text, url
from tests.studies import act, estimate, fuzzy, hold, linear, mission, published, tasks

TODAY = timezone.localdate()


def again(study, kind, analyst, choose):
    close_round(study.rounds.get(kind=kind, state="open"), analyst)
    draft_round(study, kind)
    return published(hold(study, kind, analyst, choose), analyst)


def effect(user, action):
    return (
        api_client(user).get(f"/api/v1/studies/{action.study_id}/actions/{action.number}/").json()["effect"]
    )


def test_a_manager_raises_one_from_a_finding_and_sees_it_fall_overdue(as_, analyst, manager):
    study, office = linear(analyst, manager).study, as_(manager)
    form = office.get(url("actions:add", study.pk), {"about": "Controls", "team": "Team 1"}).context["form"]
    data = {field.name: field.value() or "" for field in form} | {"title": "New levers", "due": "2026-02-03"}
    page = text(office.post(url("actions:add", study.pk), data, follow=True))
    assert "New levers Overdue Team 1 · Controls" in page
    assert f"New levers {manager.name}, due 3 Feb 2026" in text(office.get("/"))
    office.post(url("actions:detail", study.pk, 2), data | {"state": "done", "note": "Fitted"})
    assert "New levers" not in text(office.get("/"))
    rows = list(
        csv.DictReader(io.StringIO(office.get(url("actions:list", study.pk), {"download": "csv"}).text))
    )
    assert (rows[0]["Action"], rows[0]["State"], rows[0]["Notes"][-6:]) == ("New levers", "Done", "Fitted")
    assert study.log.filter(action="amended", details__before="Open", details__after="Done").exists()


def test_measured_values_are_compared_over_those_assessed_again(analyst, manager):
    study = linear(analyst, manager, 4).study
    keys = list(study.factors.values_list("key", flat=True))
    everyone, one = act(study, analyst), act(study, analyst, subject=1)
    assert effect(manager, everyone)["verdict"] == "waiting"
    # In February they stood at 4, 5, 6 and 7 of 10 on every factor.
    rises = zip(study.subjects.order_by("number"), (7, 8, 9.5), strict=False)
    enter_many(
        study, analyst, [Entry(subject, TODAY, dict.fromkeys(keys, value)) for subject, value in rises]
    )
    found = effect(manager, everyone)
    assert (found["before"], found["after"], found["verdict"]) == (
        pytest.approx(0.5),
        pytest.approx(2.45 / 3),
        "better",
    )
    assert "does not show that the action was the cause. So far 3 of 4" in found["said"]
    assert effect(manager, one)["verdict"] == "untested"


@pytest.mark.parametrize(("grades", "verdict"), [((0, 0, 0), "better"), ((2, 0, 3), "noise")])
def test_raters_votes_say_if_a_change_is_more_than_noise(analyst, manager, grades, verdict):
    study = fuzzy(analyst, manager).study
    again(study, "grades", analyst, lambda *_: 2)
    action = act(study, analyst, about=study.factors.get(name="Speed").key, team="Team 1")
    again(study, "grades", analyst, lambda expert, *_: grades[expert - 1])
    own, managers = effect(analyst, action), effect(manager, action)
    assert (own["verdict"], own["measure"]) == (verdict, "The mean score that 2 people lose on Speed")
    # Rest is sensitive, so a manager gets no figure by factor. The middle grade scores 70.
    assert (managers["measure"], managers["before"]) == ("The mean score of 2 people", pytest.approx(70))


def test_a_task_and_a_psf_are_set_against_their_probability(as_, analyst, manager):
    study = tasks(analyst, manager).study
    action = act(study, manager, run=1, about="pump")
    again(study, "estimates", analyst, lambda n, place, _: estimate(n / 10 / 50 ** (1 + place)))
    found = effect(manager, action)
    assert (found["after"] / found["before"], found["verdict"]) == (pytest.approx(0.1, rel=0.02), "better")
    assert "Since the last assessment The error probability of" in text(as_(manager).get("/"))
    hoist = act(mission(analyst, manager).study, manager, about="workload")
    assert effect(manager, hoist)["said"].startswith("The chance that the mission fails was ")


def test_teams_sensitive_factors_and_observers(as_, analyst, manager, person):
    study = fuzzy(analyst, manager).study
    rest, office, api = study.factors.get(name="Rest").key, as_(manager), api_client(manager)
    study.memberships.filter(user=manager).update(teams=["Team 1"])
    act(study, analyst, title="Mine", subject=1)
    act(study, analyst, title="Hidden person", subject=2)
    act(study, analyst, title="Hidden team", team="Team 0")
    act(study, analyst, title="Hidden sleep", subject=1, about=rest)
    whole = act(study, analyst, title="Pair Worker 1 with Worker 2", note="Worker 2 asked")
    root = f"/api/v1/studies/{study.pk}/actions/"
    study.subjects.filter(number=2).update(name="Mia D'Arcy")
    assert Viewer(False, frozenset(["Team 1"])).redactor(study)("Ask Mia D’Arcy") == "Ask [name]"
    study.subjects.filter(number=2).update(name="Worker 2")
    assert [row["title"] for row in api.get(root).json()["results"]] == ["Mine", "Pair Worker 1 with [name]"]
    for path in (
        "/",
        url("actions:list", study.pk) + "?download=csv",
        whole.get_absolute_url(),
        url("dashboard:subject", study.pk, 1),
    ):
        assert not any(words in office.get(path).text for words in ("Hidden", "Worker 2"))
    assert {office.get(url("actions:detail", study.pk, n)).status_code for n in (2, 3, 4)} == {404}

    def status(client=api, **given):
        return client.post(root, {"title": "x", "due": "2027-01-01", **given}, format="json").status_code

    assert [status(), status(team="Team 0"), status(subject=2), status(subject=1)] == [400, 400, 404, 201]
    assert status(subject=1, about=rest) == status(api_client(analyst), subject=2, owner=manager.pk) == 400
    assert study.actions.count() == 6
    assert api.patch(f"{root}5/", {"state": "dropped"}, format="json").status_code == 403
    assert api.patch(f"{root}5/", {"note": "Agreed"}, format="json").status_code == 200
    study.memberships.filter(user=manager).update(role=Membership.Role.OBSERVER)
    assert api.get(root).status_code == 403
    assert "Mine" not in office.get("/").text


def test_the_owner_is_told_and_reminded_until_it_is_done(analyst, manager, smtp):
    study = linear(analyst, manager).study
    action = act(study, analyst, owner=manager.pk, due=TODAY + timedelta(days=10))

    def mails_after(days):
        for reminder in Reminder.objects.filter(state="queued"):
            Reminder.objects.filter(pk=reminder.pk).update(due_at=reminder.due_at - timedelta(days))
        Action.objects.filter(pk=action.pk).update(due=Action.objects.get(pk=action.pk).due - timedelta(days))
        postman.deliver_due()
        return ["overdue" in mail["Subject"] for mail in smtp.messages]

    assert [mails_after(days) for days in (0, 2, 6, 4)] == [
        [False],
        [False],
        [False] * 2,
        [False, False, True],
    ]
    assert (set(smtp.recipients), action.get_absolute_url() in smtp.messages[0].get_content()) == (
        {manager.email},
        True,
    )
    api_client(manager).patch(f"/api/v1/studies/{study.pk}/actions/2/", {"state": "done"}, format="json")
    assert len(mails_after(30)) == 3


def test_they_travel_in_bundles_and_go_with_an_erased_person(analyst, manager):
    study = fuzzy(analyst, manager).study
    act(study, analyst, title="See a doctor", subject=1, note="Sleeps badly", due=date(2027, 1, 1))
    act(study, analyst, title="Move Worker 1", note="Worker 1 agrees")
    copy = import_bundle(export_bundle(study, named=True), analyst)
    assert [
        (own.title, own.subject and own.subject.name, own.notes.get().text) for own in copy.actions.all()
    ] == [
        ("Move Worker 1", None, "Worker 1 agrees"),
        ("See a doctor", "Worker 1", "Sleeps badly"),
    ]
    assert not any(words in str(bundle_of(study, named=False)) for words in ("Worker 1", "Sleeps"))
    worker = study.subjects.get(number=1)
    assert held_about(worker)["actions"][0]["notes"][0]["text"] == "Sleeps badly"
    erase(worker)
    assert not any(words in str(bundle_of(study, named=True)) for words in ("Worker 1", "Sleeps", "doctor"))
