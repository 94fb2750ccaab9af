"""Storing responses that were collected elsewhere. The round may be closed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from elicitation.answering.carrying import carry_over
from elicitation.answering.responses import Skip, now_ms
from elicitation.models import Response, Round, User
from elicitation.models.bulk import as_json, insert_answers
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
# No comment, and given by no shortcut.
PLAIN = ("", 0, False, "")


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

    def changes() -> Iterator[tuple[int, str, Filed]]:
        return ((ids[n], key, filed) for n, own in filings.items() for key, filed in own.changes.items())

    insert_answers(
        (
            (response, key, None if (skip := value is Skip.SKIP) else as_json(value), skip, stamp, *PLAIN)
            for response, key, (value, _comment) in changes()
            if value is not None
        ),
        SET_VALUE,
    )
    carry_over(round_, ids)
    blanks = ((ids[n], key, None, True, stamp, *PLAIN) for n, own in filings.items() for key in own.blanks)
    insert_answers(blanks, IF_UNANSWERED)
    comments = (
        (r, key, None, False, 0, said, stamp, True, "") for r, key, (_value, said) in changes() if said
    )
    insert_answers(comments, SET_COMMENT)
    responses.filter(submitted_at=None).update(submitted_at=timezone.now())
    responses.update(revision=F("revision") + 1, changed_at=timezone.now(), entered_by=by)
    record_each(round_.study, by, "entered", [{"expert": n, "round": round_.number} for n in filings])
