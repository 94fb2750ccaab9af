import random

import pytest

from elicitation.tables.reading import read_table
from elicitation.tables.writing import as_xlsx
from tests.actions import preview, url
from tests.papers import EXAMPLES
from tests.studies import BUILDERS

FILES = {
    "marks": "dispatchers.csv",
    "ahp": "coal-miners.csv",
    "grades": "coal-miner-a.csv",
    "probabilities": "hoist-votes.csv",
    "mission": "hoist.toml",
    "index": "operators.csv",
    "calibration": "calibration.csv",
}
SPLINTERS = [
    *(bytes([byte]) for byte in b',;"\n\t\0 -.0/%[]=\xff'),
    b"",
    b"1e999",
    b"n/a",
    b"Total",
    b"\nName,",
    b"Timestamp",
]


def damaged(content, rng):
    for _ in range(rng.randint(1, 4)):
        # The header decides the most, so it is hit the most.
        at = rng.randrange(len(content) if rng.random() < 0.6 else min(80, len(content)))
        content = content[:at] + rng.choice(SPLINTERS) + content[at + rng.choice([0, 1, 1, 8, 60]) :] or b" "
    return content


@pytest.mark.parametrize("method", FILES)
def test_a_damaged_file_is_analysed_or_refused_cleanly(analyze, method, fuzz_rounds):
    rng, originals = random.Random(method), [(EXAMPLES / FILES[method]).read_bytes()]
    if method != "mission":
        table = read_table(originals[0])
        originals += [originals[0], as_xlsx({"a": [table.header, *(row.cells for row in table.rows)]})]
    statuses = {
        analyze(method, damaged(rng.choice(originals), rng), "--json").status for _ in range(fuzz_rounds)
    }
    assert 2 in statuses
    assert statuses <= {0, 2}


@pytest.mark.parametrize("build", BUILDERS)
def test_a_damaged_upload_is_previewed_or_refused_cleanly(desk, analyst, manager, build, fuzz_rounds):
    study, rng = build(analyst, manager).study, random.Random(build.__name__)
    paths = [url(f"{part}:upload", study.pk) for part in ("panel", "factors", "subjects", "scoring")]
    paths += [url("rounds:upload", study.pk, round_.number) for round_ in study.rounds.all()]
    exports = {
        path: reply.content
        for path in paths
        if (reply := desk.get(path, {"export": "csv"})).status_code == 200
    }
    for _ in range(fuzz_rounds):
        path = rng.choice(list(exports))
        assert preview(desk, path, damaged(exports[path], rng)).status_code == 200
