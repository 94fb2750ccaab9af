"""What the pages of phases and of PSFs share."""

from collections.abc import Sequence
from typing import Literal, TypeVar

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from elicitation.methods.mission.plan import (
    PlannedPhase,
    PlannedPsf,
    editing,
    plan_of,
)
from elicitation.studies.access import get_study
from elicitation.web.pages import SignedInRequest, form_page

Entry = TypeVar("Entry", PlannedPhase, PlannedPsf)


def find(entries: Sequence[Entry], key: str) -> tuple[int, Entry]:
    for place, entry in enumerate(entries):
        if entry.key == key:
            return place, entry
    raise Http404


def delete_entry(
    request: SignedInRequest, study_id: int, part: Literal["phases", "psfs"], key: str, consequence: str
) -> HttpResponse:
    study = get_study(request, study_id)
    back = reverse(f"{part}:list", args=[study_id])
    name = find(getattr(plan_of(study), part), key)[1].name
    if request.method == "POST":
        with editing(study) as plan:
            entries = getattr(plan, part)
            del entries[find(entries, key)[0]]
            for in_phase in plan.phases:
                in_phase.priors.pop(key, None)
        messages.success(request, _("“%s” is deleted.") % name)
        return redirect(back)
    text = [_("New analyses leave it out. Existing results keep it."), consequence]
    return form_page(
        request,
        study=study,
        title=_("Delete “%s”?") % name,
        text=text,
        button=_("Delete"),
        danger=True,
        back=back,
    )
