"""Recording that a run was reviewed or approved."""

from collections.abc import Iterator

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.models import Review, Run
from assessments.presenting.word import Signature
from assessments.reports.details import text_digest
from elicitation.models import User
from elicitation.rules.refusals import Refusal
from elicitation.studies.access import get_study
from elicitation.studies.history import record
from elicitation.web.forms import TextField
from elicitation.web.pages import SignedInRequest, form_page, posted


class ReviewForm(forms.Form):
    role = forms.ChoiceField(
        label=_("What do you put your name to?"),
        choices=[(Review.Role.REVIEWED, _("I have reviewed it")), (Review.Role.APPROVED, _("I approve it"))],
        widget=forms.RadioSelect,
    )
    note = TextField(label=_("What you checked, and what you found"))


@transaction.atomic
def add_review(run: Run, by: User, role: str, note: str) -> Review:
    if run.state != Run.State.DONE:
        raise Refusal(_("Only a finished analysis can be reviewed."))
    record(run.study, by, role, run=run.number)
    return run.reviews.create(role=role, by=by, note=note, covers=text_digest(run.study))


def signatures(run: Run) -> Iterator[Signature]:
    """Each reviewer's latest word. A role that nobody has taken is left blank, for a pen."""
    yield Signature(_("Prepared by"), run.created_by.name, run.created_at.date())
    latest = {(own.role, own.by_id): own for own in run.reviews.select_related("by")}.values()
    for role, label in Review.Role.choices:
        if not (given := [own for own in latest if own.role == role]):
            yield Signature(label)
        for own in given:
            remarks = [
                _("Recorded in Concord."),
                *[_("They also prepared it.")] * (own.by_id == run.created_by_id),
                *[_("The report's text has changed since.")] * (own.covers != text_digest(run.study)),
            ]
            yield Signature(label, own.by.name, own.at.date(), " ".join(map(str, remarks)))


def review(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    run = get_object_or_404(get_study(request, study_id).runs.done().light(), number=number)
    form, back = ReviewForm(posted(request)), reverse("runs:downloads", args=[study_id, number])
    if form.is_valid():
        add_review(run, request.user, **form.cleaned_data)
        messages.success(request, _("Recorded."))
        return redirect(back)
    return form_page(
        request,
        study=run.study,
        title=_("Review analysis %d") % number,
        text=[
            run.finding.sentence,
            _("Your name and today's date go on the report's cover. This cannot be undone."),
        ],
        form=form,
        button=_("Record it"),
        back=back,
    )
