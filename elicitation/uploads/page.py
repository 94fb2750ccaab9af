"""The page of every upload: choose a file, see what was understood, and save it."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study, Upload
from elicitation.rules import limits
from elicitation.rules.refusals import Refusal
from elicitation.tables.reading import read_table
from elicitation.tables.table import Ambiguity
from elicitation.uploads.base import Importer, Saver
from elicitation.web.downloads import TABLE_FORMATS, table_download
from elicitation.web.forms import LinesField
from elicitation.web.pages import SignedInRequest, paged, posted
from hra_core import InputError

MOST_LINES_SHOWN = 500
ROWS_PER_PAGE = 25
PASTED = _("Pasted cells")


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("An Excel or OpenDocument workbook, CSV or TSV."),
        required=False,
        max_length=255,
        widget=forms.FileInput({"accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt"}),
    )
    pasted = LinesField(label=_("Or paste cells, with their header"), required=False)

    alternatives = {"file", "pasted"}
    name: str
    content: bytes

    def clean(self) -> None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if self.errors:
            return
        if file and pasted.split() == self.initial.get("pasted", "").split():
            pasted = ""
        if bool(file) == bool(pasted.strip()):
            self.add_error("file", _("Either choose a file or paste cells."))
        elif file and file.size > limits.FILE_BYTES:
            self.add_error("file", _("The file is larger than %d MB.") % (limits.FILE_BYTES // 10**6))
        else:
            self.name, self.content = (file.name, file.read()) if file else (str(PASTED), pasted.encode())


def upload_page(request: SignedInRequest, importer: Importer) -> HttpResponse:
    study = importer.study
    if (extension := request.GET.get("export", "")) in TABLE_FORMATS:
        return table_download(f"{study.title} {importer.subject}", extension, importer.current())
    if (extension := request.GET.get("blank", "")) in TABLE_FORMATS:
        return table_download(
            f"{study.title} {importer.subject} blank", extension, importer.blank(request.GET.dict())
        )
    if "upload" in request.GET:
        return preview_page(request, importer, study)
    form = UploadForm(posted(request), request.FILES or None, initial=pasted_before(request, study))
    if form.is_valid():
        upload = study.uploads.create(by=request.user, name=form.name, content=form.content)
        return redirect(f"{request.path}?upload={upload.pk}")
    return render(request, "uploads/choose.html", {"study": study, "importer": importer, "form": form})


def preview_page(request: SignedInRequest, importer: Saver, study: Study | None) -> HttpResponse:
    choices = request.GET.dict()
    if not (upload := _find(request, study, "upload")):
        messages.info(request, _("That upload has been saved already, or has expired."))
        return redirect(importer.back)
    context: dict[str, Any] = {
        "layout": "studies/layout.html" if study else "base.html",
        "study": study,
        "importer": importer,
        "upload": upload,
        "choices": choices,
        "again": f"{request.path}?{urlencode({**importer.kept, 'again': upload.pk})}",
    }
    try:
        table = read_table(bytes(upload.content), sheet=choices.get("sheet"))
        with transaction.atomic():
            if study:
                study.lock()
            understood = importer.save(table, choices, request.user)
            # Of two saves at once, only one finds the upload still there.
            if request.method == "POST" and Upload.objects.filter(pk=upload.pk).delete()[0]:
                messages.success(request, _("Saved. %s") % understood.summary)
                return redirect(importer.onward or importer.back)
            transaction.set_rollback(True)
        context |= {
            "understood": understood,
            "notices": understood.notices[:MOST_LINES_SHOWN],
            "page": paged(request, understood.rows[1:], ROWS_PER_PAGE),
        }
    except Ambiguity as ambiguity:
        context["ambiguity"] = ambiguity
    except (InputError, Refusal) as error:
        problems = str(error).splitlines()
        context |= {"problems": problems[:MOST_LINES_SHOWN], "more": len(problems[MOST_LINES_SHOWN:])}
    return render(request, "uploads/preview.html", context)


def pasted_before(request: SignedInRequest, study: Study | None) -> dict[str, str]:
    """Cells that were pasted come back to be corrected, as there may be no file of them."""
    upload = _find(request, study, "again")
    is_pasted = upload and upload.name == str(PASTED)
    return {"pasted": bytes(upload.content).decode(errors="replace")} if upload and is_pasted else {}


def _find(request: SignedInRequest, study: Study | None, parameter: str) -> Upload | None:
    number = request.GET.get(parameter, "")[:18]
    return Upload.objects.filter(
        study=study, by=request.user, pk=int(number) if number.isdecimal() else 0
    ).first()
