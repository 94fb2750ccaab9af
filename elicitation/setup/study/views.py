from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.models import Response, Study
from elicitation.rules.limits import NAME_LENGTH
from elicitation.rules.refusals import Link
from elicitation.setup.panel.experts import add_experts
from elicitation.setup.study import lifecycle
from elicitation.setup.study.forms import (
    CopyForm,
    DeleteForm,
    MemberForm,
    NewStudyForm,
    RightsForm,
    StudyForm,
)
from elicitation.studies import members
from elicitation.studies.access import get_study, require_creator
from elicitation.web.pages import SignedInRequest, form_page, posted, refused_on, reported


def create(request: SignedInRequest) -> HttpResponse:
    require_creator(request)
    form = NewStudyForm(posted(request))
    if form.is_valid():
        data = form.cleaned_data
        method, template = data["start"].split("/")
        with refused_on(form, "experts"), transaction.atomic():
            study = lifecycle.create_study(
                request.user, data["title"], method, template=template, purpose=data["purpose"], on_page=True
            )
            add_experts(study, data["experts"])
            return redirect(study)
    return form_page(request, title=_("New study"), form=form, button=_("Create study"), back=reverse("home"))


def settings(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    # The form gets its own copy, so that a rejected title does not become the page's heading.
    form = StudyForm(posted(request), instance=Study.objects.get(pk=study.pk))
    if form.is_valid():
        form.save(commit=False).save(update_fields=form.Meta.fields)
        messages.success(request, _("Saved."))
        return redirect("studies:settings", study.pk)
    memberships = study.memberships.select_related("user").order_by("role", "user__name")
    return render(request, "studies/settings.html", {"study": study, "form": form, "members": memberships})


def add_member(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    form = MemberForm(posted(request), study=study)
    if request.user.is_administrator:
        people = Link(_("People"), reverse("accounts:people"))
        form.fields["user"].help_text = people.after(_("If someone is missing, give them an account."))
    if form.is_valid():
        with refused_on(form):
            members.set_member(study, **form.cleaned_data)
            messages.success(request, _("%s has access to this study.") % form.cleaned_data["user"].name)
            is_self = form.cleaned_data["user"] == request.user
            return redirect(study) if is_self else redirect("studies:settings", study.pk)
    return form_page(
        request,
        study=study,
        title=_("Add a member"),
        form=form,
        button=_("Add member"),
        back=reverse("studies:settings", args=[study.pk]),
    )


def edit_member(request: SignedInRequest, study_id: int, user_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    member, back = (
        get_object_or_404(study.memberships, user=user_id),
        reverse("studies:settings", args=[study.pk]),
    )
    form = RightsForm(posted(request), study=study, member=member)
    if form.is_valid():
        with refused_on(form):
            members.set_member(study, member.user, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect(study) if member.user == request.user else redirect(back)
    title = _("What %s may see") % member.user.name
    return form_page(request, study=study, title=title, form=form, button=_("Save"), back=back)


@require_POST
def remove_member(request: SignedInRequest, study_id: int, user_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    membership = get_object_or_404(study.memberships, user=user_id)
    with reported(request, _("%s no longer has access.") % membership.user.name):
        members.remove_member(membership)
        if user_id == request.user.pk:
            return redirect("home")
    return redirect("studies:settings", study.pk)


def copy(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    require_creator(request)
    title = (_("Copy of %s") % study.title)[:NAME_LENGTH]
    form = CopyForm(posted(request), initial={"title": title, "with_panel": True})
    if form.is_valid():
        messages.success(request, _("This is your copy."))
        return redirect(lifecycle.copy_study(study, request.user, **form.cleaned_data))
    return form_page(
        request,
        study=study,
        title=_("Copy this study"),
        text=[_("The copy gets the set-up. Subjects, answers, results and members stay with the original.")],
        form=form,
        button=_("Copy study"),
        back=reverse("studies:settings", args=[study.pk]),
    )


@require_POST
def archive(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    lifecycle.archive_study(study, request.user)
    return redirect("studies:settings", study.pk)


@require_POST
def restore(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    lifecycle.restore_study(study, request.user)
    messages.success(request, _("The study is restored. Its rounds stay closed until you reopen them."))
    return redirect(study)


def delete(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id, even_archived=True)
    form = DeleteForm(posted(request))
    if form.is_valid():
        study.delete()
        messages.success(request, _("“%s” is deleted.") % study.title)
        return redirect("home")
    responses = Response.objects.filter(round__study=study).count()
    return form_page(
        request,
        study=study,
        title=_("Delete this study?"),
        text=[
            _(
                "Its set-up, the experts' responses (%(responses)d), its subjects (%(subjects)d) with their "
                "assessments, and all results go for good."
            )
            % {"responses": responses, "subjects": study.subjects.count()},
            _("To keep them but put the study away, archive it instead."),
        ],
        form=form,
        button=_("Delete study"),
        danger=True,
        back=reverse("studies:settings", args=[study.pk]),
    )
