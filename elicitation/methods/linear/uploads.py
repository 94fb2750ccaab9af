"""Uploading marks to a round, or starting a study from them, which exists only once its preview is saved."""

from collections.abc import Sequence
from typing import Self

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.methods.linear.marks import HIGHEST_MARK, MarkRange, Marks
from elicitation.methods.linear.reader import Scale, given_marks, remedy_for
from elicitation.models import Round, Study, Upload, User
from elicitation.models.studies import new_key
from elicitation.rules import limits
from elicitation.rules.labels import fold, tidy
from elicitation.rules.limits import NAME_LENGTH
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.study.lifecycle import create_study
from elicitation.structures import Item, dump, load
from elicitation.studies.access import require_creator
from elicitation.studies.tree import NewFactor
from elicitation.tables.cells import OffScale
from elicitation.tables.layouts import Given
from elicitation.tables.problems import TableError
from elicitation.tables.table import Table
from elicitation.uploads.answers import Admission, AnswersImporter, Responses
from elicitation.uploads.base import Plan, Saver
from elicitation.uploads.forms import UploadForm
from elicitation.uploads.newcomers import Panel, announce
from elicitation.uploads.page import pasted_before, preview_page
from elicitation.web.forms import NameField
from elicitation.web.pages import SignedInRequest, form_page, posted


class MarksImporter(AnswersImporter):
    """A draft takes its factors and its scale from the table."""

    def __init__(self, round_: Round) -> None:
        super().__init__(round_)
        own = load(round_.settings if round_.is_draft else round_.definition, MarkRange)
        self.scale = Scale(own.lowest, own.highest)
        self.settings = {"experts-in": "", "direction": "", **(dump(own) if round_.is_draft else {})}

    def givens(self, table: Table, panel: Panel) -> list[Given]:
        choices, scale = table.choices, self.scale
        if self.round.is_draft:
            scale = Scale(
                *(
                    own if new is None else new
                    for own, new in zip(scale, (choices.lowest, choices.highest), strict=True)
                )
            )
        if not 0 <= scale.lowest < scale.highest <= HIGHEST_MARK:
            raise TableError(gettext("The scale must rise, and lie within 0 to %d.") % HIGHEST_MARK)
        givens, found = given_marks(
            table, scale, {fold(item.name) for item in self._factors()}, panel.by_name
        )
        if self.round.is_draft:
            self.scale = found
        elif found != scale:
            raise TableError(
                gettext(
                    "This round asked for marks from %(lowest)g to %(highest)g. Upload ranks to a new round."
                )
                % scale._asdict()
            )
        return givens

    def admit(self, table: Table, responses: Responses) -> Admission:
        if not self.round.is_draft:
            return Admission(Marks.of(self.round), lambda: None)
        listed = self._factors()
        named = {fold(given.labels[0]): given.labels[0] for own in responses.values() for given in own}
        known = {fold(item.name) for item in listed}
        new = [Item(new_key(), name) for key, name in named.items() if key not in known]
        announce(
            table, gettext("New factors: %s."), [item.name for item in new], [item.name for item in listed]
        )
        if not 2 <= len(listed) + len(new) <= limits.FACTORS:
            raise TableError(gettext("A study needs from 2 to %d factors.") % limits.FACTORS)
        scale = MarkRange(*map(int, self.scale))

        def save() -> None:
            add_factors(self.study, [NewFactor(item.name, key=item.key) for item in new])
            self.round.settings = dump(scale)
            self.round.save(update_fields=["settings"])

        return Admission(Marks([*listed, *new], scale.lowest, scale.highest), save)

    def remedy(self, cause: ValueError, given: Given, table: Table) -> str:
        return remedy_for(cause, given, table, self.scale) * (
            self.round.is_draft or not isinstance(cause, OffScale)
        )

    def _factors(self) -> Sequence[Item]:
        if not self.round.is_draft:
            return Marks.of(self.round).factors
        return [Item(f.key, f.name) for f in self.study.factors.all()] if self.study.pk else []


class FirstMarksForm(UploadForm):
    title = NameField(label=_("Title of the study"))

    field_order = ["title"]


class FirstMarks(Saver):
    subject = _("marks")
    explanation = _(
        "Marks with the factors down the side and the experts along the top, or the other way round, or a "
        "survey tool's export. This makes a linear-model study of them."
    )

    def __init__(self, title: str) -> None:
        self.title, self.back = title, reverse("studies")
        self.kept, self.key = {"title": title}, title
        self.marks = MarksImporter(Round(study=Study(), kind="marks", settings=Marks.default_settings()))
        self.settings = self.marks.settings

    @classmethod
    def again(cls, study: None, key: str) -> Self:
        return cls(key)

    def plan(self, table: Table) -> Plan:
        plan = self.marks.plan(table)

        def save(by: User) -> None:
            self.marks.study = create_study(by, self.title, "linear")
            self.marks.round = self.marks.study.rounds.get()
            self.onward = Marks.onward_url(self.marks.round)
            plan.save(by)

        return Plan(plan.summary, plan.rows, save)


def start(request: SignedInRequest) -> HttpResponse:
    require_creator(request)
    saver = FirstMarks(tidy(request.GET.get("title", ""))[:NAME_LENGTH])
    if saver.title and "upload" in request.GET:
        return preview_page(request, saver, None)
    form = FirstMarksForm(
        posted(request), request.FILES or None, initial={**saver.kept, **pasted_before(request, None)}
    )
    if form.is_valid():
        upload = Upload.keep(None, request.user, form.name, form.content)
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
