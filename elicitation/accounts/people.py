"""Starting and ending people's access."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from elicitation.accounts.links import FIRST_ADMINISTRATOR
from elicitation.models import Membership, Milestone, Study, User
from elicitation.rules.refusals import Refusal


@transaction.atomic
def create_first_administrator(name: str, email: str, password: str) -> User:
    if not Milestone.objects.get_or_create(name=FIRST_ADMINISTRATOR)[1]:
        raise Refusal(_("The first administrator exists already. Sign in instead."))
    user = User(name=name, email=email, role=User.Role.ADMINISTRATOR)
    user.set_password(password)
    user.save()
    return user


def studies_led_alone(user: User) -> QuerySet[Study]:
    analysts = Membership.objects.filter(role=Membership.Role.ANALYST)
    shared = analysts.filter(user__is_active=True).exclude(user=user)
    return Study.objects.filter(pk__in=analysts.filter(user=user).values("study")).exclude(
        pk__in=shared.values("study")
    )


@transaction.atomic
def deactivate(user: User, *, by: User, successor: User | None) -> None:
    """End someone's access, passing the studies that only they could run to `successor`."""
    if user == by:
        raise Refusal(_("You cannot deactivate yourself. Ask another administrator."))
    for study in studies_led_alone(user):
        if successor is None:
            raise Refusal(_("Choose who takes over their studies."))
        study.memberships.update_or_create(
            user=successor, defaults={"role": Membership.Role.ANALYST, "teams": []}
        )
        study.log.create(by=by, action="handed over", details={"member": successor.name})
    user.is_active = False
    user.save(update_fields=["is_active"])
