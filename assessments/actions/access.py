"""Who may see an action and who may change it. docs/privacy.md states the rules."""

from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q, QuerySet
from django.utils.translation import gettext as _

from assessments.models import Action
from assessments.presenting.visibility import FEW_PEOPLE, MANAGER, Viewer
from assessments.scoring.people import shown_in
from elicitation.models import Membership, Study
from elicitation.studies.access import get_membership
from elicitation.studies.sensitive import sensitivity_of
from elicitation.web.pages import SignedInRequest


def visible_actions(study: Study, viewer: Viewer) -> QuerySet[Action]:
    """An action's words may be about anyone, so an observer sees none."""
    rows = study.actions.select_related("owner", "subject")
    if viewer.in_full:
        return rows
    if not viewer.sees_people:
        return rows.none()
    shown = shown_in(study, viewer)
    theirs = Q(team__in=["", *viewer.teams]) if viewer.teams else Q()
    rows = rows.filter((Q(subject=None) & theirs) | Q(subject__in=shown.values("subject")))
    # That a few people should work on a sensitive factor tells how they stand on it.
    sizes = dict(
        shown_in(study, MANAGER)
        .order_by()
        .values_list("subject__team")
        .annotate(Count("subject", distinct=True))
    )
    large = [team for team, size in {**sizes, "": sum(sizes.values())}.items() if size >= FEW_PEOPLE]
    return rows.filter(~Q(about__in=sensitivity_of(study).marked) | Q(subject=None, team__in=large))


def may_see_action(membership: Membership | None, action: Action) -> bool:
    if not membership:
        return False
    return visible_actions(membership.study, Viewer.of(membership)).filter(pk=action.pk).exists()


def may_change(membership: Membership, action: Action) -> bool:
    """Of one that they see. A manager of some teams changes a whole study's only if it is their own."""
    is_theirs = (
        action.team or action.subject_id or membership.user_id in (action.owner_id, action.created_by_id)
    )
    return bool(Viewer.of(membership).sees_everyone or is_theirs)


def get_actor(request: SignedInRequest, study_id: int) -> Membership:
    """Actions are the one thing in a study that its managers can write."""
    membership = get_membership(request, study_id)
    if not Viewer.of(membership).sees_people:
        raise PermissionDenied(_("You see teams, and not people. Actions can be about people."))
    if request.method not in ("GET", "HEAD", "OPTIONS") and membership.study.archived_at:
        raise PermissionDenied(_("This study is archived, so its actions can be read but not changed."))
    return membership
