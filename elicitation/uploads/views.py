from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study, User
from elicitation.rounds.views import get_round
from elicitation.studies.access import get_study, require_creator
from elicitation.studies.lifecycle import create_study
from elicitation.uploads.counts import CountsImporter
from elicitation.uploads.lists import ExpertsImporter, FactorsImporter, SubjectsImporter
from elicitation.uploads.page import UploadForm, upload_page
from elicitation.web.forms import NameField
from elicitation.web.pages import SignedInRequest, form_page, posted


class NewFromMarksForm(UploadForm):
    title = NameField(label=_("Title of the study"))
    field_order = ["title"]


def experts(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, ExpertsImporter(get_study(request, study_id)))


def factors(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, FactorsImporter(get_study(request, study_id)))


def subjects(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, SubjectsImporter(get_study(request, study_id)))


def answers(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    return upload_page(request, import_string(round_.questionnaire.importer)(round_))


def counts(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    if not (round_ := get_round(request, study_id, number)).questionnaire.takes_counts:
        raise Http404
    return upload_page(request, CountsImporter(round_))


def new_from_marks(request: SignedInRequest) -> HttpResponse:
    require_creator(request)
    form = NewFromMarksForm(posted(request), request.FILES or None)
    if form.is_valid():
        with transaction.atomic():
            title = form.cleaned_data["title"]
            study = _left_empty(request.user, title) or create_study(request.user, title, "linear")
            upload = study.uploads.create(by=request.user, name=form.name, content=form.content)
        messages.info(request, _("“%s” is now among your studies. It stays empty until you save.") % title)
        return redirect(reverse("rounds:upload", args=[study.pk, 1], query={"upload": upload.pk}))
    text = _(
        "Marks from 1 to 10, with the factors down the side and the experts along the top, or the other way "
        "round. This makes a linear-model study of them."
    )
    return form_page(
        request,
        title=_("Start from a table of marks"),
        text=[text],
        form=form,
        button=_("Preview"),
        back=reverse("studies"),
    )


def _left_empty(user: User, title: str) -> Study | None:
    """The study that an earlier try with another file made."""
    return Study.objects.filter(
        title=title,
        uploads__by=user,
        memberships__user=user,
        memberships__role="analyst",
        archived_at=None,
        factors=None,
        experts=None,
        rounds__number=1,
        rounds__kind="marks",
    ).first()
