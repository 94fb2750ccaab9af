from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from elicitation.models import Expert
from elicitation.setup.competence.forms import RubricForm, TypedWeightsForm
from elicitation.studies.access import get_study
from elicitation.studies.rubric import rubric_of, set_question
from elicitation.web.pages import SignedInRequest, form_page, posted


def type_in(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    experts, back = list(study.experts.all()), reverse("competence:compare", args=[study_id])
    if not experts:
        return redirect(back)
    form = TypedWeightsForm(posted(request), experts=experts)
    if form.is_valid():
        with transaction.atomic():
            for expert in experts:
                if (weight := form.cleaned_data[f"weight-{expert.number}"]) != expert.weight:
                    Expert.objects.filter(pk=expert.pk).update(weight=weight)
        return redirect(back)
    text = _("Only the proportions matter. Weight 0 collects an expert's answers without counting them.")
    return form_page(
        request,
        study=study,
        title=_("Typed expert weights"),
        text=[text],
        form=form,
        button=_("Save"),
        back=back,
    )


def rubric(request: SignedInRequest, study_id: int, question: str) -> HttpResponse:
    study = get_study(request, study_id)
    if not (found := next((entry for entry in rubric_of(study) if entry.key == question), None)):
        raise Http404
    form, back = (
        RubricForm(posted(request), question=found),
        reverse("competence:compare", args=[study_id], fragment="profile"),
    )
    if form.is_valid():
        set_question(study, form.question)
        return redirect(back)
    text = _(
        "Each answer earns 1 to 5 points. New points apply to answers already given; new wording, to new "
        "rounds. Empty an answer to remove it."
    )
    return form_page(
        request, study=study, title=_("Rubric"), text=[text], form=form, button=_("Save"), back=back
    )
