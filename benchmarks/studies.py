"""An analyst with many published studies, the five methods in turn. It runs inside the installation."""

import json
from unittest.mock import patch

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from assessments.runs.execution import execute
from elicitation.models import User
from tests.production.stack import PROXIED
from tests.studies import WEIGHED


def build(count: int) -> None:
    analyst, manager = (
        User.objects.create(name=role, email=f"{role}{count}@example.org") for role in ("analyst", "manager")
    )
    with patch("assessments.runs.execution.enqueue", lambda _task, run: execute(run)):
        for number in range(count):
            WEIGHED[number % len(WEIGHED)](analyst, manager, 6)
    (browser := Client(headers=PROXIED)).force_login(analyst, "django.contrib.auth.backends.ModelBackend")
    queries = {}
    for path in ["/", "/dashboard/"] * 2:
        with CaptureQueriesContext(connection) as captured:
            assert browser.get(path).status_code == 200
        queries[path] = len(captured)
    print(json.dumps({"cookie": f"sessionid={browser.cookies['sessionid'].value}", "queries": queries}))
