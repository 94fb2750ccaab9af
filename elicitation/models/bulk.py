"""Writing very many rows. The ORM would hold the database's lock about ten times as long."""

import itertools
import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection

ROWS_PER_QUERY = 100
ANSWER_COLUMNS = (
    "response_id, question, value, skipped, value_stamp, comment, comment_stamp, is_withheld, shortcut"
)


def insert_answers(rows: Iterable[Sequence[Any]], on_conflict: str = "") -> None:
    """Each row has `ANSWER_COLUMNS`, with its value as JSON text."""
    remaining = iter(rows)
    clause = on_conflict and f"ON CONFLICT (response_id, question) DO UPDATE SET {on_conflict}"
    with connection.cursor() as cursor:
        while batch := list(itertools.islice(remaining, ROWS_PER_QUERY)):
            places = ", ".join(["(%s, %s, %s, %s, %s, %s, %s, %s, %s)"] * len(batch))
            statement = f"INSERT INTO elicitation_answer ({ANSWER_COLUMNS}) VALUES {places} {clause}"
            cursor.execute(statement, list(itertools.chain(*batch)))


def as_json(value: object) -> str | None:
    return None if value is None else str(value) if type(value) is int else json.dumps(value)
