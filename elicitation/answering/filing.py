"""Storing responses that were collected elsewhere. The round may be closed."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from elicitation.answering.carrying import carry_over
from elicitation.answering.responses import Skip, now_ms
from elicitation.models import Response, Round, User
from elicitation.models.bulk import insert_answers, insert_values
from elicitation.studies.history import record_each

SET_VALUE = (
    "value = EXCLUDED.value, skipped = EXCLUDED.skipped, value_stamp = EXCLUDED.value_stamp, shortcut = ''"
)
# The expert may have answered since the table was read.
IF_UNANSWERED = f"{SET_VALUE} WHERE elicitation_answer.value IS NULL AND NOT elicitation_answer.skipped"
# Nobody has read it with a view to showing it in a follow-up, so it is withheld.
SET_COMMENT = (
    "comment = EXCLUDED.comment, comment_stamp = EXCLUDED.comment_stamp, is_withheld = EXCLUDED.is_withheld"
)


class Filed(NamedTuple):
    """What is None stays as it is stored."""

    value: Any
    comment: str | None


class Filing(NamedTuple):
    """One expert's changes by question, and the questions that are to count as "I can't judge this"."""

    changes: Mapping[str, Filed]
    blanks: Sequence[str]


@transaction.atomic
def file_responses(round_: Round, filings: Mapping[int, Filing], by: User) -> None:
    """By the experts' numbers. Each counts as submitted."""
    experts = round_.study.experts.filter(number__in=filings)
    Response.objects.bulk_create((Response(round=round_, expert=e) for e in experts), ignore_conflicts=True)
    responses = round_.responses.filter(expert__in=experts)
    list(responses.select_for_update().values_list("pk"))
    ids, stamp = dict(responses.values_list("expert__number", "pk")), now_ms()

    def values(own: Filing) -> dict[str, object]:
        given = own.changes.items()
        return {
            key: None if value is Skip.SKIP else value for key, (value, _said) in given if value is not None
        }

    insert_values(((ids[n], values(own)) for n, own in filings.items()), stamp, SET_VALUE)
    carry_over(round_, ids)
    insert_values(((ids[n], dict.fromkeys(own.blanks)) for n, own in filings.items()), stamp, IF_UNANSWERED)
    comments = (
        (ids[n], key, None, False, 0, filed.comment, stamp, True, "")
        for n, own in filings.items()
        for key, filed in own.changes.items()
        if filed.comment
    )
    insert_answers(comments, SET_COMMENT)
    responses.filter(submitted_at=None).update(submitted_at=timezone.now())
    responses.update(revision=F("revision") + 1, changed_at=timezone.now(), entered_by=by)
    record_each(round_.study, by, "entered", [{"expert": n, "round": round_.number} for n in filings])
