"""Taking a result away, as a report or as tables."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.word import report
from assessments.runs.access import get_reading
from assessments.runs.edition import Edition
from elicitation.tables.writing import Rows, as_xlsx
from elicitation.web.downloads import download, table_download
from elicitation.web.pages import SignedInRequest


def downloads(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    reading = get_reading(request, study_id, number)
    if reading.run.state != Run.State.DONE:
        raise Http404
    edition, wanted = Edition(reading, named=request.GET.get("names") == "yes"), request.GET.get("file", "")
    name = f"{reading.run.study.title} {reading.run}"
    if wanted == "report":
        return download(name, "docx", report(edition))
    if wanted == "tables":
        finding = edition.finding
        about = [
            (_("Item"), _("Value")),
            (_("Finding"), finding.sentence),
            *((_("Warning"), text) for text in finding.warnings),
            *edition.record(),
        ]
        sheets: dict[str, Rows] = {
            _("About"): about,
            **{table.title: [table.header, *table.rows] for table in edition.tables},
        }
        return download(name, "xlsx", as_xlsx(sheets))
    for place, table in enumerate(edition.tables, start=1):
        if wanted == str(place):
            return table_download(f"{name} {table.title}", "csv", [table.header, *table.rows])
    return render(request, "runs/downloads.html", {**reading.context(), "tables": edition.tables})
