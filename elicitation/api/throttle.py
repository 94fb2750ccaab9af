"""Counting each person's requests in the database, where every web process sees the same count."""

import time
from typing import Any

from django.db import connection, transaction
from rest_framework.throttling import UserRateThrottle

COUNT = """
    INSERT INTO elicitation_apiuse AS used (user_id, since, requests) VALUES (%(user)s, %(now)s, 1)
    ON CONFLICT (user_id) DO UPDATE SET
        requests = CASE WHEN used.since > %(over)s THEN used.requests + 1 ELSE 1 END,
        since = CASE WHEN used.since > %(over)s THEN used.since ELSE %(now)s END
"""
READ = "SELECT since, requests FROM elicitation_apiuse WHERE user_id = %(user)s"


class InstallationThrottle(UserRateThrottle):
    """A minute starts with the first request after the last one ended."""

    def allow_request(self, request: Any, view: Any) -> bool:
        count, seconds = self.parse_rate(self.rate)
        if not (count and seconds and request.user.is_authenticated):
            return True
        values = {"user": request.user.pk, "now": (now := time.time()), "over": now - seconds}
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(COUNT, values)
            cursor.execute(READ, values)
            since, requests = cursor.fetchone()
        self.left: float = since + seconds - now
        return bool(requests <= count)

    def wait(self) -> float:
        return self.left
