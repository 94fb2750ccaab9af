"""Saving one ticked choice in two trips to the database. Nearly every save is one.

It only ever succeeds or steps aside. Whatever is unusual or refused, such as a late save or a closed round,
is left to the page's view, which says why.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, wraps
from typing import Any

from django.db import IntegrityError, connection, transaction
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from elicitation.answering.responses import CLOCK_TOLERANCE_MS, Skip, now_ms
from elicitation.answering.sheet import Entry, Sheet
from elicitation.answering.visits import is_autosave
from elicitation.models import Round
from elicitation.models.bulk import ANSWER_COLUMNS, as_json
from elicitation.questionnaires.base import PRACTICE, Questionnaire, questions_of
from elicitation.studies.links import TOKEN, is_signed

SEAT = """
    SELECT e.link_key, e.number, r.id, r.definition_key,
        (SELECT id FROM elicitation_response WHERE round_id = r.id AND expert_id = e.id)
    FROM elicitation_expert e JOIN elicitation_round r ON r.study_id = e.study_id
    WHERE e.id = %s AND e.declined_at IS NULL AND r.number = %s AND r.state = 'open'
        AND (SELECT consent_text IN ('', e.consented_to) FROM elicitation_study WHERE id = e.study_id)
"""
STILL_OPEN = """
    FROM elicitation_round WHERE id = %(round)s AND state = 'open' AND definition_key = %(version)s
        AND (deadline IS NULL OR deadline > %(now)s)
"""
# Closing a round waits for these locks, and the round is read only once they are held. It cannot lock a
# response that is not there yet, so first saves share a lock on the round.
SHARE = "SELECT 1 FROM elicitation_round WHERE id = %(round)s FOR SHARE"
LOCK = "SELECT 1 FROM elicitation_response WHERE id = %(response)s FOR NO KEY UPDATE"
BEGIN = f"""
    INSERT INTO elicitation_response (round_id, expert_id, revision, changed_at)
    SELECT id, %(expert)s, 0, %(now)s {STILL_OPEN} ON CONFLICT DO NOTHING
"""
BEGUN = "(SELECT id FROM elicitation_response WHERE round_id = %(round)s AND expert_id = %(expert)s)"
STORE = f"""
    INSERT INTO elicitation_answer ({ANSWER_COLUMNS})
    SELECT %(response)s, %(question)s, %(value)s, %(skipped)s, %(stamp)s, '', 0, false, '' {STILL_OPEN}
    ON CONFLICT (response_id, question) DO UPDATE
    SET value = EXCLUDED.value, skipped = EXCLUDED.skipped, value_stamp = EXCLUDED.value_stamp, shortcut = ''
    WHERE elicitation_answer.value_stamp < EXCLUDED.value_stamp
"""
REVISE = (
    "UPDATE elicitation_response SET revision = revision + 1, changed_at = %(now)s WHERE id = %(response)s"
)
# PostgreSQL runs what is sent together as one transaction.
AT_ONCE = f"{LOCK}; WITH stored AS ({STORE} RETURNING 1) {REVISE} AND EXISTS (SELECT 1 FROM stored)"
FIRST_AT_ONCE = f"{SHARE}; {BEGIN}; {AT_ONCE.replace('%(response)s', BEGUN)}"


def save_tick(request: HttpRequest, token: str, number: int, page: str) -> JsonResponse | None:
    sent = dict(request.POST.lists())
    stamp, now = sent.pop("stamp", [str(now_ms())])[-1], now_ms()
    if not ((match := TOKEN.fullmatch(token)) and len(sent) == 1 and number < 2**31):
        return None
    ((name, codes),) = sent.items()
    if len(codes) != 1 or not (
        stamp.isdecimal() and len(stamp) < 15 and 0 < int(stamp) <= now + CLOCK_TOLERANCE_MS
    ):
        return None
    with connection.cursor() as cursor:
        cursor.execute(SEAT, [int(match[1]), number])
        link_key, expert, round_id, version, response = cursor.fetchone() or [None] * 5
    if not (round_id and is_signed(token, int(match[1]), link_key)):
        return None
    try:
        entry = _entries(round_id, version, expert, page)[name]
        if is_skip := codes[0] == Skip.SKIP.value:
            value = None
        elif entry.question.choices:
            value = entry.asks.read(entry.question, codes)
        else:
            return None
    except (Http404, LookupError, ValueError, Round.DoesNotExist):
        return None
    values = {
        "response": response,
        "expert": int(match[1]),
        "round": round_id,
        "version": version,
        "question": entry.question.key,
        "value": as_json(value),
        "skipped": is_skip,
        "stamp": int(stamp),
        "now": connection.ops.adapt_datetimefield_value(timezone.now()),
    }
    try:
        if not _store(values):
            return None
    except IntegrityError:  # They were removed this very moment.
        return None
    return JsonResponse(
        {"stored": {name: codes if is_skip else entry.asks.codes(entry.question, value)}, "changed": True}
    )


@lru_cache(maxsize=2_000)
def _entries(round_id: int, version: str, expert: int, page: str) -> Mapping[str, Entry]:
    """By their fields' names. They are shared, and must not be changed."""
    if page == PRACTICE:
        return {}
    round_, asks = _questions(round_id, version)
    return {entry.name: entry for entry in Sheet(round_, expert, page, asks).entries}


@lru_cache(maxsize=32)
def _questions(round_id: int, version: str) -> tuple[Round, Questionnaire]:
    round_ = Round.objects.get(pk=round_id, definition_key=version, state=Round.State.OPEN)
    return round_, questions_of(round_)


def _store(values: Mapping[str, Any]) -> bool:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(AT_ONCE if values["response"] else FIRST_AT_ONCE, values)
            while cursor.nextset():
                pass
            return bool(cursor.rowcount)
        with transaction.atomic():
            if not values["response"]:
                cursor.execute(BEGIN, values)
                cursor.execute(f"SELECT {BEGUN}", values)
                values = {**values, "response": cursor.fetchone()[0]}
            cursor.execute(STORE, values)
            if is_stored := bool(cursor.rowcount):
                cursor.execute(REVISE, values)
        return is_stored


def or_tick(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def wrapper(request: HttpRequest, token: str, number: int, page: str) -> HttpResponse:
        saved = save_tick(request, token, number, page) if is_autosave(request) else None
        return saved or view(request, token, number=number, page=page)

    return wrapper
