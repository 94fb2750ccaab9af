"""Reading what experts have submitted."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.runs.weights import weights_from
from elicitation.models import Response, Round
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rules.refusals import Refusal
from elicitation.web.navigation import EXPERT_WEIGHTS


def submitted(round_: Round) -> QuerySet[Response]:
    return round_.responses.filter(submitted_at__isnull=False)


def submitted_answers(
    round_: Round, options: Mapping[str, Any], *, allow_none: bool = False
) -> dict[str, Any]:
    """The numbers of the experts who count, with their weights, and their values and comments by question.

    One query reads them all, so a response that changes meanwhile is never seen half changed. The weights,
    `voices`, have a mean of 1.
    """
    values: dict[str, dict[str, Any]] = {}
    comments: dict[str, dict[str, str]] = {}
    answers = submitted_in(round_)
    for number, question, value, comment in answers.values_list(
        "response__expert__number", "question", "value", "comment"
    ):
        values.setdefault(str(number), {})[question] = value
        if comment:
            comments.setdefault(str(number), {})[question] = comment
    weights, answered = weights_from(round_.study, options["expert_weights"]), sorted(values, key=int)
    voices = {expert: weight for expert in answered if (weight := weights.get(expert))}
    if not voices and not allow_none:
        if values:
            problem = _("Everyone who has submitted is excluded, or has no weight from this source.")
            raise Refusal(problem, EXPERT_WEIGHTS.link(round_.study))
        raise Refusal(_("Nobody has submitted answers in this round yet."), round_.link)
    on_paper = submitted(round_).exclude(entered_by=None).values_list("expert__number", flat=True)
    voters = Counter(key for expert in voices for key, value in values[expert].items() if value is not None)
    mean = sum(voices.values()) / (len(voices) or 1)
    return {
        "experts": list(voices),
        "voices": [weight / mean if len(set(voices.values())) > 1 else 1.0 for weight in voices.values()],
        "fewest_voters": min(voters.values(), default=0),
        "uncounted": [expert for expert in answered if expert not in voices],
        "unsubmitted": sum(_was_asked(round_, int(expert)) for expert in weights if expert not in values),
        "on_paper": [expert for expert in map(str, on_paper) if expert in voices],
        "values": {expert: values[expert] for expert in voices},
        "comments": {expert: said for expert, said in comments.items() if expert in voices},
    }


def _was_asked(round_: Round, expert: int) -> bool:
    was_on_panel = round_.is_open or expert <= round_.last_asked
    return was_on_panel and bool(round_.questionnaire.size(round_.definition, expert))


def revisions(round_: Round | None) -> list[tuple[int, int]]:
    if round_ is None:
        return []
    return list(submitted(round_).order_by("expert__number").values_list("expert__number", "revision"))


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]
