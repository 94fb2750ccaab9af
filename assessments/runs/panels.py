"""What a result tells of its panel: who counted, and what they said."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.core.paginator import Page
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.models import Run
from assessments.presenting.findings import ExpertNames, Finding, who
from assessments.runs.analysis import Json
from assessments.runs.firmness import FIRM_PANEL
from assessments.runs.weights import SOURCES
from elicitation.web.pages import paged

EXPERTS_PER_PAGE = 12
# Below this, agreement is hard to tell from chance.
SMALL_PANEL = 5
NOTABLY_MISSING = 0.25


def finding_of(run: Run, experts: ExpertNames) -> Finding:
    finding = replace(run.analysis.finding(run, experts), panel=len(run.snapshot["experts"]))
    # The dashboard folds all but the first ones away, and the method's own say more.
    return replace(finding, warnings=[*finding.warnings, *_warnings(run, experts)])


def _warnings(run: Run, experts: ExpertNames) -> Iterator[str]:
    snapshot = run.snapshot
    if not (count := len(snapshot["experts"])):
        return
    if count < SMALL_PANEL and run.analysis.rests_on_its_panel(snapshot):
        yield (
            ngettext(
                "This rests on %d expert, so another might well find otherwise.",
                "This rests on only %d experts, so another panel might well find otherwise.",
                count,
            )
            % count
        )
    submitted = {*snapshot["experts"], *snapshot["uncounted"]}
    asked = len(submitted) + snapshot["unsubmitted"]
    if snapshot["unsubmitted"] >= NOTABLY_MISSING * asked:
        yield _("Only %(count)d of the %(asked)d experts asked had submitted.") % {
            "count": len(submitted),
            "asked": asked,
        }
    for before in snapshot.get("earlier", ())[-1:]:
        if gone := [expert for expert in before["experts"] if expert not in submitted]:
            yield _(
                "%s answered the round before but not this one. Losing experts can pass for growing "
                "agreement."
            ) % who(gone, experts)
    if uncounted := snapshot["uncounted"]:
        source = run.options["expert_weights"]
        warning = (
            _("Not counted, being excluded: %(who)s.")
            if source == "equal"
            else _("Not counted, being excluded or having no weight under “%(source)s”: %(who)s.")
        )
        yield warning % {"who": who(uncounted, experts), "source": SOURCES[source]}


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
