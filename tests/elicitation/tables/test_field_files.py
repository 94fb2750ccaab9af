"""Small files in the layouts that people save. The expected values come from SciPy, AHPy and Anduryl."""

import json
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parent / "field").glob("*/*.csv"))


def assert_within(expected, found, **tolerance):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_within(value, found[key], **tolerance)
    else:
        assert found == (pytest.approx(expected, **tolerance) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("file", CASES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_file_is_read_rightly_or_refused_by_name(analyze, file):
    case = json.loads(file.with_suffix(".expected.json").read_text())
    outcome = analyze(file.parent.name, file.read_bytes(), "--json", *case.get("arguments", []))
    if words := case.get("refused") or (outcome.status and case.get("or_refused")):
        assert all(word.lower() in outcome.refusal.lower() for word in words)
    else:
        assert_within(
            case["result"], outcome.json, rel=case.get("relative", 0), abs=case.get("tolerance", 1e-6)
        )
