"""Follow-up rounds: what each expert is shown of the round before."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Answer, Round, User
from elicitation.questionnaires.base import Question, questions_of
from elicitation.questionnaires.submissions import submitted_in
from elicitation.studies.history import record

# With fewer other answers than this, a distribution or a comment could be traced to its author.
FEWEST_OTHERS = 3


@dataclass(frozen=True)
class Hindsight:
    """`bins` has each label, how many others are in it, and whether the expert's own answer is."""

    own: str
    bins: list[tuple[str, int, bool]]
    comments: list[str]

    @property
    def most(self) -> int:
        return max(count for _label, count, _is_own in self.bins)


def own_answers(round_: Round, expert: int, keys: Collection[str]) -> dict[str, Any]:
    """What an expert gave in the round before, with None for "I can't judge this"."""
    given = Answer.objects.filter(Answer.GIVEN, response__round=round_.follows_id, question__in=keys)
    return dict(given.filter(response__expert__number=expert).values_list("question", "value"))


def hindsight(round_: Round, expert: int, questions: Sequence[Question]) -> list[Hindsight]:
    assert round_.follows_id
    asks, keys = questions_of(round_), [question.key for question in questions]
    own = own_answers(round_, expert, keys)
    others: dict[str, list[Answer]] = {key: [] for key in keys}
    counted = submitted_in(round_.follows_id).filter(question__in=keys, response__expert__is_excluded=False)
    for answer in counted.exclude(response__expert__number=expert):
        others[answer.question].append(answer)
    found = []
    for question in questions:
        mine = own.get(question.key)
        said = (
            ""
            if question.key not in own
            else _("I can't judge this")
            if mine is None
            else asks.describe(question, mine)
        )
        values = [answer.value for answer in others[question.key] if answer.value is not None]
        if len(values) < FEWEST_OTHERS:
            found.append(Hindsight(said, [], []))
            continue
        places = [place for value in values for place in asks.bins_of(question, value)]
        my_places = [] if mine is None else asks.bins_of(question, mine)
        used = [*places, *my_places]
        bins = [
            (label, places.count(at), at in my_places)
            for at, label in enumerate(asks.bins(question))
            # On a scale, the empty classes between two answers show how far apart they are.
            if at in used or (at < len(question.choices) and min(used) < at < max(used))
        ]
        # Sorted, because the order of the panel would tell who wrote what.
        found.append(
            Hindsight(
                said, bins, sorted(a.comment for a in others[question.key] if a.comment and not a.is_withheld)
            )
        )
    return found


@transaction.atomic
def withhold(round_: Round, by: User, shown: Collection[int]) -> None:
    """Withhold all others, so one that arrived after the analyst's page was drawn is not shown unread."""
    comments = submitted_in(round_).exclude(comment="")
    changed = comments.filter(pk__in=shown, is_withheld=True).update(is_withheld=False)
    changed += comments.filter(is_withheld=False).exclude(pk__in=shown).update(is_withheld=True)
    if changed:
        record(
            round_.study, by, "withheld", round=round_.number, count=comments.filter(is_withheld=True).count()
        )
