from django.http import HttpResponse
from django.shortcuts import redirect, render

from assessments.methods.base import method_of
from assessments.overview.steps import with_optional_rounds
from assessments.runs.publishing import headlines
from elicitation.models import Membership, Round
from elicitation.studies.access import get_membership, memberships_of
from elicitation.web.pages import SignedInRequest


def home(request: SignedInRequest) -> HttpResponse:
    memberships = memberships_of(request.user).order_by("-study__created_at")
    studies = memberships.values("study")
    published = headlines(studies)
    collecting = set(
        Round.objects.filter(study__in=studies, state=Round.State.OPEN).values_list("study", flat=True)
    )
    cards = [
        {
            "study": membership.study,
            "is_analyst": membership.is_analyst,
            "publication": published.get(membership.study_id),
            "is_collecting": membership.is_analyst and membership.study_id in collecting,
            "is_archived": membership.study.archived_at is not None,
        }
        for membership in memberships
    ]
    context = {
        "cards": [card for card in cards if not card["is_archived"]],
        "archived": [card for card in cards if card["is_archived"]],
    }
    return render(request, "overview/home.html", context)


def study(request: SignedInRequest, study_id: int) -> HttpResponse:
    membership = get_membership(request, study_id)
    study = membership.study
    if not membership.is_analyst:
        if publication := headlines([study]).get(study.pk):
            return redirect(publication.run)
        return render(request, "overview/unpublished.html", {"study": study, "hide_tabs": True})
    steps = with_optional_rounds(study, method_of(study).checklist(study))
    context = {
        "study": study,
        "steps": steps,
        "next_step": None if study.archived_at else next((step for step in steps if not step.is_done), None),
        "has_manager": study.memberships.filter(role=Membership.Role.MANAGER).exists(),
    }
    return render(request, "overview/study.html", context)
