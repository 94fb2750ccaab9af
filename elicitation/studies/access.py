"""The one gate to a study. Everything in a study is fetched through the study that it returns."""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from elicitation.models import Membership, Study, User
from elicitation.studies.changes import watch
from elicitation.studies.methods import method_of
from elicitation.web.pages import SignedInRequest


def memberships_of(user: User) -> QuerySet[Membership]:
    return user.memberships.select_related("study")


def get_membership(request: SignedInRequest, study_id: int) -> Membership:
    """404 for an outsider, who should not learn that the study exists, and for another method's page."""
    membership = get_object_or_404(memberships_of(request.user), study=study_id)
    # The API's routes lie in the same namespaces as their pages, under "api".
    if (
        request.resolver_match
        and request.resolver_match.namespaces[-1] not in method_of(membership.study).namespaces
    ):
        raise Http404
    return membership


def get_study(request: SignedInRequest, study_id: int, *, even_archived: bool = False) -> Study:
    """The study for one of its analysts. 403 for its managers, and for changes to an archived one."""
    membership = get_membership(request, study_id)
    if not membership.is_analyst:
        raise PermissionDenied(_("As a manager of this study you can read what is published, and no more."))
    if request.method not in ("GET", "HEAD", "OPTIONS"):
        if membership.study.archived_at and not even_archived:
            raise PermissionDenied(_("This study is archived. Restore it in its settings to change it."))
        watch(request, membership.study, request.user)
    return membership.study


def require_creator(request: SignedInRequest) -> None:
    if not request.user.creates_studies:
        raise PermissionDenied(_("Your account cannot create studies. An administrator can change that."))
