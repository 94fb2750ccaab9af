"""A release's bundles verify, and import whole."""

import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from elicitation.models import Study
from tests.actions import text, url
from tests.releases import observing
from tests.releases.pinned import RELEASES

pytestmark = pytest.mark.parametrize(
    "bundle",
    [pytest.param(path, id=f"{release}-{path.stem}") for release in RELEASES for path in release.bundles],
)


def test_it_verifies(bundle):
    status, said = observing.command("verify", bundle)
    assert status == 0, said


def test_it_imports_with_every_row_and_its_runs_open(bundle, desk):
    with zipfile.ZipFile(bundle) as archive:
        content = json.loads(archive.read("study.json"))["content"]
    upload = SimpleUploadedFile("b.zip", bundle.read_bytes())
    assert "Imported." in text(desk.post(url("import"), {"bundle": upload}, follow=True))
    study, results = Study.objects.get(), content["runs"]["columns"].index("result")
    assert [run.result for run in study.runs.order_by("pk")] == [
        row[results] for row in content["runs"]["rows"]
    ]
    assert study.rounds.filter(responses__answers__isnull=False).count() == len(content["answers"]["rows"])
    assert {desk.get(run.get_absolute_url()).status_code for run in study.runs.all()} == {200}
