"""Uploading marks to a round, or starting a study from them, which exists only once its preview is saved."""

from collections.abc import Mapping

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.methods.linear.marks import Marks
from elicitation.methods.linear.reader import with_corner
from elicitation.models import Upload, User
from elicitation.rules.labels import tidy
from elicitation.rules.limits import NAME_LENGTH
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.access import require_creator
from elicitation.tables.table import Table
from elicitation.uploads.answers import AnswersImporter, Responses
from elicitation.uploads.base import Saver, Understood
from elicitation.uploads.newcomers import list_factors
from elicitation.uploads.page import UploadForm, pasted_before, preview_page
from elicitation.web.forms import NameField
from elicitation.web.pages import SignedInRequest, form_page, posted


class MarksImporter(AnswersImporter):
    def laid_out(self, table: Table, choices: Mapping[str, str]) -> Table:
        asked = self.study.factors.all() if self.round.is_draft else Marks.of(self.round).factors
        return with_corner(table, [factor.name for factor in asked], choices.get("experts-in"))

    def admit(self, responses: Responses, notices: list[str]) -> None:
        if self.round.is_draft:
            list_factors(
                self.study, [given.labels[0] for own in responses.values() for given in own], notices
            )


class FirstMarksForm(UploadForm):
    title = NameField(label=_("Title of the study"))

    field_order = ["title"]


class FirstMarks(Saver):
    subject = _("marks")
    explanation = _(
        "Marks from 1 to 10, with the factors down the side and the experts along the top, or the other way "
        "round. This makes a linear-model study of them."
    )

    def __init__(self, title: str) -> None:
        self.title, self.back = title, reverse("studies")
        self.kept = {"title": title}

    def save(self, table: Table, choices: Mapping[str, str], by: User) -> Understood:
        round_ = create_study(by, self.title, "linear").rounds.get()
        self.onward = Marks.onward_url(round_)
        return MarksImporter(round_).save(table, choices, by)


def start(request: SignedInRequest) -> HttpResponse:
    require_creator(request)
    saver = FirstMarks(tidy(request.GET.get("title", ""))[:NAME_LENGTH])
    if saver.title and "upload" in request.GET:
        return preview_page(request, saver, None)
    form = FirstMarksForm(
        posted(request), request.FILES or None, initial={**saver.kept, **pasted_before(request, None)}
    )
    if form.is_valid():
        upload = Upload.objects.create(by=request.user, name=form.name, content=form.content)
        query = {"title": form.cleaned_data["title"], "upload": upload.pk}
        return redirect(reverse("studies:from_marks", query=query))
    return form_page(
        request,
        title=_("Start from a table of marks"),
        text=[saver.explanation],
        form=form,
        button=_("Preview"),
        back=saver.back,
    )
