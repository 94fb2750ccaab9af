from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.exchange.bundles.exporting import export_bundle
from assessments.exchange.bundles.importing import import_bundle
from elicitation.models import Job, Upload
from elicitation.structures import Frozen, load
from elicitation.studies.access import get_study, require_creator
from elicitation.studies.history import record
from elicitation.tables.workbooks import bulk_of
from elicitation.web.background import Outcome, start_job
from elicitation.web.downloads import download
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on
from elicitation.web.preparing import prepared_elsewhere

IMPORTED = _("Imported. You are its only member, and its experts have new links.")
LONG = 300_000


class Waiting(Frozen):
    upload: int


class BundleForm(forms.Form):
    bundle = forms.FileField(label=_("Bundle"), widget=forms.FileInput({"accept": ".zip"}))


def export(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, named = get_study(request, study_id), request.GET.get("names") == "yes"
    if waiting := prepared_elsewhere(request, study, reverse("studies:settings", args=[study.pk])):
        return waiting
    content = export_bundle(study, named=named)
    record(
        study,
        request.user,
        "downloaded",
        what=str(_("a bundle with names") if named else _("an anonymous bundle")),
    )
    return download(f"{study.title} {'named' if named else 'anonymous'} bundle", "zip", content)


def import_(request: SignedInRequest) -> HttpResponse:
    require_creator(request)
    form = BundleForm(posted(request), request.FILES or None)
    if form.is_valid():
        file = form.cleaned_data["bundle"]
        if bulk_of(data := file.read()) > LONG:
            waiting = Waiting(Upload.keep(None, request.user, file.name[:255], data).pk)
            title = _("Importing “%s”") % file.name
            return redirect(
                start_job(
                    None, request.user, title, f"{__name__}.import_in_the_worker", waiting, request.path
                )
            )
        with refused_on(form, "bundle"):
            study = import_bundle(data, request.user)
            messages.success(request, IMPORTED)
            return redirect(study)
    text = _(
        "A bundle is downloaded from a study's settings, here or in another installation. It becomes a new "
        "study, with any open round closed."
    )
    return form_page(
        request,
        title=_("Import a bundle"),
        text=[text],
        form=form,
        button=_("Import"),
        back=reverse("studies"),
    )


def import_in_the_worker(job: Job) -> Outcome:
    upload = Upload.objects.get(pk=load(job.inputs, Waiting).upload)
    data = upload.data
    upload.delete()
    return Outcome(onward=import_bundle(data, job.by).get_absolute_url(), message=str(IMPORTED))
