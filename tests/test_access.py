import re

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from rest_framework.test import APIClient
from rest_framework.throttling import UserRateThrottle

from elicitation.models import Expert, LogEntry
from elicitation.studies.links import token_of
from tests.actions import api_client, link, text
from tests.routes import PLACEHOLDER, paths_of, routes, study_routes
from tests.studies import BUILDERS, SECRET_COMMENT, SECRET_NAME

FOR_MANAGERS = {
    "overview:study",
    "dashboard:study",
    "dashboard:trend",
    "dashboard:subject",
    "dashboard:history",
    "dashboard:assessment",
    "runs:detail",
    "runs:downloads",
    "runs:chart",
    "runs:subject",
    "runs:diagnosis",
    "runs:what_if",
    "runs:node",
    "runs:xdsl",
    "runs:task",
    "runs:events",
    "actions:list",
    "actions:add",
    "actions:detail",
}
API_FOR_MANAGERS = {
    "api:overview:OneStudy",
    "api:runs:Runs",
    "api:runs:OneRun",
    "api:runs:Tables",
    "api:dashboard:Assessments",
    "api:runs:ReportFile",
    "api:runs:WorkbookFile",
    "api:runs:EventsFile",
    "api:runs:NetworkFile",
    "api:actions:Actions",
    "api:actions:OneAction",
}
MANAGERS_WRITE = {("api:actions:Actions", "post"), ("api:actions:OneAction", "patch")}
MANAGERS_ASK = {("api:runs:WhatIf", "post"), ("api:runs:Diagnosis", "post")}
# The routes outside a study, by the least that they take. A holder has a token or a signed link.
OTHER_ROUTES = {
    "anyone": "healthz schema api_docs api_not_found "
    "accounts:sign_in accounts:sign_out accounts:reset_password",
    "member": "home dashboard studies accounts:change_password accounts:tokens accounts:revoke_token job",
    "analyst": "import studies:create studies:from_marks",
    "administrator": "accounts:people accounts:edit accounts:password_link accounts:deactivate "
    "accounts:reactivate",
    "holder": "api:Studies api:Import "
    "accounts:set_password accounts:first_administrator accounts:demo answering:home "
    "answering:decline answering:review answering:page answering:feedback answering:briefing",
}


@pytest.fixture
def paths(analyst, manager):
    return [path for build in BUILDERS for path in paths_of(build(analyst, manager))]


def statuses(client, path):
    # A GET to a route that takes only POST is turned away before anything is looked up.
    return {client.get(path).status_code, client.post(path).status_code} - {405}


def test_anonymous_visitors_and_experts_are_sent_to_sign_in(client, paths):
    assert client.get(link(Expert.objects.first())).status_code == 200
    assert all(client.post(path).url.startswith("/sign-in/") for _, path in paths)


def test_outsiders_and_administrators_find_no_page_of_a_study(as_, outsider, administrator, paths):
    for client in (as_(outsider), as_(administrator)):
        assert {name for name, path in paths if statuses(client, path) != {404}} == set()
        assert "Plant" not in client.get("/").text


def test_managers_get_only_published_results_and_nothing_of_any_expert(as_, manager, paths):
    client = as_(manager)
    replies = [(name, ask(path, follow=True)) for name, path in paths for ask in (client.get, client.post)]
    allowed = {
        name for name, reply in replies if reply.redirect_chain or reply.status_code not in (403, 404, 405)
    }
    assert allowed == FOR_MANAGERS
    for _, reply in [*replies, ("home", client.get("/"))]:
        assert SECRET_NAME not in reply.text
        assert SECRET_COMMENT not in reply.text


def test_an_analyst_reaches_every_route_and_no_get_changes_anything(desk, paths):
    def state():
        models = [
            model for app in ("elicitation", "assessments") for model in apps.get_app_config(app).get_models()
        ]
        changes = LogEntry.objects.exclude(action__startswith="downloaded")
        rows = (changes if model is LogEntry else model.objects for model in models)
        return [list(own.order_by("pk").values()) for own in rows]

    before = state()
    replies = [(name, desk.get(path)) for name, path in paths]
    assert {reply.status_code for _, reply in replies} == {200, 302, 404, 405}
    assert {name for name, reply in replies if reply.status_code != 404} == set(study_routes())
    replies = [(name, reply) for name, reply in replies if name not in ("bundle:export", "briefing:file")]
    assert any(SECRET_COMMENT in reply.text for _, reply in replies)
    # None is also a level of SPAR-H's procedures, and starts two of HEART's answers.
    assert {
        name
        for name, reply in replies
        if re.search(
            r"%%|%\(|(?<!Procedures: )(?<!Procedures )\bNone\b(?! (of|applies|There))|\bnan\b", text(reply)
        )
    } == set()
    assert state() == before


def test_the_api_gives_each_role_what_its_pages_do(
    client, analyst, manager, outsider, administrator, monkeypatch
):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": None})
    built = [build(analyst, manager) for build in BUILDERS]
    paths = [path for study in built for path in paths_of(study, api=True)]
    assert {name for name, _ in paths} == set(study_routes(api=True))

    def allowed(api, methods=("get", "post", "put", "patch", "delete")):
        replies = [(name, method, getattr(api, method)(path)) for name, path in paths for method in methods]
        return {
            (name, method, reply.status_code) for name, method, reply in replies if reply.status_code != 405
        }, replies

    expert = APIClient(headers={"Authorization": f"Bearer {token_of(built[0].study.experts.first())}"})
    for api, status in (
        (client, 401),
        (expert, 401),
        (api_client(outsider), 404),
        (api_client(administrator), 404),
    ):
        assert {found for *_, found in allowed(api)[0]} == {status}
    found, replies = allowed(api_client(manager))
    assert {(name, method) for name, method, status in found if status not in (403, 404)} == {
        (name, "get") for name in API_FOR_MANAGERS
    } | MANAGERS_WRITE | MANAGERS_ASK
    assert not any(
        words.encode() in reply.content for *_, reply in replies for words in (SECRET_NAME, SECRET_COMMENT)
    )
    assert {status for *_, status in allowed(api_client(analyst), ["get"])[0]} == {200, 404}


def test_every_other_route_is_known_and_open_only_to_those_meant(
    client, as_, analyst, manager, administrator, experts
):
    found = {name: pattern for name, pattern in routes() if "study_id" not in pattern}
    assert set(found) == {name for names in OTHER_ROUTES.values() for name in names.split()}
    values = {
        "user_id": manager.pk,
        "token": "1-forged",
        "uidb64": "MQ",
        "number": 1,
        "page": 1,
        "token_id": 99,
        "job_id": 99,
        "key": "x",
    }
    visitors = {
        "anyone": client,
        "member": as_(manager),
        "analyst": as_(analyst),
        "administrator": as_(administrator),
    }
    for least, names in OTHER_ROUTES.items():
        for name in set(names.split()) - {"accounts:sign_out"}:
            path = PLACEHOLDER.sub(lambda part: str(values[part[1]]), found[name]).replace("^", "")
            for role, visitor in visitors.items():
                reply = visitor.get(path) if visitor.get(path).status_code != 405 else visitor.post(path)
                is_refused = reply.status_code in (401, 403) or reply.get("Location", "").startswith(
                    "/sign-in/"
                )
                if least == "holder":
                    assert reply.status_code in (401, 404), (name, role)
                else:
                    assert is_refused == (list(visitors).index(role) < list(visitors).index(least)), (
                        name,
                        role,
                    )


@pytest.mark.parametrize("build", BUILDERS)
def test_no_pages_queries_grow_with_the_experts_or_subjects(desk, analyst, manager, build):
    def counts(size):
        built, counted = build(analyst, manager, size), []
        expert = built.study.experts.first()
        answering = [
            ("answering", link(expert, number, page))
            for number in built.values["number"]
            for page in [*built.values["page"], "review"]
        ]
        for name, path in [
            *paths_of(built),
            *answering,
            ("answering", link(expert)),
            ("home", "/"),
            ("dashboard", "/dashboard/"),
        ]:
            with CaptureQueriesContext(connection) as queries:
                desk.get(path)
            counted.append((name, len(queries)))
        built.study.delete()
        return counted

    assert counts(6) == counts(9)
