"""Buttons that answer several questions at once. Each answer records which did so, and that can be undone."""

from typing import Any

from elicitation.answering.responses import Skip, save_answers
from elicitation.answering.sheet import Sheet
from elicitation.answering.visits import Visit
from elicitation.rounds.follow_ups import own_answers

ACTIONS = ("skip", "keep", "fill", "undo")


def take_shortcut(sheet: Sheet, visit: Visit, action: str, name: str) -> None:
    """`name` is the questionnaire's own for a shortcut, or for "keep" a question's key."""
    sheet.load(visit.expert)
    values: dict[str, Any]
    stem = name.partition(".")[0]
    if action == "undo":
        values = {entry.question.key: None for entry in sheet.entries if name and entry.shortcut == name}
    elif action == "fill" and name.endswith(".last"):
        given, last = sheet.given(stem or "-"), sheet.last_answers()
        keys = [own.key for own in sheet.questions() if own.about == stem and own.key not in given]
        values = {key: last[key] for key in keys if key in last}
    elif action == "fill":
        values = sheet.questionnaire.shortcut(name, sheet.questions(), sheet.given(stem or "-"))
    else:
        entries = sheet.entries if name else sheet.unanswered()
        keys = [entry.question.key for entry in entries if name in ("", entry.question.key)]
        kept = own_answers(sheet.round, sheet.expert, keys) if action == "keep" else dict.fromkeys(keys)
        values = {key: Skip.SKIP if value is None else value for key, value in kept.items()}
    recorded = {"fill": name, "undo": ""}.get(action, action)
    save_answers(sheet.round, visit.expert, values, by=visit.analyst, shortcut=recorded)
    for entry in sheet.entries:
        entry.error = "" if entry.question.key in values else entry.error
