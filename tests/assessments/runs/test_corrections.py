"""A run from before a correction keeps its figures, and says what has changed."""

import io

import docx
import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.exchange.bundles.exporting import export_bundle
from assessments.exchange.bundles.layout import checksum, pack, unpack
from assessments.methods.linear.analysis import MarksAnalysis
from assessments.runs.analysis import Correction
from assessments.runs.publishing import publish
from tests.actions import api_client, text, url
from tests.releases.observing import command

SAID = "Concord has since corrected the weights, which were twice too large."


@pytest.fixture
def correct(monkeypatch, run, analyst):
    """From now on, the method halves its weights."""
    publish(run, analyst)
    compute = MarksAnalysis.compute

    def halving(*arguments):
        result = compute(*arguments)
        return msgspec.structs.replace(
            result, weights={key: weight / 2 for key, weight in result.weights.items()}
        )

    def correct():
        correction = Correction("the weights, which were twice too large", ["weights.*"])
        monkeypatch.setattr(MarksAnalysis, "corrections", [*MarksAnalysis.corrections, correction])
        monkeypatch.setattr(MarksAnalysis, "compute", halving)

    return correct


@pytest.fixture
def verify(tmp_path):
    def verify(bundle):
        (path := tmp_path / "bundle.zip").write_bytes(
            pack(msgspec.structs.replace(bundle, sha256=checksum(bundle.content)))
        )
        return command("verify", path)

    return verify


def test_an_old_run_keeps_its_figures_and_says_so_wherever_it_is_read(
    desk, as_, manager, study, run, correct
):
    assert "since corrected" not in text(desk.get(run.get_absolute_url()))
    correct()
    for client in (desk, as_(manager)):
        page = text(client.get(run.get_absolute_url()))
        assert SAID in page
        assert "P = 0.280 F 1" in page
        assert ("Analyse these answers again" in page) == (client is desk)
    assert SAID in text(as_(manager).get("/"))
    report = desk.get(url("runs:downloads", study.pk, 1), {"file": "report"}).content
    assert any(SAID in paragraph.text for paragraph in docx.Document(io.BytesIO(report)).paragraphs)
    api, path = api_client(manager), f"/api/v1/studies/{study.pk}/runs/1/"
    assert api.get(path).json()["corrected"].endswith(SAID)
    assert api.get(f"{path}tables/").json()["results"][0]["rows"][0][1] == pytest.approx(0.280, abs=5e-4)


def test_analysing_again_makes_a_new_run_of_the_new_revision(desk, study, run, correct):
    correct()
    page = text(desk.post(url("runs:retry", study.pk, 1), follow=True))
    assert "P = 0.140 F 1" in page
    assert "since corrected" not in page
    new, old = study.runs.all()
    assert (new.revision, old.revision, old.result) == (run.revision + 1, run.revision, run.result)


def test_verifying_lists_the_correction_and_still_catches_a_tampered_figure(study, correct, verify):
    bundle = unpack(export_bundle(study, named=False))
    correct()
    status, said = verify(bundle)
    assert status == 0
    assert "Corrected since: the weights, which were twice too large. Not checked: weights.*." in said
    next(bundle.rows("runs"))["result"]["concordance"]["w"] += 0.001
    status, said = verify(bundle)
    assert status == 1
    assert "result.concordance.w: stored 0.570" in said


def test_a_run_of_the_latest_revision_is_spared_no_check(desk, study, correct, verify):
    correct()
    desk.post(url("runs:retry", study.pk, 1))
    bundle = unpack(export_bundle(study, named=False))
    weights = list(bundle.rows("runs"))[1]["result"]["weights"]
    weights[next(iter(weights))] += 0.001
    assert verify(bundle)[0] == 1


def test_a_run_of_a_revision_to_come_is_neither_verified_nor_imported(desk, study, run, verify):
    study.runs.update(revision=99)
    data = export_bundle(study, named=False)
    status, said = verify(unpack(data))
    assert (status, "revision is 99" in said) == (1, True)
    assert "a later Concord" in text(desk.post(url("import"), {"bundle": SimpleUploadedFile("b.zip", data)}))
