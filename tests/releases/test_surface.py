"""A program or a deployment that was written against a release keeps working."""

import json
from pkgutil import resolve_name

import pytest
from django.apps import apps

from tests.papers import ROOT
from tests.releases import observing
from tests.releases.pinned import RELEASES, breaks

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=str)


def test_what_a_deployment_names_is_still_there(release):
    assert all(resolve_name(name) for name in release.surface["deployed"])
    assert [apps.get_app_config(label).name for label in release.surface["apps"]] == release.surface["apps"]
    assert list(breaks(release.surface["tasks"], observing.tasks())) == []


def test_no_released_migration_is_edited(release):
    assert list(breaks(release.surface["migrations"], observing.migrations(ROOT))) == []


def test_every_address_still_leads_somewhere(release):
    assert set(release.surface["addresses"]) <= set(observing.addresses())


def test_the_library_takes_every_call_that_it_took(release):
    today = observing.library()
    for name, old in release.surface["library"].items():
        assert today[name].get("value") == old.get("value"), name
        before, now = old.get("parameters", []), today[name].get("parameters", [])
        in_order = [parameter for parameter in before if parameter[1] != "KEYWORD_ONLY"]
        assert now[: len(in_order)] == in_order, name
        assert [parameter for parameter in before if parameter not in now] == [], name
        assert [new for new in now if new not in before and new[2] is None] == [], name


def test_every_flag_keeps_its_default_and_its_choices(release):
    for method, flags in release.surface["flags"].items():
        today = observing.flags("analyze", method) if method else observing.flags("--version")
        assert list(breaks(flags, today, method)) == []


def test_every_analysis_prints_the_keys_that_it_printed(release, analyze):
    for method, old in release.surface["analyses"].items():
        assert (
            list(breaks(old["json"], analyze(method, old["file"], "--json").json, method, values=False)) == []
        )


def test_the_schema_keeps_every_operation_field_and_choice(release, client):
    def comparable(schema):
        if isinstance(schema, dict):
            # The id is a digest of the choices, which are compared one by one and may be added to.
            prose = ("description", "summary", "x-spec-enum-id")
            words = [key for key in prose if isinstance(schema.get(key), str)]
            return {key: comparable(value) for key, value in schema.items() if key not in words}
        if isinstance(schema, list):
            return {json.dumps(comparable(entry), sort_keys=True): True for entry in schema}
        return schema

    old, today = release.surface["schema"], client.get("/api/schema/?format=json").json()
    assert list(breaks(comparable(old), comparable(today))) == []
    for name, body in old["components"]["schemas"].items():
        if name.endswith("Request"):
            assert today["components"]["schemas"][name].get("required") == body.get("required"), name
