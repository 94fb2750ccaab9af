"""What a result tells of its panel: who counted, and what they said."""

from collections.abc import Mapping
from dataclasses import replace

from django.core.paginator import Page
from django.http import HttpRequest
from django.utils.translation import gettext as _

from assessments.findings import ExpertNames, Finding, who
from assessments.models import Run
from assessments.runs.analysis import Json
from assessments.runs.firmness import FIRM_PANEL
from elicitation.web.pages import paged

EXPERTS_PER_PAGE = 12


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


def experts_page(request: HttpRequest, run: Run) -> Page[str]:
    """The experts whose answers stand side by side on this page of a result."""
    return paged(request, run.snapshot["experts"], EXPERTS_PER_PAGE)


def panel_context(fewest: int, most: int | None = None) -> Json:
    """For the note on intervals. Where each figure has its own experts, give the fewest and the most."""
    return {"is_indicative": fewest < FIRM_PANEL, "lacks_intervals": (most or fewest) < 2}
