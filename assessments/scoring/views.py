"""The analyst's pages for applying a published model."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.models import Assessment
from assessments.scoring import records
from assessments.scoring.bands import bands_of
from assessments.scoring.base import Scorer
from assessments.scoring.forms import BandsForm, RescoreForm
from assessments.scoring.importer import MeasurementsImporter
from elicitation.models import Study
from elicitation.rules.labels import tidy
from elicitation.rules.refusals import Refusal
from elicitation.studies.access import get_study
from elicitation.uploads.page import upload_page
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on

View = Callable[..., HttpResponse]


def with_scorer(view: View) -> View:
    """Without a model to apply, the list of assessments says what to do first."""

    @wraps(view)
    def wrapper(request: SignedInRequest, study_id: int, **kwargs: Any) -> HttpResponse:
        try:
            scorer = records.scorer_of(get_study(request, study_id))
        except Refusal:
            return redirect("scoring:list", study_id)
        return view(request, scorer, **kwargs)

    return wrapper


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, search = get_study(request, study_id), tidy(request.GET.get("q", ""))
    found = Assessment.objects.entered_in(study).filter(
        Q(subject__name__icontains=search) | Q(subject__team__icontains=search)
    )
    context = {
        "study": study,
        "search": search,
        "has_grades": found.exclude(grade="").exists(),
        "page": paged(request, found.for_listing().order_by("-date", "subject__number")),
    }
    try:
        scorer = records.scorer_of(study)
        context |= {"scorer": scorer, "outdated": records.outdated(scorer).count()}
    except Refusal as refusal:
        context["obstacle"] = refusal
    return render(request, "scoring/list.html", context)


@with_scorer
def enter(request: SignedInRequest, scorer: Scorer, assessment: int | None = None) -> HttpResponse:
    study = scorer.study
    old = None if assessment is None else _current_version(study, assessment)
    initial: dict[str, Any] = {"subject": request.GET.get("subject"), "date": timezone.now().date()}
    if old:
        initial = {**old.values, "subject": old.subject.number, "date": old.date}
    form = scorer.form(posted(request), scorer=scorer, initial=initial)
    form.fields["subject"].disabled = form.fields["date"].disabled = bool(old)
    if form.is_valid():
        entry = records.Entry(form.cleaned_data["subject"], form.cleaned_data["date"], form.values())
        with refused_on(form):
            return redirect(records.enter(study, request.user, entry, correcting=bool(old)))
    if not study.subjects.exists():
        messages.info(request, _("First add the people to assess."))
        return redirect("subjects:list", study.pk)
    text = [_("It will be scored with the weights of analysis %d.") % scorer.run.number]
    if old and old.basis != scorer.basis:
        text.append(
            _(
                "The model or set-up has changed since it was scored. Check that each value is in the unit "
                "shown."
            )
        )
    return form_page(
        request,
        study=study,
        title=_("Correct the assessment") if old else _("New assessment"),
        text=text,
        form=form,
        button=_("Save and score"),
        back=old.get_absolute_url() if old else reverse("scoring:list", args=[study.pk]),
    )


@with_scorer
def upload(request: SignedInRequest, scorer: Scorer) -> HttpResponse:
    return upload_page(request, MeasurementsImporter(scorer))


@with_scorer
def rescore(request: SignedInRequest, scorer: Scorer) -> HttpResponse:
    study, form = scorer.study, RescoreForm(posted(request))
    back = reverse("scoring:list", args=[study.pk])
    if form.is_valid():
        with refused_on(form):
            count = records.rescore(study, request.user, form.cleaned_data["since"])
            messages.success(
                request, ngettext("Rescored %d assessment.", "Rescored %d assessments.", count) % count
            )
            return redirect(back)
    text = [
        _(
            "Assessments that were scored with an earlier model or set-up: %(count)d. They will be scored "
            "again from their stored values with analysis %(run)d, and managers will see the new scores at "
            "once. The old ones stay on record."
        )
        % {"count": records.outdated(scorer).count(), "run": scorer.run.number},
        _(
            "Values are not converted if a unit has changed. An assessment with no value for any of the "
            "present factors is left as it is."
        ),
    ]
    return form_page(
        request, study=study, title=_("Rescore"), text=text, form=form, button=_("Rescore"), back=back
    )


def delete(request: SignedInRequest, study_id: int, assessment: int) -> HttpResponse:
    study = get_study(request, study_id)
    found = _current_version(study, assessment)
    if request.method == "POST":
        records.delete(found, request.user)
        messages.success(request, _("The assessment is deleted."))
        return redirect("scoring:list", study_id)
    return form_page(
        request,
        study=study,
        title=_("Delete this assessment of %s?") % found.subject.name,
        text=[_("Its values and its earlier scores go too.")],
        button=_("Delete assessment"),
        danger=True,
        back=found.get_absolute_url(),
    )


def bands(request: SignedInRequest, study_id: int) -> HttpResponse:
    study, back = get_study(request, study_id), reverse("scoring:list", args=[study_id])
    form = BandsForm(posted(request), bands=bands_of(study))
    if form.is_valid():
        study.set_up(bands=form.bands)
        messages.success(request, _("Saved. New assessments use these bands."))
        return redirect(back)
    text = _(
        "Optional: names for ranges of the score, which is at most 1, such as Good from 0.75. List them from "
        "best to worst; the "
        "last has no start. "
        "The method gives no limits, so these are your own."
    )
    return form_page(
        request, study=study, title=_("Bands"), text=[text], form=form, button=_("Save"), back=back
    )


def _current_version(study: Study, pk: int) -> Assessment:
    """Going back after a correction leads to the version that it replaced."""
    named = get_object_or_404(Assessment.objects.filter(subject__study=study), pk=pk)
    return get_object_or_404(Assessment.objects.entered_in(study), subject=named.subject_id, date=named.date)
