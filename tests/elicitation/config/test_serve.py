import os
import re
import socket
import sqlite3
import stat
import subprocess
import sys
import time
import urllib.error
import urllib.request
import zipfile
from contextlib import closing

import pytest

from tests.papers import EXAMPLES, ROOT
from tests.production.actions import answered_study, finished
from tests.production.stack import TOKEN, Site
from tests.server import CONCORD, serving

UNFINISHED = (
    "SELECT 1 FROM assessments_run WHERE state != 'done' UNION SELECT 2 FROM "
    "elicitation_round WHERE state = 'open'"
)


def fetch(url, browser=None):
    browser = browser or urllib.request.build_opener(urllib.request.HTTPCookieProcessor())
    with browser.open(url, timeout=30) as response:
        return response.read().decode()


def query(data, sql):
    with closing(sqlite3.connect(data / "concord.sqlite3", timeout=30)) as database, database:
        return database.execute(sql).fetchall()


def test_the_demo_survives_a_restart_which_finishes_interrupted_runs_and_keeps_deadlines(tmp_path):
    data = tmp_path / "data"
    with serving(data, "--demo") as server:
        assert "New study" in fetch(server.link("analyst"))
        home = fetch(server.link("manager"))
        for words in (
            "and the panel cannot tell which comes first",
            "scores 87.84: Excellent",
            "142 subjects are graded",
            "people need attention. 1 action is overdue.",
            "would help most",
            "The mean score went from",
        ):
            assert words in home
        first_expert = server.link("expert")
        assert "Start" in fetch(first_expert)
        assert fetch(server.url + "/healthz") == "ok\n"
        with pytest.raises(urllib.error.HTTPError):
            fetch(first_expert + "99/1/")
        server.process.kill()
    assert "/e/[hidden]" in server.log.read_text()
    assert first_expert.split("/e/")[1] not in server.log.read_text()
    assert stat.S_IMODE((data / "secret-key").stat().st_mode) == 0o600

    studies = query(data, "SELECT id, title FROM elicitation_study")
    results = query(data, "SELECT state, result FROM assessments_run")
    query(data, "UPDATE assessments_run SET result = NULL, state = iif(id % 2, 'running', 'queued')")
    with serving(data, "--demo") as server:
        assert server.link("expert").split("/e/")[1] == first_expert.split("/e/")[1]
        assert query(
            data, "UPDATE elicitation_round SET deadline = opened_at WHERE state = 'open' RETURNING id"
        )
        for _ in range(600):
            if not query(data, UNFINISHED):
                break
            time.sleep(0.1)
    assert query(data, UNFINISHED) == []
    assert query(data, "SELECT id, title FROM elicitation_study") == studies
    assert query(data, "SELECT state, result FROM assessments_run") == results


def test_a_built_wheel_serves_its_pages_and_styles_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (tmp_path / "site/elicitation/static/proof.txt").write_text("from the wheel")
    with serving(
        tmp_path / "data", env={"PYTHONPATH": str(tmp_path / "site"), "CONCORD_PUBLIC_URL": ""}
    ) as server:
        assert fetch(server.url + "/static/proof.txt") == "from the wheel"
        page = fetch(server.link("first administrator"))
        assert "Welcome to Concord" in page
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert len(assets) >= 4
        assert all(fetch(server.url + asset) for asset in assets)


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [CONCORD, "serve", "--data", tmp_path, "--port", str(taken.getsockname()[1])]
        outcome = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert outcome.returncode == 2
    assert "Try another --port" in outcome.stderr


@pytest.mark.parametrize(
    ("command", "hint"),
    [(["sendtestemail", "ana@example.org"], "Set EMAIL_URL"), (["setup_link"], "as for the server")],
)
def test_a_command_that_lacks_a_setting_names_it(tmp_path, command, hint):
    env = {"CONCORD_DATA": str(tmp_path)}
    outcome = subprocess.run([CONCORD, "manage", *command], env=env, capture_output=True, text=True)
    assert (outcome.returncode, "Traceback" in outcome.stderr) == (2, False)
    assert hint in outcome.stderr


def test_output_that_nobody_reads_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [CONCORD, "analyze", "marks", EXAMPLES / "dispatchers.csv"]
    outcome = subprocess.run(command, env={}, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert outcome.stderr == ""


@pytest.mark.parametrize(
    "setting", [{"CONCORD_PUBLIC_URL": "https://example.org/hra"}, {"SCRIPT_NAME": "/hra"}]
)
def test_a_sub_path_is_refused_with_a_hint(tmp_path, setting):
    command = [CONCORD, "serve", "--data", tmp_path, "--port", "0"]
    outcome = subprocess.run(command, env=setting, capture_output=True, text=True, timeout=60)
    assert outcome.returncode == 2
    assert "cannot be served under a sub-path. Give it a host name" in outcome.stderr


def test_an_analysis_does_not_wait_for_a_mail_server_that_says_nothing(tmp_path):
    data = tmp_path / "data"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        mail = {"EMAIL_URL": f"smtp://127.0.0.1:{silent.getsockname()[1]}"}
        with serving(data, env=mail) as server:
            shell = [CONCORD, "manage", "shell", "-v", "0", "-c", TOKEN]
            token = subprocess.check_output(shell, env={"CONCORD_DATA": str(data)}, text=True).strip()
            site = Site(int(server.url.rpartition(":")[2]), token)
            study = answered_study(site)
            site.api("POST", f"{study.path}/runs", kind="marks")
            assert finished(site, study)["state"] == "done"
            tried = "SELECT count(*) FROM elicitation_invitation WHERE tried_at IS NOT NULL"
            assert query(data, tried) == [(1,)]
