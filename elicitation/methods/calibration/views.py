"""The page on which calibration questions are written."""

from django import forms
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from elicitation.methods.calibration.estimates import QUESTION_LENGTH, KnownQuantity, calibration_questions
from elicitation.methods.calibration.reader import read_amount
from elicitation.models.studies import new_key
from elicitation.structures import fields_of
from elicitation.studies.access import get_study
from elicitation.web.forms import NameField
from elicitation.web.pages import SignedInRequest, posted


class CalibrationQuestionForm(forms.Form):
    text = NameField(
        label=_("Question"),
        max_length=QUESTION_LENGTH,
        help_text=_("Ask for a number from the experts' field that they will not know by heart."),
    )
    unit = NameField(label=_("Unit"), required=False, max_length=40)
    true = NameField(
        label=_("True value"),
        help_text=_(
            "Experts never see it. Leave it empty to get the panel's pooled estimate of something unknown."
        ),
        required=False,
    )
    is_log = forms.BooleanField(
        label=_("Estimates may differ tenfold or more, so use a log scale"), required=False
    )

    def clean_true(self) -> float | None:
        try:
            true = read_amount(self.cleaned_data["true"], self.cleaned_data.get("unit", ""))
        except ValueError as cause:
            raise forms.ValidationError(f"{cause}.") from None
        if abs(true or 0) > 1e100:
            raise forms.ValidationError(_("This number is too large."))
        return true

    def clean(self) -> None:
        true = self.cleaned_data.get("true")
        if self.cleaned_data["is_log"] and true is not None and true <= 0:
            self.add_error("true", _("On a log scale it must be above 0."))


def questions(request: SignedInRequest, study_id: int, question: str = "") -> HttpResponse:
    study = get_study(request, study_id)
    known = {entry.key: entry for entry in calibration_questions(study)}
    if question and question not in known:
        raise Http404
    form = CalibrationQuestionForm(posted(request), initial=fields_of(known[question]) if question else None)
    if form.is_valid():
        with transaction.atomic():
            study.lock()
            latest, key = (
                {entry.key: entry for entry in calibration_questions(study)},
                question or new_key(),
            )
            study.set_up(calibration=list((latest | {key: KnownQuantity(key, **form.cleaned_data)}).values()))
        return redirect("competence:questions", study_id)
    context = {"study": study, "form": form, "questions": known.values(), "editing": question}
    return render(request, "methods/calibration/questions.html", context)


@require_POST
def delete_question(request: SignedInRequest, study_id: int, question: str) -> HttpResponse:
    study = get_study(request, study_id)
    study.set_up(calibration=[entry for entry in calibration_questions(study) if entry.key != question])
    return redirect("competence:questions", study_id)
