"""A release's database, migrated by today's code, opens whole."""

import re
from pathlib import Path

import pytest
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.test import Client
from rest_framework.throttling import UserRateThrottle

from assessments import tasks
from assessments.models import Run
from assessments.runs.execution import is_stale
from assessments.scoring import records
from elicitation.models import Study, User
from tests.actions import text
from tests.releases import observing
from tests.releases.pinned import RELEASES, breaks

# Where a release showed managers too much: studies with a sensitive factor, or with fewer than three votes.
WITHHELD = {"608bc17": re.compile(r"/studies/[268]/|^/dashboard/")}


def blanked(old, today, path):
    """Figures, and charts and tables of them, may be gone. What is left keeps its keys, places and types."""
    if ("/charts/" in path and today["status"] == 404) or ("?file=" in path and today["type"] == "text/html"):
        return []
    changes = breaks({**old, "figures": None}, {**today, "figures": None}, path, values=False)
    return [change for change in changes if not change.endswith("and is None")]


def install(release):
    """Go back to the release's migrations, store its rows through its own models, and migrate."""
    latest = {Path(name).parts[0]: Path(name).stem for name in sorted(release.surface["migrations"])}
    targets = [*latest.items(), ("sessions", "0001_initial")]
    executor = MigrationExecutor(connection)
    executor.migrate(targets)
    released = executor.loader.project_state(targets).apps
    with transaction.atomic(), connection.cursor() as cursor:
        for label, rows in release.database["rows"].items():
            model = released.get_model(label)
            for field in model._meta.fields:
                field.auto_now = field.auto_now_add = False
            model.objects.bulk_create(model(**row) for row in rows)
            for statement in connection.ops.sequence_reset_sql(no_style(), [model]):
                cursor.execute(statement)
    call_command("migrate", verbosity=0)


@pytest.fixture(scope="module", params=RELEASES, ids=str)
def installed(request, django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        install(request.param)
    yield request.param
    with django_db_blocker.unblock():
        call_command("flush", interactive=False, verbosity=0)


@pytest.fixture
def release(installed, person, settings, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": None})
    settings.SECRET_KEY = installed.database["secret_key"]
    return installed


def client_of(release, viewer):
    role, _, has_token = viewer.partition("'")
    if has_token:
        return Client(headers={"Authorization": f"Bearer {release.database['tokens'][role]}"})
    client = Client()
    if role != "expert":
        client.force_login(User.objects.get(role=role), observing.BACKEND)
    return client


@pytest.mark.parametrize("viewer", ["analyst", "manager", "analyst's token", "manager's token", "expert"])
def test_every_page_download_and_reply_has_what_it_had(release, viewer):
    client, found = client_of(release, viewer), []
    assert sum(old["status"] == 200 for old in release.replies[viewer].values()) > 20
    for path, old in release.replies[viewer].items():
        today = observing.seen(client.get(path))
        if viewer.startswith("manager") and WITHHELD[str(release)].search(path):
            found += blanked(old, today, path)
            continue
        if path == "/dashboard/":
            # It is now a summary, and each study's own dashboard has the figures.
            others = (own for own in release.replies[viewer] if re.fullmatch(r"/studies/\d+/dashboard/", own))
            today["figures"] = [
                n for own in others for n in observing.seen(client.get(own)).get("figures", ())
            ]
        if lost := set(old.get("figures", ())) - set(today.get("figures", ())):
            found.append(f"{path} no longer shows {sorted(lost)}")
        found += breaks({**old, "figures": None}, {**today, "figures": None}, path)
    assert not found, "\n".join(found[:40])


def test_no_run_or_assessment_has_gone_out_of_date(release):
    for study in Study.objects.all():
        latest = {run.kind: run for run in study.runs.order_by("number")}
        assert [run for run in latest.values() if is_stale(run)] == []
        if study.subjects.filter(assessments__entered_by__isnull=False).exists():
            assert not records.outdated(records.scorer_of(study)).exists()


def test_runs_that_were_queued_finish_and_open(release):
    queued = list(Run.objects.filter(state="queued").values_list("pk", flat=True))
    assert len({run.kind for run in Run.objects.filter(pk__in=queued)}) >= 7
    tasks.recover_runs(restarted=True)
    desk = client_of(release, "analyst")
    for run in Run.objects.filter(pk__in=queued):
        assert (run.state, run.error) == ("done", "")
        assert "How this was calculated" in text(desk.get(run.get_absolute_url()))


def test_an_old_link_still_saves_an_answer(release):
    round_ = Study.objects.order_by("pk").first().rounds.get()
    key = round_.definition["factors"][0]["key"]
    Client().post(f"{release.database['links'][0]}1/1/", {f"q-{key}": "10"})
    assert round_.responses.get(expert__number=1).answers.get(question=key).value == 10
