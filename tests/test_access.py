"""Walks every route under a study, so a new one is covered without being listed."""

import re

import pytest
from django.urls import get_resolver

from assessments.runs.publishing import publish

FOR_MANAGERS = {"overview:study", "runs:detail", "runs:chart"}


def routes(patterns=None, prefix="/", namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(entry, "url_patterns"):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry.url_patterns, prefix + str(entry.pattern), inner)
        else:
            yield namespace + entry.name, prefix + str(entry.pattern)


@pytest.fixture
def paths(study, run, analyst, keys):
    publish(run, analyst)
    values = {
        "study_id": study.pk,
        "user_id": analyst.pk,
        "number": 1,
        "key": keys[0],
        "page": 1,
        "name": "weights",
    }
    found = {
        name: re.sub(r"<(?:\w+:)?(\w+)>", lambda match: str(values[match[1]]), pattern)
        for name, pattern in routes()
        if "study_id" in pattern
    }
    assert len(found) > 30
    return found


def statuses(client, path):
    # A GET to a route that takes only POST is turned away before anything is looked up.
    return {client.get(path).status_code, client.post(path).status_code} - {405}


def test_anonymous_visitors_are_sent_to_sign_in(client, paths):
    assert all(client.post(path).url.startswith("/sign-in/") for path in paths.values())


def test_outsiders_and_administrators_find_no_page_of_a_study(as_, outsider, administrator, paths):
    for client in (as_(outsider), as_(administrator)):
        assert {name for name, path in paths.items() if statuses(client, path) != {404}} == set()
        assert "Dispatchers" not in client.get("/").text


def test_managers_are_refused_everything_but_the_published_result(as_, manager, paths):
    client = as_(manager)
    assert {name for name, path in paths.items() if statuses(client, path) != {403}} == FOR_MANAGERS


def test_an_analyst_reaches_every_page_and_no_get_changes_anything(desk, paths, study):
    def state():
        related = (study.factors, study.experts, study.rounds, study.memberships, study.publications)
        return [list(rows.values()) for rows in related] + [study.runs.count()]

    before = state()
    assert {desk.get(path).status_code for path in paths.values()} == {200, 302, 405}
    assert state() == before
