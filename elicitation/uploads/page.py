"""The page of every upload: choose a file, see what was understood, and save it."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from elicitation.models import Job, Study, Upload
from elicitation.structures import load
from elicitation.studies.history import record
from elicitation.tables.choices import LEFT_OUT, USED
from elicitation.tables.table import HEADER
from elicitation.tables.workbooks import bulk_of
from elicitation.uploads.base import MOST_ROWS_LISTED, Importer, Saver
from elicitation.uploads.forms import PASTED, UploadForm, choices_in, settings_form
from elicitation.uploads.preview import Preview, Reading, read_upload
from elicitation.web.background import Outcome, start_job
from elicitation.web.downloads import TABLE_FORMATS, table_download
from elicitation.web.pages import SignedInRequest, paged, posted
from elicitation.web.preparing import prepared_elsewhere

ROWS_PER_PAGE = 10
# A file of more bytes than this is read by the worker.
LONG = 200_000
WORK = "elicitation.uploads.preview.read_in_the_worker"


def upload_page(request: SignedInRequest, importer: Importer) -> HttpResponse:
    study = importer.study
    if "upload" in request.GET:
        return preview_page(request, importer, study)
    if (extension := request.GET.get("export", "")) in TABLE_FORMATS:
        if waiting := prepared_elsewhere(request, study, importer.back):
            return waiting
        record(study, request.user, "downloaded", what=_("the table of %s") % importer.subject)
        return table_download(f"{study.title} {importer.subject}", extension, importer.current())
    if (extension := request.GET.get("blank", "")) in TABLE_FORMATS:
        return table_download(
            f"{study.title} {importer.subject} blank", extension, importer.blank(request.GET.dict())
        )
    form = UploadForm(posted(request), request.FILES or None, initial=pasted_before(request, study))
    if form.is_valid():
        upload = Upload.keep(study, request.user, form.name, form.content)
        return redirect(f"{request.path}?upload={upload.pk}")
    return render(request, "uploads/choose.html", {"study": study, "importer": importer, "form": form})


def preview_page(request: SignedInRequest, saver: Saver, study: Study | None) -> HttpResponse:
    if not (upload := _find(request, study, "upload")):
        messages.info(request, _("That upload has been saved already, or has expired."))
        return redirect(saver.back)
    query = {name: value for name, value in request.GET.dict().items() if name != "page"}
    # The form has a field for each column, which would make too long an address, so it is posted.
    if request.method == "POST" and (
        (chosen := _chosen(request, query, saver)) != query or "reread" in request.POST
    ):
        if "reread" not in request.POST:
            messages.info(request, _("You changed how the file is read, so check it again before you save."))
        return redirect(f"{request.path}?{urlencode(chosen)}")
    choices, saving = choices_in(query), request.method == "POST"
    if bulk_of(upload.data) <= LONG:
        preview = read_upload(saver, upload, choices, saving=saving)
    else:
        path = f"{type(saver).__module__}.{type(saver).__name__}"
        job = _job(
            upload, Reading(path, saver.key, upload.pk, choices, saving, f"{request.path}?{urlencode(query)}")
        )
        if saving or job.state != Job.State.DONE:
            return redirect(job)
        preview = load(load(job.outcome, Outcome).details, Preview)
    if preview.is_saved:
        messages.success(request, _("Saved. %s") % preview.summary)
        return redirect(saver.onward or saver.back)
    context = {
        "layout": "studies/layout.html" if study else "base.html",
        "study": study,
        "importer": saver,
        "upload": upload,
        "preview": preview,
        "page": paged(request, preview.rows[1:], ROWS_PER_PAGE),
        "is_cut_short": len(preview.rows) > MOST_ROWS_LISTED,
        "settings": settings_form(query, saver.settings, preview.sample.sheets if preview.sample else ()),
        "row_roles": (HEADER, USED, LEFT_OUT),
        "afresh": f"{request.path}?{urlencode({**saver.kept, 'upload': upload.pk})}"
        * (len(query) > len(saver.kept) + 1),
        "again": f"{request.path}?{urlencode({**saver.kept, 'again': upload.pk})}",
    }
    return render(request, "uploads/preview.html", context)


def pasted_before(request: SignedInRequest, study: Study | None) -> dict[str, str]:
    """Cells that were pasted come back to be corrected, as there may be no file of them."""
    upload = _find(request, study, "again")
    is_pasted = upload and upload.name == str(PASTED)
    return {"pasted": upload.data.decode(errors="replace")} if upload and is_pasted else {}


def _chosen(request: SignedInRequest, query: dict[str, str], saver: Saver) -> dict[str, str]:
    """The query with what the form changed in it. Another sheet starts afresh."""
    sent = {
        name: "" if value == str(saver.settings.get(name)) else value
        for name, value in request.POST.dict().items()
        if name not in ("reread", "csrfmiddlewaretoken")
    }
    if (sheet := sent.get("sheet", query.get("sheet", ""))) != query.get("sheet", ""):
        query, sent = {**saver.kept, "upload": query["upload"]}, {"sheet": sheet}
    return {
        name: value for name, value in (query | sent).items() if value or (name in query and name not in sent)
    }


def _job(upload: Upload, reading: Reading) -> Job:
    """The one that is doing this or has done it, or else a new one."""
    alike = Job.objects.defer("content").filter(by=upload.by, work=WORK, inputs__upload=upload.pk)
    for job in alike.exclude(state=Job.State.FAILED):
        if load(job.inputs, Reading) == reading:
            return job
    title = (_("Saving “%s”") if reading.saving else _("Reading “%s”")) % upload.name
    return start_job(upload.study, upload.by, title, WORK, reading, reading.page)


def _find(request: SignedInRequest, study: Study | None, parameter: str) -> Upload | None:
    number = request.GET.get(parameter, "")[:18]
    return Upload.objects.filter(
        study=study, by=request.user, pk=int(number) if number.isdecimal() else 0
    ).first()
