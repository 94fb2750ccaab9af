"""Reading what experts have submitted."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.runs.structures import Answers, Options
from assessments.runs.weights import weights_from
from elicitation.models import Response, Round
from elicitation.questionnaires.base import questions_of
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rules.refusals import Refusal
from elicitation.structures import dump
from elicitation.web.navigation import EXPERT_WEIGHTS


def submitted(round_: Round) -> QuerySet[Response]:
    return round_.responses.filter(submitted_at__isnull=False)


def submitted_answers(round_: Round, options: Options, *, allow_none: bool = False) -> Answers[Any]:
    """One query reads them all, so a response that changes meanwhile is never seen half changed."""
    values: dict[str, dict[str, Any]] = {}
    comments: dict[str, dict[str, str]] = {}
    answers = submitted_in(round_)
    for number, question, value, comment in answers.values_list(
        "response__expert__number", "question", "value", "comment"
    ):
        values.setdefault(str(number), {})[question] = value
        if comment:
            comments.setdefault(str(number), {})[question] = comment
    weights, answered = weights_from(round_.study, options.expert_weights), sorted(values, key=int)
    voices = {expert: weight for expert in answered if (weight := weights.get(expert))}
    if not voices and not allow_none:
        if values:
            problem = _("Everyone who has submitted is excluded, or has no weight from this source.")
            raise Refusal(problem, EXPERT_WEIGHTS.link(round_.study))
        raise Refusal(_("Nobody has submitted answers in this round yet."), round_.link)
    on_paper = submitted(round_).exclude(entered_by=None).values_list("expert__number", flat=True)
    voters = Counter(key for expert in voices for key, value in values[expert].items() if value is not None)
    mean = sum(voices.values()) / (len(voices) or 1)
    return Answers(
        experts=list(voices),
        voices=[weight / mean if len(set(voices.values())) > 1 else 1.0 for weight in voices.values()],
        fewest_voters=min(voters.values(), default=0),
        uncounted=[expert for expert in answered if expert not in voices],
        unsubmitted=_count_asked(round_, [int(expert) for expert in weights if expert not in values]),
        on_paper=[expert for expert in map(str, on_paper) if expert in voices],
        values={expert: values[expert] for expert in voices},
        comments={expert: said for expert, said in comments.items() if expert in voices},
    )


def _count_asked(round_: Round, experts: Iterable[int]) -> int:
    asks = questions_of(round_)
    return sum(bool(asks.size(e)) for e in experts if round_.is_open or e <= round_.last_asked)


def revisions(round_: Round | None) -> list[tuple[int, int]]:
    if round_ is None:
        return []
    return list(submitted(round_).order_by("expert__number").values_list("expert__number", "revision"))


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(dump(content), sort_keys=True).encode()).hexdigest()[:32]
