"""Who may see a study. It always keeps an analyst who can sign in."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Membership, Study, User
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal


def teams_of(study: Study) -> list[str]:
    return sorted(set(study.subjects.exclude(team="").values_list("team", flat=True)))


@transaction.atomic
def set_member(study: Study, user: User, role: str, teams: Iterable[str] | None = None) -> Membership:
    """No teams means all. If none are given, a member keeps theirs."""
    study.lock()
    member = study.memberships.filter(user=user).first() or Membership(study=study, user=user)
    member.role, known = role, teams_of(study)
    if teams is not None:
        spelt = {fold(team): team for team in known}
        member.teams = sorted({team if team in known else spelt.get(fold(team), team) for team in teams})
    if member.is_analyst:
        if teams:
            raise Refusal(_("An analyst sees everything, and cannot be limited to some teams."))
        member.teams = []
    member.save()
    # What was prepared for them under other rights may show too much.
    study.jobs.filter(by=user).delete()
    _require_an_analyst(study)
    return member


@transaction.atomic
def remove_member(membership: Membership) -> None:
    membership.study.lock()
    membership.study.jobs.filter(by=membership.user).delete()
    membership.delete()
    _require_an_analyst(membership.study)


def _require_an_analyst(study: Study) -> None:
    if not study.memberships.filter(role=Membership.Role.ANALYST, user__is_active=True).exists():
        raise Refusal(_("A study needs an analyst. Add another one first."))
