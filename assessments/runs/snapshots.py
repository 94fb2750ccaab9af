"""Reading what experts have submitted."""

import hashlib
from typing import Any

from django.db.models import QuerySet

from elicitation.models import Answer, Response, Round


def submitted(round_: Round) -> QuerySet[Response]:
    return round_.responses.filter(submitted_at__isnull=False)


def submitted_answers(round_: Round) -> dict[str, Any]:
    """The experts' numbers, with their values and comments by question.

    One query reads them all, so a response that changes meanwhile is never seen half changed.
    """
    values: dict[str, dict[str, Any]] = {}
    comments: dict[str, dict[str, str]] = {}
    answers = Answer.objects.filter(response__in=submitted(round_))
    for number, question, value, comment in answers.values_list(
        "response__expert__number", "question", "value", "comment"
    ):
        values.setdefault(str(number), {})[question] = value
        if comment:
            comments.setdefault(str(number), {})[question] = comment
    return {"experts": sorted(values, key=int), "values": values, "comments": comments}


def sources_digest(round_: Round) -> str:
    revisions = submitted(round_).order_by("expert__number").values_list("expert__number", "revision")
    return hashlib.sha256(repr(list(revisions)).encode()).hexdigest()
