from collections.abc import Mapping

from elicitation.models import Round
from elicitation.models.bulk import as_json, insert_answers
from elicitation.questionnaires.base import questions_of
from elicitation.questionnaires.submissions import submitted_in

"""Carrying answers to settled questions over into the follow-up that does not ask them again."""


def carry_over(round_: Round, responses: Mapping[int, int]) -> None:
    """`responses` has their ids by the experts' numbers. One who is new gave none, and so gives blanks."""
    asks = questions_of(round_)
    if not asks.settled or not round_.follows_id:
        return
    settled, earlier = (
        set(asks.settled),
        submitted_in(round_.follows_id).filter(response__expert__number__in=responses),
    )
    values = {
        (n, key): value
        for n, key, value in earlier.values_list("response__expert__number", "question", "value")
    }
    insert_answers(
        (
            (
                response,
                key,
                as_json(value := values.get((expert, key))),
                value is None,
                0,
                "",
                0,
                False,
                "settled",
            )
            for expert, response in responses.items()
            for page in asks.pages(expert)
            for key in settled.intersection(asks.keys(expert, page.key))
        ),
        "shortcut = elicitation_answer.shortcut",
    )
