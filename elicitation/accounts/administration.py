"""The administrator's pages."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.accounts import events, people
from elicitation.accounts.forms import PersonForm, SuccessorForm
from elicitation.models import User
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on


def _people(request: SignedInRequest) -> QuerySet[User]:
    if not request.user.is_administrator:
        raise PermissionDenied(_("Only administrators manage people."))
    return User.objects.filter(is_imported=False)


def index(request: SignedInRequest) -> HttpResponse:
    everyone = _people(request)
    form = PersonForm(posted(request))
    if form.is_valid():
        form.instance.set_unusable_password()
        person = form.save()
        events.request_link(person.email)
        return redirect("accounts:password_link", person.pk)
    page = paged(request, events.logged(), 10)
    log = [(event.at, events.summary(event)) for event in page]
    return render(
        request, "accounts/people.html", {"people": everyone, "form": form, "page": page, "log": log}
    )


def edit(request: SignedInRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(_people(request), pk=user_id)
    title, address = _("Edit %s") % person.name, person.email
    form = PersonForm(posted(request), instance=person)
    # Keeps the last administrator from locking everyone out of this page.
    form.fields["role"].disabled = person == request.user
    if form.is_valid():
        form.save()
        if person.email.lower() != address.lower():
            events.after_readdressing(person, request.user, address)
        messages.success(request, _("Saved."))
        return redirect("accounts:people")
    return form_page(request, title=title, form=form, button=_("Save"), back=reverse("accounts:people"))


def password_link(request: SignedInRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(_people(request), pk=user_id, is_active=True)
    context = {"person": person, "link": events.take_link(person, request.user)}
    return render(request, "accounts/password_link.html", context)


def deactivate(request: SignedInRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(_people(request), pk=user_id)
    text = [_("They are signed out at once and cannot sign in. Their work stays, and you can undo this.")]
    form = Form(posted(request))
    if alone := people.studies_led_alone(person).count():
        text.append(_("Studies in which they are the only analyst: %d.") % alone)
        form = SuccessorForm(posted(request), leaving=person)
    if form.is_valid():
        with refused_on(form):
            people.deactivate(person, by=request.user, successor=form.cleaned_data.get("successor"))
            messages.success(request, _("%s is deactivated.") % person.name)
            return redirect("accounts:people")
    return form_page(
        request,
        title=_("Deactivate %s?") % person.name,
        text=text,
        form=form,
        button=_("Deactivate"),
        danger=True,
        back=reverse("accounts:people"),
    )


@require_POST
def reactivate(request: SignedInRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(_people(request), pk=user_id)
    person.is_active = True
    person.save(update_fields=["is_active"])
    messages.success(request, _("%s can sign in again.") % person.name)
    return redirect("accounts:people")
