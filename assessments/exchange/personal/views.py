import json

from django.contrib import messages
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.exchange.personal import erasure
from assessments.exchange.personal.export import held_about
from elicitation.models import Expert, Subject, User
from elicitation.studies.access import get_study
from elicitation.studies.history import record
from elicitation.web.downloads import download
from elicitation.web.pages import SignedInRequest


def get_person(
    request: SignedInRequest, study_id: int, expert: int | None = None, subject: int | None = None
) -> Expert | Subject:
    """A request about personal data must be met in an archived study too."""
    study = get_study(request, study_id, even_archived=True)
    return (
        get_object_or_404(study.subjects, number=subject)
        if expert is None
        else get_object_or_404(study.experts, number=expert)
    )


def export(request: SignedInRequest, study_id: int, **who: int) -> HttpResponse:
    person = get_person(request, study_id, **who)
    content = json.dumps(held_about(person), cls=DjangoJSONEncoder, indent=2, ensure_ascii=False)
    kind = "expert" if isinstance(person, Expert) else "subject"
    record(person.study, request.user, f"downloaded {kind}", **who)
    return download(f"{person.name} personal data", "json", content.encode())


@transaction.atomic
def erase_for(person: Expert | Subject, by: User, mentions: list[str] | None) -> None:
    kind = "expert" if isinstance(person, Expert) else "subject"
    erasure.erase(person, chosen=None if mentions is None else set(mentions))
    record(person.study, by, f"erased {kind}", **{kind: person.number})


def erase(request: SignedInRequest, study_id: int, **who: int) -> HttpResponse:
    person = get_person(request, study_id, **who)
    is_expert = isinstance(person, Expert)
    back = reverse("panel:expert" if is_expert else "subjects:detail", args=[study_id, person.number])
    if request.method == "POST":
        erase_for(person, request.user, request.POST.getlist("mention") if "seen" in request.POST else None)
        messages.success(request, _("Erased. No figure has changed."))
        return redirect(back)
    context = {
        "study": person.study,
        "person": person,
        "is_expert": is_expert,
        "mentions": sorted(erasure.mentions_of(person), key=lambda found: not found[0].is_likely),
        "back": back,
    }
    return render(request, "personal/erase.html", context)
