"""Reading what experts have submitted."""

import hashlib
import json
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from elicitation.models import Answer, Response, Round
from elicitation.refusals import Refusal


def submitted(round_: Round) -> QuerySet[Response]:
    return round_.responses.filter(submitted_at__isnull=False)


def submitted_answers(round_: Round, *, allow_none: bool = False) -> dict[str, Any]:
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
    if not values and not allow_none:
        raise Refusal(_("Nobody has submitted answers in this round yet."))
    return {"experts": sorted(values, key=int), "values": values, "comments": comments}


def revisions(round_: Round | None) -> list[tuple[int, int]]:
    if round_ is None:
        return []
    return list(submitted(round_).order_by("expert__number").values_list("expert__number", "revision"))


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]
