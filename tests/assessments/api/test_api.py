import json
import re
import subprocess
import sys

import pytest
import requests
import schemathesis
from django.core.management import call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rest_framework.throttling import UserRateThrottle
from schemathesis.specs.openapi import checks

from elicitation.accounts.tokens import issue_token
from elicitation.models import ApiToken, Study
from elicitation.setup.study.lifecycle import archive_study
from tests.actions import api_client, url
from tests.papers import EXAMPLES
from tests.studies import BUILDERS, OPERATOR, fuzzy, index, linear

CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


def test_the_example_script_does_a_whole_study(live_server, analyst):
    command = [sys.executable, EXAMPLES / "api_study.py", live_server.url, issue_token(analyst, "Example")]
    outcome = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert "The 4 experts agree on the order of the factors (W = 1.000" in outcome.stdout, outcome.stderr
    # The group marks are 9, 7 and 3, so P = (9 + 3.5)/19.
    assert "OP-1 scores 0.658" in outcome.stdout


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(client, desk, as_, outsider):
    secret = re.search(r"concord_[\w-]+", desk.post(url("accounts:tokens"), {"name": "Script"}).text)[0]
    assert "You have a token of this name" in desk.post(url("accounts:tokens"), {"name": "Script"}).text
    assert secret[8:] not in desk.get(url("accounts:tokens")).text + str(ApiToken.objects.values())

    def status():
        return client.get("/api/v1/studies/", headers={"Authorization": f"Bearer {secret}"}).status_code

    revoke = url("accounts:revoke_token", ApiToken.objects.get().pk)
    assert (as_(outsider).post(revoke).status_code, status()) == (404, 200)
    desk.post(revoke)
    assert (status(), desk.get("/api/v1/studies/").status_code) == (401, 401)


def test_a_deactivated_persons_token_stops_and_callers_are_throttled(analyst, outsider, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/minute"})
    api = api_client(analyst)
    assert [api.get("/api/v1/studies/").status_code for _ in range(3)] == [200, 200, 429]
    outsider.is_active = False
    outsider.save()
    assert api_client(outsider).get("/api/v1/studies/").status_code == 401


def test_the_pages_rules_hold_and_refusals_name_the_field(analyst, study, round_, keys):
    api, base = api_client(analyst), f"/api/v1/studies/{study.pk}"
    refused = api.patch(
        f"{base}/rounds/1/responses/1/", {"answers": {keys[0]: [5], keys[1]: [11]}}, format="json"
    )
    assert refused.json()["fields"] == {f"answers.{keys[1]}": "11 is off the scale of 1 to 10"}
    assert not round_.responses.exists()
    assert (
        "listed twice" in api.post(f"{base}/factors/", {"name": " controls"}, format="json").json()["detail"]
    )
    assert (
        "options.alfa"
        in api.post(f"{base}/runs/", {"kind": "marks", "options": {"alfa": 1}}, format="json").json()[
            "fields"
        ]
    )
    archive_study(study, analyst)
    assert api.patch(f"{base}/experts/1/", {"name": "X"}, format="json").status_code == 403


def test_lists_are_paged_and_an_index_is_assessed(analyst, manager):
    api, base = api_client(analyst), f"/api/v1/studies/{index(analyst, manager, 60).study.pk}"
    first = api_client(manager).get(f"{base}/assessments/").json()
    assert (first["count"], len(first["results"]), len(api.get(first["next"]).json()["results"])) == (
        120,
        100,
        20,
    )
    made = api.post(
        f"{base}/assessments/", {"subject": 1, "date": "2026-03-01", "values": OPERATOR}, format="json"
    )
    assert made.json()["score"] == pytest.approx(0.8)  # Position 4 on every criterion.


def test_the_schema_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/studies/{study_id}/runs/" in (tmp_path / "schema.yml").read_text()


@pytest.mark.parametrize("build", [linear, fuzzy])
def test_schemathesis_finds_no_server_error_or_mismatch(
    live_server, analyst, manager, build, fuzz_rounds, monkeypatch
):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": None})
    study, headers = (
        build(analyst, manager).study,
        {"Authorization": f"Bearer {issue_token(analyst, 'Fuzz')}"},
    )
    real = {"study_id": study.pk, "key": study.factors.last().key, "number": 1, "expert": 1, "subject": 1}
    real |= {
        "user_id": manager.pk,
        "task": "pump",
        "action": 1,
        "assessment": 1,
        "group": "top",
        "file": "plan",
    }
    real |= {"question": "role", "language": "es", "table": "spar-h", "sequence": "leak"}
    real |= {"extension": "csv", "tool": "genie"}
    schema = schemathesis.openapi.from_url(f"{live_server.url}/api/schema/")
    # Archiving would have all that follows it refused.
    operations = [own for found in schema.get_all_operations() if "archive" not in (own := found.ok()).path]
    # Deleting comes last, and the study itself last of all.
    for operation in sorted(operations, key=lambda o: (o.method.lower() == "delete", -len(o.path))):
        modes = (
            list(schemathesis.GenerationMode) if operation.body else [schemathesis.GenerationMode.POSITIVE]
        )

        @settings(
            max_examples=fuzz_rounds // (4 if operation.body else 12), suppress_health_check=list(HealthCheck)
        )
        @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in modes]))
        def holds(case):
            case.path_parameters = {name: real[name] for name in case.path_parameters or ()}
            case.call_and_validate(headers=headers, checks=CHECKS)

        holds()
    assert not Study.objects.filter(pk=study.pk).exists()


def test_half_a_character_is_refused(analyst, study):
    body = r'{"kind": "marks", "settings": {"\ud800": 1}}'
    assert (
        api_client(analyst)
        .post(f"/api/v1/studies/{study.pk}/rounds/", body, content_type="application/json")
        .status_code
        == 400
    )


@pytest.mark.parametrize("build", BUILDERS)
def test_each_whole_result_fits_the_schema_and_a_mistyped_one_does_not(client, analyst, manager, build):
    schema = schemathesis.openapi.from_dict(client.get("/api/schema/?format=json").json())
    operation = schema["/api/v1/studies/{study_id}/runs/{number}/result/"]["GET"]
    for run in build(analyst, manager).study.runs.all():
        reply = api_client(analyst).get(f"/api/v1/studies/{run.study_id}/runs/{run.number}/result/")
        assert reply.json() == {"kind": run.kind, "revision": run.revision, "result": run.result}

        def fits(body, reply=reply):
            request = requests.Request("GET", "http://testserver/").prepare()
            headers = {"Content-Type": [reply["Content-Type"]]}
            return operation.is_valid_response(
                schemathesis.Response(200, headers, json.dumps(body).encode(), request, 0, True)
            )

        assert fits(reply.json())
        assert not fits(reply.json() | {"result": dict.fromkeys(run.result, "text")})
