"""What a result tells of its panel: who counted, and what they said."""

from collections.abc import Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from assessments.findings import ExpertNames, Finding, who
from assessments.models import Run
from assessments.runs.analysis import Json


def finding_of(run: Run, experts: ExpertNames) -> Finding:
    finding = replace(run.analysis.finding(run, experts), panel=len(run.snapshot["experts"]))
    if uncounted := run.snapshot.get("uncounted"):
        warning = _("Not counted, being excluded or without weight: %s.") % who(uncounted, experts)
        return replace(finding, warnings=[*finding.warnings, warning])
    return finding


def comments_on(snapshot: Json, questions: Mapping[str, str], experts: Mapping[str, str]) -> list[Json]:
    """`questions` has each one's label by its key."""
    return [
        {"text": said[key], "expert": experts[expert], "about": label}
        for key, label in questions.items()
        for expert in snapshot["experts"]
        if key in (said := snapshot["comments"].get(expert, {}))
    ]
