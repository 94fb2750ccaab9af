"""What the analyst writes once for all of a study's reports."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from assessments.presenting.word import is_drawable
from assessments.runs.snapshots import digest
from elicitation.models import Study, User
from elicitation.models.attachments import Attachment
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, fields_of, load
from elicitation.studies.access import get_study
from elicitation.studies.attachments import attach
from elicitation.studies.facts import Fact
from elicitation.studies.tree import Node
from elicitation.web.forms import NameField, TextField
from elicitation.web.pages import SignedInRequest, posted, refused_on


class Details(Frozen):
    organisation: str = ""
    document: str = ""
    revision: str = ""
    scope: str = ""
    assumptions: str = ""
    selection: str = ""


def details_of(study: Study) -> Details:
    return load(study.setup.get("report", {}), Details)


def logo_of(study: Study) -> Attachment | None:
    return study.attachments.filter(use=Attachment.Use.LOGO).first()


def text_digest(study: Study) -> str:
    """Tells whether the words of a report have changed since it was reviewed."""
    return digest([study.purpose, details_of(study)])


class DetailsForm(forms.Form):
    organisation = NameField(label=_("Organisation"), required=False)
    document = NameField(label=_("Document number"), required=False, max_length=60)
    revision = NameField(
        label=_("Revision"),
        help_text=_("If empty, it is the number of the analysis."),
        required=False,
        max_length=20,
    )
    purpose = TextField(label=_("Purpose"), help_text=_("The experts read this too."))
    scope = TextField(
        label=_("Scope"),
        help_text=_("Which work, plant and period it covers, and which it does not."),
        rows=4,
    )
    assumptions = TextField(label=_("Assumptions"), help_text=_("One on each line."), rows=4)
    selection = TextField(
        label=_("How the panel was chosen"),
        help_text=_("Who was sought, what qualifies them, and any conflict of interest."),
        rows=4,
    )
    logo = forms.FileField(
        label=_("Logo"),
        help_text=_("PNG or JPEG."),
        required=False,
        widget=forms.FileInput({"accept": ".png,.jpg,.jpeg"}),
    )


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    for name, text in fields_of(details_of(study)).items():
        yield Fact(f"report {name}", _("“%s” of the report") % DetailsForm.base_fields[name].label, text)


@transaction.atomic
def save_details(study: Study, by: User, given: dict[str, Any]) -> None:
    if logo := given.get("logo"):
        if not is_drawable(content := logo.read()):
            raise Refusal(_("This is not a PNG or JPEG image."))
        attach(study, by, logo.name, content, Attachment.Use.LOGO)
    Study.objects.filter(pk=study.pk).update(purpose=given["purpose"])
    study.set_up(report=Details(**{name: given[name] for name in Details.__struct_fields__}))


def edit(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    initial = {**fields_of(details_of(study)), "purpose": study.purpose}
    form = DetailsForm(posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with refused_on(form, "logo"):
            save_details(study, request.user, form.cleaned_data)
            messages.success(request, _("Saved. Every report of this study now has these details."))
            return redirect(request.path)
    return render(request, "reports/details.html", {"study": study, "form": form, "logo": logo_of(study)})
