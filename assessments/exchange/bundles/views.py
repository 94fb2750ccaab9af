from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.exchange.bundles.exporting import export_bundle
from assessments.exchange.bundles.importing import import_bundle
from elicitation.studies.access import get_study, require_creator
from elicitation.web.downloads import download
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on


class BundleForm(forms.Form):
    bundle = forms.FileField(label=_("Bundle"), widget=forms.FileInput({"accept": ".zip"}))


def export(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, named = get_study(request, study_id), request.GET.get("names") == "yes"
    return download(
        f"{study.title} {'named' if named else 'anonymous'} bundle", "zip", export_bundle(study, named=named)
    )


def import_(request: SignedInRequest) -> HttpResponse:
    require_creator(request)
    form = BundleForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refused_on(form, "bundle"):
            study = import_bundle(form.cleaned_data["bundle"].read(), request.user)
            messages.success(request, _("Imported. You are its only member, and its experts have new links."))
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
