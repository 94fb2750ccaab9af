"""How far each expert has come in a round."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Count

from elicitation.models import Answer, Expert, Invitation, Response, Round
from elicitation.questionnaires.base import questions_of
from elicitation.studies.links import link_of


@dataclass(frozen=True)
class Progress:
    expert: Expert
    response: Response | None
    invitation: Invitation | None
    answered: int
    total: int

    @property
    def state(self) -> str:
        if self.response and self.response.submitted_at:
            return "submitted"
        return "declined" if self.expert.declined_at else "started" if self.response else "waiting"

    @property
    def is_awaited(self) -> bool:
        return not self.expert.declined_at and (self.state != "submitted" or self.answered < self.total)

    @property
    def link(self) -> str:
        return link_of(self.expert)


def progress_of(round_: Round) -> list[Progress]:
    """One entry for each expert whom the round asks anything."""
    responses = {response.expert_id: response for response in round_.responses.all()}
    invitations = {invitation.expert_id: invitation for invitation in round_.invitations.all()}
    given = Answer.objects.filter(Answer.GIVEN, response__round=round_)
    answered = dict(given.values_list("response__expert").annotate(Count("pk")))
    asks = questions_of(round_)
    return [
        Progress(
            expert,
            responses.get(expert.pk),
            invitations.get(expert.pk),
            min(total, answered.get(expert.pk, 0)),
            total,
        )
        for expert in round_.study.experts.all()
        if (total := asks.size_left(expert.number))
    ]


class States(NamedTuple):
    waiting: int
    started: int
    submitted: int
    declined: int


def count_states(progress: list[Progress]) -> States:
    counts = Counter(entry.state for entry in progress)
    return States(*(counts[state] for state in States._fields))
