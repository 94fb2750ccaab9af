import os
import re
import subprocess
from urllib.parse import urlencode, urlsplit

import pytest

from tests.actions import PASSWORD
from tests.papers import ROOT
from tests.production.actions import answered_study, finished
from tests.production.stack import PUBLIC_URL, SERVICES, TOKEN, Site, Stack, new_database
from tests.server import CONCORD, serving

MANUAL = (ROOT / "docs/operations.md").read_text()


def documented(start):
    """A command from the manual, without the part that runs it in a container."""
    return re.search(rf"\b{start} .*", MANUAL)[0]


def everything(site, study):
    return [
        site.api("GET", f"{study.path}/{part}")
        for part in ("runs", "runs/1/tables", "rounds/1/responses/3", "factors")
    ]


def test_it_is_set_up_behind_a_proxy_and_keeps_nothing_on_disk(stack):
    assert "no issues" in stack.run("concord manage check --deploy --fail-level WARNING")
    for service in ("web", "worker"):
        check = SERVICES[service]["healthcheck"]["test"].replace("$$", "$").replace(":8000", f":{stack.port}")
        stack.run(f"for try in $(seq 20); do {check} && exit; done; false")
    path = urlsplit(stack.run("concord manage setup_link")).path
    page = stack.request("GET", path)
    assert "script-src" not in (policy := page.headers["Content-Security-Policy"])
    assert ("default-src 'self'" in policy, "unsafe" in policy) == (True, False)
    assert page.headers["Strict-Transport-Security"] == "max-age=31536000"
    form = {"name": "Ada", "email": "ada@example.org", "password": PASSWORD, "repeated": PASSWORD}
    form["csrfmiddlewaretoken"] = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1]
    headers = {
        "Cookie": page.headers["Set-Cookie"].split(";")[0],
        "Origin": PUBLIC_URL,
        "Content-Type": "application/x-www-form-urlencoded",
    }
    cookies = stack.request("POST", path, urlencode(form), headers).headers.get_all("Set-Cookie")
    assert {cookie.split("=")[0].strip() for cookie in cookies if "Secure" in cookie} == {
        "csrftoken",
        "sessionid",
    }
    assert (
        stack.request("GET", "/", headers={"X-Forwarded-Proto": "http"}).headers["Location"]
        == f"{PUBLIC_URL}/"
    )
    assert stack.request("GET", "/static/concord.css").status == 200
    assert list(stack.home.iterdir()) == []


def test_a_backup_restores_into_an_empty_database(stack, postgres, tmp_path):
    study = answered_study(stack)
    stack.api("POST", f"{study.path}/runs", kind="marks")
    finished(stack, study)
    with new_database(postgres) as url:
        for command, database in (
            (documented("pg_dump"), stack.database_url),
            (documented("pg_restore"), url),
        ):
            local = command.replace("--username concord --dbname concord", f"--dbname {database}")
            subprocess.run(local, shell=True, cwd=tmp_path, check=True, timeout=120)
        with Stack(
            tmp_path / "restored", url, CONCORD_SECRET_KEY=stack.env["CONCORD_SECRET_KEY"]
        ) as restored:
            restored.start("web")
            assert everything(restored, study) == everything(stack, study)
            assert restored.save(study.links[0], study.keys[0], 3) == 200


def test_an_installation_moves_from_sqlite_to_postgresql(postgres, tmp_path):
    data = tmp_path / "data"
    old = {"PATH": f"{CONCORD.parent}{os.pathsep}{os.defpath}", "CONCORD_DATA": str(data)}
    with serving(data, "--demo") as server:
        token = subprocess.check_output(
            [CONCORD, "manage", "shell", "-v", "0", "-c", TOKEN], env=old, text=True
        )
        site = Site(urlsplit(server.url).port, token.strip())
        study = answered_study(site)
        site.api("POST", f"{study.path}/runs", kind="marks")
        finished(site, study)
        before = everything(site, study)[1:]
    subprocess.run(
        documented("concord manage dumpdata"), shell=True, cwd=tmp_path, env=old, check=True, timeout=300
    )
    with new_database(postgres) as url:
        stack = Stack(tmp_path / "new", url, CONCORD_SECRET_KEY=(data / "secret-key").read_text())
        stack.run(SERVICES["migrate"]["command"])
        stack.run(f"cd {tmp_path} && {documented('concord manage loaddata')}")
        with stack:
            stack.start("web")
            stack.token = site.token
            assert everything(stack, study)[1:] == before
            assert stack.save(study.links[0], study.keys[0], 3) == 200
            assert stack.api("POST", "studies", title="Next", method="linear")["id"] == study.id + 1
            stale = (
                "from assessments.runs.execution import is_stale;"
                " print([r.study_id for r in Run.objects.all() if is_stale(r)])"
            )
            assert stack.shell(stale) == f"[{study.id}]"


@pytest.mark.parametrize(
    ("setting", "value", "hint"),
    [
        ("DATABASE_URL", "postgres://me:hunter2@localhost/concord", "CONCORD_SECRET_KEY must have"),
        ("CONCORD_SECRET_KEY", "hunter2", "secrets.token_urlsafe"),
        ("CONCORD_PUBLIC_URL", "concord.example.org", "like https://concord.example.org"),
        ("EMAIL_URL", "smtp://me:hunter2#@mail:587", "percent-encoded"),
        ("CELERY_BROKER_URL", "localhost:6379", "like redis://"),
        ("CONCORD_PATIENCE", "soon", "whole number"),
    ],
)
def test_a_wrong_setting_gets_a_hint_and_no_traceback(tmp_path, setting, value, hint):
    env = {"CONCORD_DATA": str(tmp_path), setting: value}
    outcome = subprocess.run(
        [CONCORD, "manage", "check"], env=env, capture_output=True, text=True, timeout=60
    )
    assert (outcome.returncode, hint in outcome.stderr) == (2, True)
    assert not any(words in outcome.stderr for words in ("Traceback", "hunter2"))
