"""Rows by their keys, for the path that saves an answer. Elsewhere, use querysets.

Building and compiling a queryset costs more than the database takes to answer one of these.
"""

from collections.abc import Collection
from typing import TypeVar

from django.db import connection, models

M = TypeVar("M", bound=models.Model)


def look_up(model: type[M], *, lock: bool = False, **columns: Collection[int | str]) -> list[M]:
    """The rows that hold, in each named column, one of its values."""
    tests = " AND ".join(f"{name} IN ({', '.join(['%s'] * len(values))})" for name, values in columns.items())
    locking = " FOR UPDATE" if lock and connection.features.has_select_for_update else ""
    sql = f"SELECT * FROM {model._meta.db_table} WHERE {tests}{locking}"
    return list(model._default_manager.raw(sql, [value for values in columns.values() for value in values]))
