from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.actions import records
from assessments.actions.access import get_actor, may_change, visible_actions
from assessments.actions.entries import as_rows, entries
from assessments.actions.forms import ActionForm, NewActionForm
from assessments.actions.targets import Targets
from assessments.models import Action
from assessments.presenting.visibility import Viewer
from assessments.runs.access import frame
from assessments.runs.publishing import current_publications
from assessments.scoring.people import get_subject
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record
from elicitation.web.downloads import TABLE_FORMATS, table_download
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on

ACTIONS_PER_PAGE = 20
USUAL_TIME = timedelta(days=30)


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    membership = get_actor(request, study_id)
    study = membership.study
    actions = visible_actions(study, Viewer.of(membership))
    if (extension := request.GET.get("download", "")) in TABLE_FORMATS:
        record(study, request.user, "downloaded", what=_("the actions"))
        return table_download(
            f"{study.title} actions", extension, list(as_rows(entries(membership, actions)))
        )
    ordered = actions.alias(is_over=~Q(state__in=Action.LIVE)).order_by("is_over", "due", "number")
    context = {
        **frame(membership),
        "page": (page := paged(request, ordered, ACTIONS_PER_PAGE)),
        "entries": entries(membership, page),
        "is_published": current_publications().filter(study=study).exists(),
    }
    return render(request, "actions/list.html", context)


def add(request: SignedInRequest, study_id: int) -> HttpResponse:
    """The address may say which finding it is about: `run`, `about`, and `team` or `subject`."""
    membership, asked = get_actor(request, study_id), request.GET
    back, run, person = (
        reverse("actions:list", args=[study_id]),
        asked.get("run", ""),
        asked.get("subject", ""),
    )
    try:
        targets = Targets.of(membership, int(run) if run.isdecimal() else None)
    except Refusal as refusal:
        messages.error(request, refusal.shown)
        return redirect(back)
    subject = get_subject(membership, int(person)) if person.isdecimal() else None
    initial = {
        "about": targets.key_of(asked.get("about", "")),
        "team": asked.get("team"),
        "owner": request.user.pk,
        "due": timezone.localdate() + USUAL_TIME,
    }
    form = NewActionForm(
        posted(request), membership=membership, targets=targets, is_personal=bool(subject), initial=initial
    )
    if form.is_valid():
        with refused_on(form):
            action = records.add_action(membership, targets, subject, form.cleaned_data)
            messages.success(request, _("The action is added."))
            return redirect(action)
    title = _("New action for %s") % subject.name if subject else _("New action")
    return form_page(
        request, title=title, form=form, button=_("Add the action"), back=back, **frame(membership)
    )


def detail(request: SignedInRequest, study_id: int, action: int) -> HttpResponse:
    membership = get_actor(request, study_id)
    found = get_object_or_404(visible_actions(membership.study, Viewer.of(membership)), number=action)
    (entry,) = entries(membership, [found])
    form = ActionForm(posted(request), membership=membership, initial=entry.initial)
    if not may_change(membership, found):
        form.fields = {"note": form.fields["note"]}
    if form.is_valid():
        with refused_on(form):
            records.change_action(
                membership, action, {name: form.cleaned_data[name] for name in form.changed_data}
            )
            messages.success(request, _("Saved."))
            return redirect(found)
    context = {
        **frame(membership),
        "action": found,
        "entry": entry,
        "form": form,
        "can_mail": settings.MAIL_IS_SET_UP,
    }
    return render(request, "actions/detail.html", context)


urlpatterns = [
    path("", index, name="list"),
    path("new/", add, name="add"),
    path("<int:action>/", detail, name="detail"),
]
