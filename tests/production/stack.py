"""The commands of docker-compose.yml as plain processes, with a database and a Redis of their own."""

import json
import os
import secrets
import shlex
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import psycopg
import yaml

from tests.papers import ROOT

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PUBLIC_URL = "https://concord.example.org"
# What a TLS proxy adds.
PROXIED = {"Host": "concord.example.org", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.7"}
TOKEN = """
from elicitation.accounts.tokens import issue_token
print(issue_token(User.objects.get_or_create(name="Alice", email="alice@example.org")[0], "Tests"))
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError, HTTPException):
            if found := condition():
                return found
        time.sleep(0.05)
    raise AssertionError(f"Still not so after {seconds} s")


@contextmanager
def new_database(server_url):
    name = f"concord_{secrets.token_hex(4)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Site:
    """A running Concord, as a script and an expert's browser reach it."""

    headers = {}

    def __init__(self, port, token=""):
        self.port, self.token = port, token

    def request(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, self.headers | (headers or {}))
            reply = connection.getresponse()
            reply.text = reply.read().decode()
            return reply
        finally:
            connection.close()

    def api(self, verb, path, **body):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        reply = self.request(verb, f"/api/v1/{path}/", json.dumps(body) if body else None, headers)
        assert reply.status < 300, reply.text
        return json.loads(reply.text)

    def save(self, link, key, mark, **more):
        headers = {"Accept": "application/json", "Content-Type": "application/x-www-form-urlencoded"}
        return self.request(
            "POST", f"{urlsplit(link).path}1/1/", urlencode({f"q-{key}": mark, **more}), headers
        ).status


class Stack(Site):
    headers = PROXIED

    def __init__(self, folder, database_url, **settings):
        super().__init__(free_port())
        self.folder, self.database_url, self.redis_port, self.running = folder, database_url, free_port(), {}
        self.home = folder / "home"
        self.home.mkdir(parents=True)
        self.env = {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(self.home),
            "MPLCONFIGDIR": str(folder),
            "OMP_NUM_THREADS": "1",
            "GUNICORN_CMD_ARGS": f"--bind 127.0.0.1:{self.port}",
            **dict.fromkeys(SERVICES["web"]["environment"], ""),
            "CONCORD_SECRET_KEY": secrets.token_urlsafe(50),
            "CONCORD_PUBLIC_URL": PUBLIC_URL,
            "CONCORD_API_RATE": "100000",
            "DATABASE_URL": database_url,
            "CELERY_BROKER_URL": f"redis://127.0.0.1:{self.redis_port}/0",
            "WEB_CONCURRENCY": "2",
            **settings,
        }

    def __enter__(self):
        self.run(SERVICES["migrate"]["command"])
        self.token = self.shell(TOKEN)
        return self

    def __exit__(self, *_):
        self.kill(*self.running)

    def run(self, command, **env):
        outcome = subprocess.run(
            command,
            shell=True,
            env=self.env | env,
            cwd=self.home,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert outcome.returncode == 0, outcome.stderr
        return outcome.stdout.strip()

    def shell(self, code):
        return self.run(f"concord manage shell -v 0 -c {shlex.quote(code)}")

    def start(self, *names):
        redis = f"redis-server --bind 127.0.0.1 --port {self.redis_port} --save ''"
        for name in (name for name in names if name not in self.running):
            command = shlex.split(redis if name == "redis" else SERVICES[name]["command"])
            with (self.folder / f"{name}.log").open("a") as log:
                # Not a session of its own: Linux shares processors out by session, whatever `nice` says.
                self.running[name] = subprocess.Popen(
                    command, env=self.env, cwd=self.home, stdout=log, stderr=log, process_group=0
                )
            if name == "redis":
                wait_for(lambda: socket.create_connection(("127.0.0.1", self.redis_port)).close() is None)
        if "web" in names:
            wait_for(lambda: self.request("GET", "/healthz").status == 200)

    def kill(self, *names):
        for name in list(names):
            process = self.running.pop(name)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def sql(self, statement, *values):
        with psycopg.connect(self.database_url, autocommit=True) as database:
            cursor = database.execute(statement, values or None)
            return cursor.fetchall() if cursor.description else None

    def logs(self):
        return "".join(path.read_text() for path in self.folder.glob("*.log"))
