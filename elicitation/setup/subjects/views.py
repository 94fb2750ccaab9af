from collections import Counter

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from elicitation.models import Assignment, Subject
from elicitation.rules.labels import tidy
from elicitation.setup.subjects import editing
from elicitation.setup.subjects.forms import AddSubjectsForm, AssignTeamsForm, RatersForm, SubjectForm
from elicitation.studies.access import get_study
from elicitation.studies.methods import method_of
from elicitation.studies.scopes import scopes_in
from elicitation.studies.tree import outline
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on


def _get_subject(request: SignedInRequest, study_id: int, number: int) -> Subject:
    return get_object_or_404(get_study(request, study_id).subjects, number=number)


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = AddSubjectsForm(posted(request))
    if form.is_valid():
        with refused_on(form, "subjects"):
            added = len(editing.add_subjects(study, form.new))
            message = ngettext("Added %d subject.", "Added %d subjects.", added) % added
            if known := len(form.new) - added:
                message += " " + ngettext("%d was listed already.", "%d were listed already.", known) % known
            messages.success(request, message)
            return redirect("subjects:list", study_id)
    search = tidy(request.GET.get("q", ""))
    found = study.subjects.filter(Q(name__icontains=search) | Q(team__icontains=search))
    context = {
        "study": study,
        "form": form,
        "search": search,
        "page": paged(request, found.annotate(raters=Count("assignments")).order_by("number")),
        "is_rated": "assignments" in method_of(study).namespaces,
    }
    return render(request, "subjects/list.html", context)


def detail(request: SignedInRequest, study_id: int, subject: int) -> HttpResponse:
    rated = _get_subject(request, study_id, subject)
    study = rated.study
    form = SubjectForm(posted(request), initial={"name": rated.name, "team": rated.team})
    if form.is_valid():
        with refused_on(form, "name"):
            editing.edit_subject(rated, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect("subjects:list", study_id)
    context = {
        "study": study,
        "subject": rated,
        "form": form,
        "is_rated": "assignments" in method_of(study).namespaces,
        "raters": study.experts.filter(assignments__subject=rated),
        "rounds": study.rounds.filter(kind="grades").opened().defer("definition"),
        "tallied": set(rated.tallies.values_list("round", flat=True)),
    }
    return render(request, "subjects/subject.html", context)


def remove(request: SignedInRequest, study_id: int, subject: int) -> HttpResponse:
    rated = _get_subject(request, study_id, subject)
    if request.method == "POST":
        messages.success(request, _("%s is removed.") % rated.name)
        editing.remove_subject(rated)
        return redirect("subjects:list", study_id)
    return form_page(
        request,
        study=rated.study,
        title=_("Remove %s?") % rated.name,
        text=[
            _(
                "Their history is deleted, and new analyses leave them out. Existing results keep the "
                "figures, under the name “Subject %d (removed)”."
            )
            % subject
        ],
        button=_("Remove subject"),
        danger=True,
        back=reverse("subjects:detail", args=[study_id, subject]),
    )


def assignments(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = AssignTeamsForm(posted(request), study=study)
    if form.is_valid():
        change = editing.unassign if request.POST.get("action") == "unassign" else editing.assign
        with refused_on(form):
            change(
                study,
                form.cleaned_data["experts"],
                list(study.subjects.filter(team__in=form.cleaned_data["teams"])),
            )
            messages.success(request, _("Saved."))
            return redirect("assignments:list", study_id)
    page = paged(request, study.experts.all())
    loads: dict[int, list[tuple[str, int]]] = {expert.pk: [] for expert in page}
    counts = Assignment.objects.filter(expert__in=loads).values_list("expert", "subject__team")
    for expert, team, count in counts.annotate(Count("pk")).order_by("subject__team"):
        loads[expert].append((team, count))
    scopes = scopes_in(study, tree := outline(study))
    asked = Counter(scopes.get(node.key, "") for node in tree if not node.is_group)

    def questions(teams: list[tuple[str, int]]) -> int:
        subjects = sum(count for _team, count in teams)
        return asked[""] * subjects + asked["team"] * len(teams) + asked["site"] * bool(teams)

    context = {
        "study": study,
        "form": form,
        "page": page,
        "loads": [(e, loads[e.pk], questions(loads[e.pk])) for e in page],
        "has_subjects": study.subjects.exists(),
        "unassigned": study.subjects.filter(assignments=None).count(),
    }
    return render(request, "subjects/assignments.html", context)


def raters(request: SignedInRequest, study_id: int, subject: int) -> HttpResponse:
    rated = _get_subject(request, study_id, subject)
    current = list(rated.assignments.values_list("expert__number", flat=True))
    form = RatersForm(posted(request), study=rated.study, initial={"experts": current})
    back = reverse("subjects:detail", args=[study_id, subject])
    if form.is_valid():
        with refused_on(form):
            editing.set_raters(rated, form.cleaned_data["experts"])
            return redirect(back)
    title = _("Who rates %s?") % rated.name
    return form_page(request, study=rated.study, title=title, form=form, button=_("Save"), back=back)
