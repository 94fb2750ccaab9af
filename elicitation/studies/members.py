"""Who may see a study. It always keeps an analyst who can sign in."""

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Membership, Study, User
from elicitation.rules.refusals import Refusal


@transaction.atomic
def set_member(study: Study, user: User, role: str) -> None:
    study.lock()
    study.memberships.update_or_create(user=user, defaults={"role": role})
    # What was prepared for them under another role may show too much.
    study.jobs.filter(by=user).delete()
    _require_an_analyst(study)


@transaction.atomic
def remove_member(membership: Membership) -> None:
    membership.study.lock()
    membership.study.jobs.filter(by=membership.user).delete()
    membership.delete()
    _require_an_analyst(membership.study)


def _require_an_analyst(study: Study) -> None:
    if not study.memberships.filter(role=Membership.Role.ANALYST, user__is_active=True).exists():
        raise Refusal(_("A study needs an analyst. Add another one first."))
