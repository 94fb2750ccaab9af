import json
import subprocess

import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.exchange.bundles.exporting import export_bundle
from assessments.exchange.bundles.layout import SECTIONS, checksum, pack, unpack
from assessments.runs.execution import is_stale
from elicitation.config.cli import main
from elicitation.models import Study
from elicitation.structures import dump
from elicitation.studies.links import token_of
from tests.actions import answer, text, url
from tests.routes import paths_of
from tests.server import CONCORD
from tests.studies import BUILDERS, SECRET_COMMENT, SECRET_NAME, Built, fuzzy, linear


def bring_in(client, data):
    return client.post(url("import"), {"bundle": SimpleUploadedFile("b.zip", data)}, follow=True)


def verify(tmp_path, data):
    (tmp_path / "bundle.zip").write_bytes(data)
    return main(["verify", str(tmp_path / "bundle.zip")])


def resealed(bundle):
    return pack(msgspec.structs.replace(bundle, sha256=checksum(bundle.content)))


def without_ids(data):
    bundle = unpack(data)
    return {
        name: sorted(
            json.dumps({k: v for k, v in row.items() if k not in ("id", *section.references)}, sort_keys=True)
            for row in bundle.rows(name)
        )
        for name, section in SECTIONS.items()
        if name not in ("history", "rounds")
    }


@pytest.mark.parametrize("build", BUILDERS)
def test_a_bundle_verifies_and_imports_whole(desk, as_, outsider, analyst, manager, build, tmp_path):
    built = build(analyst, manager)
    data = desk.get(url("bundle:export", built.study.pk), {"names": "yes"}).content
    content = json.dumps(dump(unpack(data)))
    assert not any(
        secret in content for e in built.study.experts.all() for secret in (e.link_key, token_of(e))
    )
    assert verify(tmp_path, data) == 0
    built.study.delete()
    assert "Imported." in text(bring_in(other := as_(outsider), data))
    study = Study.objects.get()
    assert without_ids(export_bundle(study, named=True)) == without_ids(data)
    assert not any(is_stale(run) for run in study.runs.all())
    assert "Alice (imported) created the study" in text(other.get(url("history:list", study.pk)))
    assert {other.get(path).status_code for _, path in paths_of(Built(study, built.values))} <= {
        200,
        302,
        404,
        405,
    }


@pytest.mark.parametrize("build", BUILDERS)
def test_a_bundle_without_names_has_none_and_still_verifies(desk, analyst, manager, build, tmp_path):
    data = desk.get(url("bundle:export", build(analyst, manager).study.pk)).content
    assert not any(
        words in json.dumps(dump(unpack(data))) for words in (SECRET_NAME, SECRET_COMMENT, "Worker", "Alice")
    )
    assert verify(tmp_path, data) == 0
    assert "Imported." in text(bring_in(desk, data))


def test_an_altered_bundle_fails_even_with_a_fresh_checksum(desk, analyst, manager, tmp_path, capsys):
    bundle = unpack(export_bundle(linear(analyst, manager).study, named=True))
    answers = bundle.content["answers"]
    answers.rows[0][answers.columns.index("value")] = 10
    assert verify(tmp_path, pack(bundle)) == 1
    assert "has been changed" in text(bring_in(desk, pack(bundle)))
    weights = next(bundle.rows("runs"))["result"]["weights"]
    weights[next(iter(weights))] += 0.0001
    assert verify(tmp_path, resealed(bundle)) == 1
    assert "result.weights." in capsys.readouterr().out


def test_what_is_no_usable_bundle_is_refused_and_leaves_nothing(desk, analyst, manager, tmp_path):
    bundle = unpack(export_bundle(linear(analyst, manager).study, named=True))
    assert "not a Concord bundle" in text(bring_in(desk, b"PK nonsense"))
    assert "has format 99" in text(bring_in(desk, pack(msgspec.structs.replace(bundle, format=99))))
    assert verify(tmp_path, b"nonsense") == 2
    bundle.content["experts"].rows.pop()
    assert "do not fit together" in text(bring_in(desk, resealed(bundle)))
    assert Study.objects.count() == 1


def test_verifying_needs_no_database_or_data_folder(analyst, manager, tmp_path):
    (tmp_path / "b.zip").write_bytes(export_bundle(fuzzy(analyst, manager).study, named=False))
    outcome = subprocess.run(
        [CONCORD, "verify", "b.zip"],
        cwd=tmp_path,
        env={"HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert "Verified. Analyses recomputed: 2." in outcome.stdout, outcome.stderr
    assert not list(tmp_path.glob("**/secret-key"))


def test_a_failed_analysis_can_still_be_retried_after_import(desk, study, run):
    study.runs.update(state="failed", result=None, error="The worker stopped.", can_retry=True)
    bring_in(desk, export_bundle(study, named=True))
    assert Study.objects.exclude(pk=study.pk).get().runs.get().can_retry


@pytest.mark.parametrize("build", BUILDERS)
def test_verifying_says_which_answer_is_not_the_one_analysed(analyst, manager, build, tmp_path, capsys):
    bundle = unpack(export_bundle(build(analyst, manager).study, named=True))
    _id, _response, question, *_rest = bundle.content["answers"].rows.pop()
    assert verify(tmp_path, resealed(bundle)) == 1
    assert f"expert 3, question {question}: analysed" in capsys.readouterr().out


def test_an_answer_revised_after_its_analysis_is_listed_but_is_no_fault(
    study, run, experts, tmp_path, capsys
):
    answer(run.round, experts[0], [1, 2, 3, 4])
    assert verify(tmp_path, export_bundle(study, named=True)) == 0
    assert "Round 1, expert 1, question" in capsys.readouterr().out
