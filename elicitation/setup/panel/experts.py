"""Changing a study's panel."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Expert, Study, User
from elicitation.models.studies import new_key
from elicitation.rounds.invitations import invite_to_open_rounds
from elicitation.rounds.rosters import update_rosters
from elicitation.rules import limits
from elicitation.rules.labels import fold, tidy
from elicitation.rules.limits import NAME_LENGTH
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record
from elicitation.studies.names import erase_comments


@dataclass(frozen=True)
class NewExpert:
    name: str
    email: str = ""


@transaction.atomic
def add_experts(study: Study, new: Sequence[NewExpert]) -> list[Expert]:
    """Add those who are not on the panel yet: known by address, or by name where none is given."""
    study.lock()
    panel = list(study.experts.all())
    addresses = {fold(expert.email) for expert in panel}
    names = {fold(expert.name): expert for expert in panel}
    added = []
    for person in new:
        namesake = names.get(fold(person.name))
        if fold(person.email) in addresses if person.email else namesake:
            continue
        if namesake:
            raise Refusal(
                _("“%s” is on the panel already. Edit that expert, or give this one a distinct name.")
                % person.name
            )
        study.experts_added += 1
        expert = Expert(study=study, number=study.experts_added, name=person.name, email=person.email)
        addresses.add(fold(expert.email))
        names[fold(expert.name)] = expert
        added.append(expert)
    if len(panel) + len(added) > limits.EXPERTS:
        raise Refusal(_("A panel can have at most %d experts.") % limits.EXPERTS)
    study.save(update_fields=["experts_added"])
    Expert.objects.bulk_create(added)
    update_rosters(study)
    invite_to_open_rounds(study, added)
    return added


@transaction.atomic
def edit_expert(expert: Expert, name: str, email: str) -> bool:
    """A link mailed to the old address may be with a stranger, so it is replaced. Says if it was."""
    expert.study.lock()
    for other in expert.study.experts.exclude(pk=expert.pk):
        if fold(other.name) == fold(name) or (email and fold(other.email) == fold(email)):
            raise Refusal(_("%s already has this name or address. Each expert needs their own.") % other.name)
    return change_expert(expert, name, email)


def change_expert(expert: Expert, name: str, email: str) -> bool:
    """As `edit_expert`, for a caller who holds the study's lock and knows both to be free."""
    readdressed = fold(email) != fold(expert.email)
    # A row holds only the latest mail, so a failed one may follow one that arrived.
    if is_replaced := bool(readdressed and expert.email and expert.link_key and expert.invitations.exists()):
        expert.link_key, expert.has_new_link = new_key(), True
    expert.name, expert.email = name, email
    expert.save(update_fields=["name", "email", "link_key", "has_new_link"])
    if readdressed:
        invite_to_open_rounds(expert.study, [expert])
    return is_replaced


def revoke_link(expert: Expert) -> None:
    expert.link_key = ""
    expert.save(update_fields=["link_key"])


@transaction.atomic
def reissue_link(expert: Expert) -> None:
    """The old link stops working; the answers stay."""
    expert.link_key, expert.has_new_link = new_key(), True
    expert.save(update_fields=["link_key", "has_new_link"])
    invite_to_open_rounds(expert.study, [expert])


def set_excluded(expert: Expert, by: User, excluded: bool, because: str = "") -> None:
    changed = Expert.objects.filter(pk=expert.pk).exclude(is_excluded=excluded)
    if changed.update(is_excluded=excluded, excluded_because=tidy(because)[:NAME_LENGTH] * excluded):
        record(expert.study, by, "excluded" if excluded else "included", expert=expert.number)


@transaction.atomic
def remove_expert(expert: Expert, by: User) -> None:
    """Their comments are erased from runs first, because nobody could ask for that afterwards."""
    erase_comments(expert)
    expert.delete()
    record(expert.study, by, "removed", expert=expert.number)
