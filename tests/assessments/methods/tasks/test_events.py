"""The export, as SCRAM reads it."""

import csv
import io
import re
import shutil
import subprocess
from xml.etree import ElementTree as ET

import pytest

from elicitation.methods.tasks.plan import Task
from tests.actions import url
from tests.studies import estimate, hold, published, started

TREE = """<opsa-mef><define-fault-tree name="leak"><define-gate name="top"><or>
<basic-event name="{}"/><gate name="both"/></or></define-gate>
<define-gate name="both"><and><basic-event name="{}"/><basic-event name="{}"/></and></define-gate>
</define-fault-tree></opsa-mef>"""
TASKS = [
    Task("a", "1. Öffnen <&>"),
    Task("b", "Shut", identifier="op.pump"),
    Task("c", "Stop", identifier="OP-pump"),
    Task("d", "关闭阀门"),
]
CERTAIN = {"quantiles": [1, 1, 1], "typed": ["1"] * 3}


@pytest.fixture
def files(desk, analyst, manager):
    study = started("tasks", analyst, manager, 3)
    study.set_up(tasks=TASKS)
    published(
        hold(study, "estimates", analyst, lambda n, at, _: CERTAIN if at == 3 else estimate(n / 6 / 3**at)),
        analyst,
    )
    table, xml = (desk.get(url("runs:events", study.pk, 1, kind)).content for kind in ("csv", "xml"))
    return {row["Task"]: row for row in csv.DictReader(io.StringIO(table.decode("utf-8-sig")))}, xml


def test_identifiers_are_valid_and_distinct_and_a_valid_one_is_kept(files):
    rows, xml = files
    names = [rows[task.name]["Identifier"] for task in TASKS]
    assert names == ["HFE-1-Offnen", "op-pump-2", "OP-pump", "HFE"]
    assert set(re.findall(r'event name="(.*?)"', xml.decode())) == set(names)


@pytest.mark.skipif(not shutil.which("scram"), reason="Install scram.")
def test_scram_validates_it_solves_a_tree_over_it_and_samples_it(files, tmp_path):
    rows, xml = files
    used = [rows[task.name] for task in TASKS[:3]]
    (tmp_path / "events.xml").write_bytes(xml)
    (tmp_path / "tree.xml").write_text(TREE.format(*(row["Identifier"] for row in used)))

    def scram(*options):
        return subprocess.run(
            ["scram", *options], cwd=tmp_path, check=True, capture_output=True, timeout=60
        ).stdout

    scram("--validate", "events.xml")
    report = ET.fromstring(
        scram("--probability", "true", "--uncertainty", "true", "--seed", "1", "events.xml", "tree.xml")
    )
    a, b, c = (float(row["Mean"]) for row in used)
    top = a + b * c - a * b * c
    assert float(report.find(".//sum-of-products").get("probability")) == pytest.approx(top, rel=1e-5)
    # A thousand draws, and the cap at 1 takes a little off.
    assert float(report.find(".//measure/mean").get("value")) == pytest.approx(top, rel=0.1)
