"""The page on which the experts' briefing is attached."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from elicitation.studies.access import get_study
from elicitation.studies.attachments import MEGABYTES, MOST_FILES, attach, briefing_of, detach, served
from elicitation.web.pages import SignedInRequest, posted, refused_on


class BriefingForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("PDF, PNG or JPEG, of up to %(size)d MB. A briefing can have %(count)d.")
        % {"size": MEGABYTES, "count": MOST_FILES},
        widget=forms.FileInput({"accept": ".pdf,.png,.jpg,.jpeg"}),
    )


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = BriefingForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refused_on(form, "file"):
            attach(study, request.user, form.cleaned_data["file"].name, form.cleaned_data["file"].read())
            return redirect(request.path)
    return render(request, "panel/briefing.html", {"study": study, "form": form, "files": briefing_of(study)})


def file(request: SignedInRequest, study_id: int, file: str) -> HttpResponse:
    found = get_object_or_404(get_study(request, study_id).attachments, key=file)
    if request.method != "POST":
        return served(found)
    detach(found, request.user)
    return redirect("briefing:list" if found.use == found.Use.BRIEFING else "report:edit", study_id)
