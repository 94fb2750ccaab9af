"""Adding and changing actions, from pages and the API alike."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from assessments.actions import reminders
from assessments.actions.access import may_change, may_see_action
from assessments.actions.targets import Targets
from assessments.models import Action
from elicitation.models import Membership, Subject, User
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record


@transaction.atomic
def add_action(
    membership: Membership, targets: Targets, subject: Subject | None, given: Mapping[str, Any]
) -> Action:
    """`given` is what NewActionForm cleaned."""
    study, by = membership.study, membership.user
    study.lock()
    action = study.actions.create(
        number=study.actions.aggregate(last=Max("number", default=0))["last"] + 1,
        title=given["title"],
        run=targets.run,
        about=given["about"],
        about_name=targets.names.get(given["about"], ""),
        team=given.get("team", ""),
        subject=subject,
        owner_id=given["owner"],
        due=given["due"],
        created_by=by,
    )
    if not may_see_action(membership, action):
        raise Refusal(_("This factor is sensitive, so only an analyst can tie it to one person or a few."))
    _check_owner(action)
    record(study, by, "raised", item=action.number)
    _note(action, by, given["note"])
    reminders.plan(action, tell_now=action.owner_id != by.pk)
    return action


@transaction.atomic
def change_action(membership: Membership, number: int, given: Mapping[str, Any]) -> Action:
    """`given` has what ActionForm cleaned and found changed."""
    study, by = membership.study, membership.user
    study.lock()
    action, changes = study.actions.get(number=number), {k: v for k, v in given.items() if k != "note"}
    if changes and not may_change(membership, action):
        raise PermissionDenied(_("This action is for the whole study, so you can only add notes to it."))
    before = _in_words(action)
    for name, value in changes.items():
        setattr(action, "owner_id" if name == "owner" else name, value)
    action.save()
    if "owner" in changes:
        _check_owner(action)
    for name, (what, now) in _in_words(action).items():
        if name in changes:
            # A title may be about one person, and the history outlives their erasure.
            values = {} if name == "title" else {"before": before[name][1], "after": now}
            record(study, by, "amended", item=number, what=what, **values)
    _note(action, by, given.get("note", ""))
    if changes.keys() - {"title"}:
        reminders.plan(action, tell_now="owner" in changes and action.owner_id != by.pk)
    return action


def _in_words(action: Action) -> dict[str, tuple[str, str]]:
    return {
        "title": (_("the title"), action.title),
        "owner": (_("the owner"), action.owner.name),
        "due": (_("the due date"), action.due.isoformat()),
        "state": (_("the state"), action.get_state_display()),
    }


def _check_owner(action: Action) -> None:
    if not may_see_action(action.study.memberships.filter(user=action.owner_id).first(), action):
        raise Refusal(
            _(
                "%s could not see this action, as it is about another team or a sensitive factor. Choose "
                "another owner."
            )
            % action.owner.name
        )


def _note(action: Action, by: User, text: str) -> None:
    if text:
        action.notes.create(by=by, text=text)
        record(action.study, by, "noted", item=action.number)
