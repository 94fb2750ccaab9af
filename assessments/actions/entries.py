"""Actions as one member reads them, on a page, in a file or from the API."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from assessments.actions.effects import Effect, Effects
from assessments.models import Action
from assessments.presenting.visibility import Viewer
from elicitation.models import Membership


class ShownNote(NamedTuple):
    by: str
    at: datetime
    text: str


class Entry(NamedTuple):
    action: Action
    title: str
    notes: list[ShownNote]
    effect: Effect | None

    @property
    def initial(self) -> dict[str, object]:
        """For ActionForm."""
        action = self.action
        return {"title": self.title, "owner": action.owner_id, "due": action.due, "state": action.state}


def entries(membership: Membership, actions: Iterable[Action]) -> list[Entry]:
    """`actions` come from `visible_actions`."""
    effects, redacted = Effects(membership), Viewer.of(membership).redactor(membership.study)
    prefetch_related_objects(rows := list(actions), "notes__by", "created_by")
    return [
        Entry(
            action,
            redacted(action.title),
            [ShownNote(note.by.name, note.at, redacted(note.text)) for note in action.notes.all()],
            effects.of(action),
        )
        for action in rows
    ]


def as_rows(shown: Iterable[Entry]) -> Iterator[list[str | float | None]]:
    yield [
        *(_("Number"), _("Action"), _("About"), _("Team"), _("Person"), _("Owner"), _("Due"), _("State")),
        *(_("Added"), _("Notes"), _("Figure"), _("Before"), _("After"), _("Change")),
    ]
    for action, title, notes, effect in shown:
        team, person = (action.subject.team, action.subject.name) if action.subject else (action.team, "")
        yield [
            *(action.number, title, action.about_name, team, person, action.owner.name),
            *(action.due.isoformat(), action.get_state_display(), action.created_at.date().isoformat()),
            "\n".join(f"{note.at:%Y-%m-%d}, {note.by}: {note.text}" for note in notes),
            *((effect.measure, effect.before, effect.after, effect.said) if effect else [None] * 4),
        ]
