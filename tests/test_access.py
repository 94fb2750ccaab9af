import re

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.actions import link, text
from tests.routes import paths_of, study_routes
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
}


@pytest.fixture
def paths(analyst, manager):
    return [path for build in BUILDERS for path in paths_of(build(analyst, manager))]


def statuses(client, path):
    # A GET to a route that takes only POST is turned away before anything is looked up.
    return {client.get(path).status_code, client.post(path).status_code} - {405}


def test_anonymous_visitors_are_sent_to_sign_in(client, paths):
    assert all(client.post(path).url.startswith("/sign-in/") for _, path in paths)


def test_outsiders_and_administrators_find_no_page_of_a_study(as_, outsider, administrator, paths):
    for client in (as_(outsider), as_(administrator)):
        assert {name for name, path in paths if statuses(client, path) != {404}} == set()
        assert "Plant" not in client.get("/").text


def test_managers_get_only_published_results_and_nothing_of_any_expert(as_, manager, paths):
    client = as_(manager)
    assert {name for name, path in paths if statuses(client, path) - {403, 404}} == FOR_MANAGERS
    for _, path in [*paths, ("home", "/")]:
        page = client.get(path, follow=True).text
        assert SECRET_NAME not in page
        assert SECRET_COMMENT not in page


def test_an_analyst_reaches_every_route_and_no_get_changes_anything(desk, paths):
    def state():
        models = [
            model for app in ("elicitation", "assessments") for model in apps.get_app_config(app).get_models()
        ]
        return [list(model.objects.order_by("pk").values()) for model in models]

    before = state()
    replies = [(name, desk.get(path)) for name, path in paths]
    assert {reply.status_code for _, reply in replies} == {200, 302, 404, 405}
    assert {name for name, reply in replies if reply.status_code != 404} == set(study_routes())
    replies = [(name, reply) for name, reply in replies if name != "bundle:export"]
    assert any(SECRET_COMMENT in reply.text for _, reply in replies)
    assert {name for name, reply in replies if re.search(r"%%|%\(|\bNone\b|\bnan\b", text(reply))} == set()
    assert state() == before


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
