"""Whom a factor describes: each subject, unless it or a group above it belongs to the team or the site."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.studies.tree import Node

SCOPES = {
    "": _("Each person"),
    "team": _("The team: asked once for each team"),
    "site": _("The site: asked once"),
}


def own_scopes(study: Study) -> dict[str, str]:
    return dict(study.setup.get("scopes", {}))


def scopes_in(study: Study, tree: Iterable[Node]) -> dict[str, str]:
    own, found = own_scopes(study), dict[str, str]()
    for node in tree:
        if scope := own.get(node.key) or found.get(node.parent):
            found[node.key] = scope
    return found


@transaction.atomic
def set_scope(study: Study, key: str, scope: str) -> None:
    study.lock()
    if own_scopes(study).get(key, "") != scope:
        study.set_up(scopes={key: own for key, own in (own_scopes(study) | {key: scope}).items() if own})
