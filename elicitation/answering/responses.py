"""Saving and submitting an expert's answers, safely under concurrent and late requests."""

import time
from collections.abc import Mapping
from datetime import datetime
from enum import Enum
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.answering.carrying import carry_over
from elicitation.answering.standing import Standing
from elicitation.models import Answer, Expert, Response, Round, User
from elicitation.models.lookup import look_up
from elicitation.rules.refusals import Link, Refusal
from elicitation.studies.history import record

# A stamp further ahead than this comes from a clock that jumped, and would block later changes.
CLOCK_TOLERANCE_MS = 2_000
# The ORM would take longer to write these than the database to answer.
REVISE = "UPDATE elicitation_response SET revision = revision + 1, changed_at = %s WHERE id = %s"
BEGIN_RESPONSE = """
    INSERT INTO elicitation_response (round_id, expert_id, revision, changed_at) VALUES (%s, %s, 0, %s)
    ON CONFLICT DO NOTHING
"""
# The opening time tells the questions apart from a later opening's.
STILL_OPEN = """
    SELECT 1 FROM elicitation_round
    WHERE id = %s AND state = 'open' AND opened_at = %s AND (deadline IS NULL OR deadline > %s)
"""


class Skip(Enum):
    """The answer "I can't judge this"."""

    SKIP = "skip"


class RoundClosed(Refusal):
    def __init__(self) -> None:
        super().__init__(
            _("This round has closed, so your last change was not saved. Your earlier answers are kept.")
        )


class Saved(NamedTuple):
    """The answers to the questions that were sent, as they are now stored, and whether any changed."""

    answers: dict[str, Answer]
    is_news: bool


def now_ms() -> int:
    return time.time_ns() // 1_000_000


def save_answers(
    round_: Round,
    expert: Expert,
    values: Mapping[str, Any],
    comments: Mapping[str, str] | None = None,
    *,
    stamp: int | None = None,
    by: User | None = None,
    shortcut: str = "",
) -> Saved:
    """Store values and comments by question, except where a change made after `stamp` is stored.

    `by` is an analyst who enters them from paper. A value of None takes an answer back.
    """
    comments = comments or {}
    if not values and not comments:
        return Saved({}, False)
    if not round_.is_open:
        raise RoundClosed
    with transaction.atomic():
        response = _locked_response(round_, expert)
        keys = {*values, *comments}
        stored = {a.question: a for a in look_up(Answer, response_id=[response.pk], question=keys)}
        changed = {}
        # A comment that arrives after the analyst chose which to show has not been read by them.
        is_unread = bool(comments) and Round.objects.filter(follows=round_).exists()
        for key in keys:
            answer = stored.get(key) or Answer(response=response, question=key)
            if key in values and (at := _winning_stamp(stamp, answer.value_stamp)):
                answer.skipped = values[key] is Skip.SKIP
                answer.value, answer.value_stamp = None if answer.skipped else values[key], at
                answer.shortcut, changed[key] = shortcut, answer
            if key in comments and (at := _winning_stamp(stamp, answer.comment_stamp)):
                answer.comment, answer.comment_stamp = comments[key], at
                answer.is_withheld |= is_unread
                changed[key] = answer
        Answer.objects.bulk_create(answer for key, answer in changed.items() if key not in stored)
        for key in changed.keys() & stored.keys():
            changed[key].save()
        if changed:
            _rows(REVISE, timezone.now(), response.pk)
            _note_paper(response, by)
    return Saved(stored | changed, bool(changed))


@transaction.atomic
def submit(round_: Round, expert: Expert, *, by: User | None = None, base: str = "") -> None:
    """Let the response count. Submitting again changes nothing. The round's pages lie under `base`."""
    response = _locked_response(round_, expert)
    carry_over(round_, {expert.number: response.pk})
    standing = Standing(round_, expert.number, base, response)
    if standing.left or not standing.total:
        raise Refusal(_("Answer every question, or choose “I can't judge this”, before you submit."))
    for section in standing.sections * (by is None):
        for objection in standing.asks.objections(expert.number, section.page.key, standing.answers).values():
            raise Refusal(f"{section.page.title}: {objection}", Link(section.page.title, section.url))
    if not response.submitted_at:
        response.submitted_at = timezone.now()
        response.revision += 1
        response.save(update_fields=["submitted_at", "revision", "changed_at"])
        _note_paper(response, by)


def _note_paper(response: Response, by: User | None) -> None:
    """Mark the response, and log it when it is begun, submitted, or changed after that."""
    if by and (response.entered_by_id != by.pk or response.submitted_at):
        response.entered_by = by
        response.save(update_fields=["entered_by"])
        record(
            response.round.study, by, "entered", expert=response.expert.number, round=response.round.number
        )


def _locked_response(round_: Round, expert: Expert) -> Response:
    if not (found := look_up(Response, lock=True, round_id=[round_.pk], expert_id=[expert.pk])):
        # Closing cannot lock a response that is not there yet, so first saves share a lock on the round.
        if connection.features.has_select_for_update:
            _rows("SELECT 1 FROM elicitation_round WHERE id = %s FOR SHARE", round_.pk)
        _rows(BEGIN_RESPONSE, round_.pk, expert.pk, timezone.now())
        found = look_up(Response, lock=True, round_id=[round_.pk], expert_id=[expert.pk])
    # Read after the lock is held.
    if not _rows(STILL_OPEN, round_.pk, round_.opened_at, timezone.now()):
        raise RoundClosed
    return found[0]


def _rows(sql: str, *values: Any) -> list[Any]:
    adapted = [connection.ops.adapt_datetimefield_value(v) if isinstance(v, datetime) else v for v in values]
    with connection.cursor() as cursor:
        cursor.execute(sql, adapted)
        return list(cursor.fetchall()) if cursor.description else []


def _winning_stamp(stamp: int | None, stored: int) -> int | None:
    """The stamp to store, or None if the stored change is newer. An unstamped change happens now."""
    if stamp is None or stamp > now_ms() + CLOCK_TOLERANCE_MS:
        return max(now_ms(), stored + 1)
    return stamp if stamp > stored else None
