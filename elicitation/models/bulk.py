"""Writing very many rows. The ORM would hold the database's lock about ten times as long."""

import itertools
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgspec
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


def insert_values(
    responses: Iterable[tuple[int, Mapping[str, object]]], stamp: int, on_conflict: str
) -> None:
    """Each response's values by question, with None for "I can't judge this".

    The database unpacks them from one JSON text each, several times as fast as Python could bind them.
    """
    is_sqlite = connection.vendor == "sqlite"
    value, pairs = ("value", "json_each(%s)") if is_sqlite else ("value::jsonb", "json_each_text(%s::json)")
    statement = f"""
        INSERT INTO elicitation_answer ({ANSWER_COLUMNS})
        SELECT %s, key, {value}, value IS NULL, %s, '', 0, false, '' FROM {pairs} WHERE true
        ON CONFLICT (response_id, question) DO UPDATE SET {on_conflict}
    """
    rows = [
        (response, stamp, msgspec.json.encode({key: as_json(own[key]) for key in sorted(own)}).decode())
        for response, own in responses
        if own
    ]
    with connection.cursor() as cursor:
        cursor.executemany(statement, rows)


def as_json(value: object) -> str | None:
    return None if value is None else str(value) if type(value) is int else json.dumps(value)
