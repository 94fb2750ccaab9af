"""Tasks as basic events of a risk model: a table, and the Open-PSA Model Exchange Format."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from xml.etree import ElementTree as ET

from django.utils.translation import gettext as _

from assessments.methods.tasks.snapshot import TasksOutcome
from assessments.methods.tasks.wording import Ranked
from assessments.methods.tasks.worksheets import extremes, ranged
from assessments.presenting.description import DATA
from assessments.presenting.tables import Table
from elicitation.methods.tasks.plan import Task
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.rules.labels import printable


def identifiers(tasks: Sequence[Task]) -> dict[str, str]:
    """By key. Open-PSA takes no dot, space or leading digit, and some tools ignore letter case.

    One that is valid as the analyst gave it is never changed.
    """
    wanted = {task.key: _valid(task.identifier or task.name) for task in tasks}
    found, taken = {}, set()
    for task in sorted(tasks, key=lambda task: wanted[task.key] != task.identifier):
        numbered = (f"{wanted[task.key]}-{number}" for number in itertools.count(2))
        name = next(
            name for name in itertools.chain([wanted[task.key]], numbered) if name.lower() not in taken
        )
        taken.add(name.lower())
        found[task.key] = name
    return found


def events_table(outcome: TasksOutcome, rows: Sequence[Ranked]) -> Table[Ranked]:
    names = identifiers(outcome.snapshot.tasks)
    return (
        Table(_("Basic events"), rows, media=DATA)
        .column(_("Identifier"), lambda row: names[row.key])
        .column(_("Task"), lambda row: row.name)
        .column(_("Method"), lambda row: WAY_NAMES[outcome.result.method.name])
        .column(_("Mean"), lambda row: row.own.hep)
        .column(_("Median"), lambda row: row.own.median)
        .column("5%", lambda row: ranged(row, row.own.p05))
        .column("95%", lambda row: ranged(row, row.own.p95))
        .column(_("Error factor"), lambda row: ranged(row, row.own.error_factor))
        .column(_("Experts"), lambda row: len(row.own.by_expert))
        .column(_("Date"), lambda row: outcome.run.created_at.date().isoformat())
    )


def open_psa(outcome: TasksOutcome, rows: Sequence[Ranked]) -> bytes:
    names, root = identifiers(outcome.snapshot.tasks), ET.Element("opsa-mef")
    data = ET.SubElement(root, "model-data")
    for row in rows:
        event = ET.SubElement(data, "define-basic-event", name=names[row.key])
        ET.SubElement(event, "label").text = printable(row.name)
        if row.own.error_factor < 1 + 1e-6 or not outcome.viewer.may_see(extremes(row)):
            ET.SubElement(event, "float", value=repr(row.own.hep))
            continue
        # A sampled value above 1 would stop the solver.
        capped = ET.SubElement(event, "min")
        deviate = ET.SubElement(capped, "lognormal-deviate")
        for value in (row.own.hep, row.own.error_factor, 0.95):
            ET.SubElement(deviate, "float", value=repr(value))
        ET.SubElement(capped, "float", value="1")
    ET.indent(root)
    return bytes(ET.tostring(root, encoding="utf-8", xml_declaration=True))


def _valid(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9_]+", "-", plain)[:64].strip("-")
    return name if re.match("[A-Za-z]", name) else f"HFE-{name}".rstrip("-")
