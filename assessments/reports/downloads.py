"""Taking a result away, as a report or as tables."""

import io
import zipfile

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from assessments.exchange.bundles.exporting import bundle_of
from assessments.exchange.bundles.layout import pack
from assessments.presenting.sheets import sheets_of
from assessments.presenting.word import as_docx
from assessments.reports.contents import record_of, report_of
from assessments.reports.details import details_of
from assessments.reports.reviews import signatures
from assessments.runs.access import Reading, get_reading
from elicitation.studies.history import record
from elicitation.tables.writing import Rows, as_xlsx
from elicitation.web.downloads import download, table_download
from elicitation.web.pages import SignedInRequest
from elicitation.web.preparing import prepared_elsewhere


def downloads(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    reading = get_reading(request, study_id, number, named=request.GET.get("names") == "yes")
    wanted, name = request.GET.get("file", ""), reading.title
    if wanted and (waiting := prepared_elsewhere(request, reading.run.study, request.path)):
        return waiting
    run, sheets = reading.run, sheets_of(reading.description.sections)
    is_report = wanted == "report" or (wanted == "evidence" and reading.viewer.in_full)
    response = None if is_report else _tables(reading, wanted, name)
    if not (is_report or response):
        context = {"tables": sheets, "signatures": list(signatures(run)), "details": details_of(run.study)}
        return render(request, "reports/downloads.html", reading.context() | context)
    whats = {
        "report": _("the report of analysis %d"),
        "evidence": _("the report of analysis %d and a bundle"),
    }
    with_names = _(", with experts' names") * (reading.named and reading.viewer.in_full)
    # Before a report is made, so that a bundle taken straight after it has the checksum that it gives.
    record(
        run.study,
        request.user,
        "downloaded",
        what=whats.get(wanted, _("tables of analysis %d")) % number + with_names,
    )
    return response or _report(reading, name, with_bundle=wanted == "evidence")


def _report(reading: Reading, name: str, *, with_bundle: bool) -> HttpResponse:
    bundle = bundle_of(reading.run.study, named=reading.named) if reading.viewer.in_full else None
    report = as_docx(report_of(reading, bundle.sha256 if bundle else ""))
    if not (with_bundle and bundle):
        return download(f"{name} report", "docx", report)
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("report.docx", report)
        archive.writestr("bundle.zip", pack(bundle))
    return download(f"{name} report and bundle", "zip", output.getvalue())


def _tables(reading: Reading, wanted: str, name: str) -> HttpResponse | None:
    sheets = sheets_of(reading.description.sections)
    if wanted == "tables":
        finding = reading.description.finding
        about = [
            (_("Item"), _("Value")),
            (_("Finding"), finding.sentence),
            *((_("Warning"), text) for text in filter(None, [reading.run.corrected, *finding.warnings])),
            *((str(label), value) for label, value in record_of(reading)),
        ]
        book: dict[str, Rows] = {_("About"): about, **{s.title: [s.header, *s.rows] for s in sheets}}
        return download(f"{name} tables", "xlsx", as_xlsx(book))
    for place, sheet in enumerate(sheets, start=1):
        if wanted == str(place):
            return table_download(f"{name} {sheet.title}", "csv", [sheet.header, *sheet.rows])
    return None
