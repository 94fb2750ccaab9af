"""Run by pin.py in a release's own tree: builds studies with that code, and records what it shows."""

import gzip
import html
import json
import logging
import os
import re
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django
import observing
import unusual
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.test import Client
from django.urls import resolve

APPS = ("elicitation", "assessments")
# What a deployment names in its service files.
DEPLOYED = [
    "elicitation.config.settings:DATABASES",
    "elicitation.config.wsgi:application",
    "elicitation.config.celery:app",
    "elicitation.config.gunicorn:wsgi_app",
    "elicitation.config.cli:main",
]
# Pages of one kind that differ only in whom or what they show.
ALIKE = 2


@dataclass
class Analyst:
    browser: Client
    token: str
    manager: Any
    seed: str

    def call(self, method, path, body=None):
        reply = getattr(Client(headers=bearer(self.token)), method)(
            path, body, content_type="application/json"
        )
        assert reply.status_code < 300, (path, reply.text)
        return reply.json()


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def signed_in(user):
    (browser := Client()).force_login(user, observing.BACKEND)
    return browser


def crawl(client, starts, wanted):
    """What each page shows that links lead to."""
    found, met, waiting = {}, Counter(), list(starts)
    while waiting:
        if (path := waiting.pop(0)) in found:
            continue
        match = resolve(urlsplit(path).path)
        place = [match.kwargs.get(part) for part in ("study_id", "number", "name", "token")]
        if met[kind := (match.view_name, *place)] >= ALIKE and "?file=" not in path:
            continue
        met[kind] += match.view_name != "runs:subject"
        found[path] = observing.seen(reply := client.get(path))
        links = [reply.get("Location", "")]
        if found[path]["type"] == "text/html":
            links += [html.unescape(link) for link in re.findall(r'(?:href|src)="(/[^"#]*)', reply.text)]
            files = re.findall(r'name="file" value="(\w+)"', "" if "?" in path else reply.text)
            links += [f"{path}?file={file}" for file in files]
        waiting += [
            link for link in links if re.fullmatch(wanted, link) and not re.search("download=|view=", link)
        ]
    return found


def ask_api(client):
    found = {}

    def get(path):
        found[path] = observing.seen(client.get(path))
        return found[path].get("data", {}).get("results", [])

    for study in get("/api/v1/studies/"):
        get(base := f"/api/v1/studies/{study['id']}/")
        get(f"{base}assessments/")
        for part, key in (("factors", "key"), ("experts", "number"), ("subjects", "number")):
            for entry in get(f"{base}{part}/")[:1]:
                get(f"{base}{part}/{entry[key]}/")
        for round_ in get(f"{base}rounds/"):
            get(here := f"{base}rounds/{round_['number']}/")
            for response in get(f"{here}responses/")[:2]:
                get(f"{here}responses/{response['expert']}/")
        for run in get(f"{base}runs/"):
            get(f"{base}runs/{run['number']}/")
            get(f"{base}runs/{run['number']}/tables/")
    return found


def surface():
    import hra_core

    assert Path(hra_core.__file__).is_relative_to(Path.cwd())
    manual, commands = Path("docs/files.md").read_text(encoding="utf-8"), observing.flags("--version")
    examples = {
        method: Path(re.search(r"examples/[\w.-]+\w", manual.partition(f"\n## {method}\n")[2])[0])
        for method in commands["analyze"]["method"]["choices"]
    }
    return {
        "deployed": DEPLOYED,
        "apps": APPS,
        "migrations": observing.migrations(Path.cwd()),
        "tasks": observing.tasks(),
        "addresses": observing.addresses(),
        "library": observing.library(),
        "flags": {"": commands} | {method: observing.flags("analyze", method) for method in examples},
        "analyses": {
            method: {
                "file": path.read_text(encoding="utf-8"),
                "json": json.loads(observing.command("analyze", method, path, "--json")[1]),
            }
            for method, path in examples.items()
        },
        "schema": Client().get("/api/schema/?format=json").json(),
    }


def rows():
    models = [model for app in (*APPS, "sessions") for model in apps.get_app_config(app).get_models()]
    return {model._meta.label: list(model.objects.order_by("pk").values()) for model in models}


def write(path, content):
    text = json.dumps(content, ensure_ascii=False, default=lambda moment: moment.isoformat())
    path.write_bytes(gzip.compress(text.encode(), mtime=0))


def record(folder, seed=""):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    logging.disable(logging.WARNING)
    settings.ALLOWED_HOSTS.append("testserver")
    call_command("migrate", verbosity=0)
    from rest_framework.throttling import UserRateThrottle

    from tests.studies import BUILDERS

    UserRateThrottle.THROTTLE_RATES = {"user": None}
    users = {
        role: apps.get_model("elicitation.User").objects.create(
            name=f"Simulated {role}", email=f"{role}@example.org", role=role
        )
        for role in ("analyst", "manager")
    }
    browsers, tokens = {role: signed_in(user) for role, user in users.items()}, {}
    for role, browser in browsers.items():
        tokens[role] = re.search(r"concord_[\w-]+", browser.post("/tokens/", {"name": "Script"}).text)[0]
    analyst = Analyst(browsers["analyst"], tokens["analyst"], users["manager"], seed)
    usual = [build(users["analyst"], users["manager"]).study.pk for build in BUILDERS]
    for build in unusual.STUDIES:
        build(analyst)
    settings.CELERY_TASK_ALWAYS_EAGER = False
    for study in usual:
        for run in analyst.call("get", f"/api/v1/studies/{study}/runs/")["results"]:
            analyst.call("post", f"/api/v1/studies/{study}/runs/", {"kind": run["kind"]})

    studies = [study["id"] for study in analyst.call("get", "/api/v1/studies/")["results"]]
    links = [
        urlsplit(analyst.call("get", f"/api/v1/studies/{study}/experts/1/")["link"]).path for study in usual
    ]
    whole = "|".join(map(str, usual))
    pages = rf"/dashboard/|/studies/(\d+/(results/.*|dashboard/.*|.*data\.json)?|({whole})/(?!bundle)[^?]*)"
    starts = [
        "/",
        *(f"/studies/{study}/{end}" for study in studies for end in ("", "results/", "dashboard/")),
    ]
    starts += [f"/studies/{study}/{who}/1/data.json" for study in studies for who in ("panel", "subjects")]
    replies = {
        **{role: crawl(browser, starts, pages) for role, browser in browsers.items()},
        **{f"{role}'s token": ask_api(Client(headers=bearer(token))) for role, token in tokens.items()},
        "expert": crawl(Client(), links, "/e/.*"),
    }
    (folder / "bundles").mkdir(parents=True)
    for study in studies:
        for query in ("?names=yes", *[""] * (study in usual)):
            bundle = analyst.browser.get(f"/studies/{study}/bundle.zip{query}").content
            (folder / "bundles" / f"{study:02}-{'named' if query else 'anonymous'}.zip").write_bytes(bundle)
    keys = {"secret_key": settings.SECRET_KEY, "tokens": tokens, "links": links}
    write(folder / "database.json.gz", {**keys, "rows": rows()})
    write(folder / "replies.json.gz", replies)
    write(folder / "surface.json.gz", surface())


if __name__ == "__main__":
    record(Path(sys.argv[1]), *sys.argv[2:])
