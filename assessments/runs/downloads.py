"""Taking a result away, as a report or as tables."""

import msgspec
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.presenting.description import Words
from assessments.presenting.sheets import sheets_of
from assessments.presenting.word import Report, as_docx
from assessments.runs.access import Reading, get_reading
from assessments.runs.analysis import analysis_of
from elicitation.studies.history import record
from elicitation.tables.writing import Rows, as_xlsx
from elicitation.web.downloads import download, table_download
from elicitation.web.pages import SignedInRequest
from elicitation.web.preparing import prepared_elsewhere


def downloads(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    reading = get_reading(request, study_id, number, named=request.GET.get("names") == "yes")
    wanted, name = request.GET.get("file", ""), f"{reading.run.study.title} {reading.run}"
    if wanted and (waiting := prepared_elsewhere(request, reading.run.study, request.path)):
        return waiting
    response = _file(reading, wanted, name)
    if not response:
        sheets = sheets_of(reading.description.sections)
        return render(request, "runs/downloads.html", {**reading.context(), "tables": sheets})
    what = _("the report of analysis %d") if wanted == "report" else _("tables of analysis %d")
    with_names = _(", with experts' names") * (reading.named and reading.viewer.in_full)
    record(reading.run.study, request.user, "downloaded", what=what % number + with_names)
    return response


def _file(reading: Reading, wanted: str, name: str) -> HttpResponse | None:
    if wanted == "report":
        return download(name, "docx", as_docx(_report(reading)))
    sheets = sheets_of(reading.description.sections)
    if wanted == "tables":
        finding = reading.description.finding
        about = [
            (_("Item"), _("Value")),
            (_("Finding"), finding.sentence),
            *((_("Warning"), text) for text in filter(None, [reading.run.corrected, *finding.warnings])),
            *((str(label), value) for label, value in _record(reading)),
        ]
        book: dict[str, Rows] = {_("About"): about, **{s.title: [s.header, *s.rows] for s in sheets}}
        return download(name, "xlsx", as_xlsx(book))
    for place, sheet in enumerate(sheets, start=1):
        if wanted == str(place):
            return table_download(f"{name} {sheet.title}", "csv", [sheet.header, *sheet.rows])
    return None


def _report(reading: Reading) -> Report:
    run, publication, finding = reading.run, reading.publication, reading.description.finding
    study, analysis = run.study, analysis_of(run.kind)
    warnings = [run.corrected, *finding.warnings]
    if not publication:
        warnings.append(_("This analysis is not the published one."))
    elif publication.reason:
        warnings.append(_("The analyst's note: %s") % reading.note)
    return Report(
        title=study.title,
        subtitle=f"{study.method.name} · {finding.label or analysis.title} · {run.created_at:%d %B %Y}",
        footer=f"{study.title[:90]} · {run}",
        purpose=study.purpose,
        created_at=run.created_at,
        finding=msgspec.structs.replace(finding, warnings=list(filter(None, warnings))),
        method=[_panel(reading), analysis.method],
        sections=reading.description.sections,
        record=_record(reading),
        sources=analysis.sources,
    )


def _panel(reading: Reading) -> str:
    if not (count := reading.description.finding.panel):
        return _("No expert answered by link: the analyst entered the figures.")
    text = ngettext("The answers of %d expert count.", "The answers of %d experts count.", count) % count
    if reading.viewer.in_full and not reading.named:
        text += " " + _("They are given by their number on the panel, not by name.")
    return text


def _record(reading: Reading) -> list[tuple[Words, object]]:
    run, publication = reading.run, reading.publication
    moment = "%d %b %Y, %H:%M UTC"
    published = publication and f"{publication.published_at:{moment}}, {publication.published_by.name}"
    return [
        (_("Study"), run.study.title),
        (_("Analysis"), f"{run.number}: {run.analysis.title}"),
        *([(_("Round"), str(run.round))] if run.round else []),
        (_("Answers as of"), f"{run.created_at:{moment}}"),
        (_("Run by"), run.created_by.name),
        (_("Published"), published or _("No")),
        (_("Experts who count"), reading.description.finding.panel),
        *((label, value if isinstance(value, int) else str(value)) for label, value in reading.settings),
    ]
