"""The part of a round's definition that does not freeze: who is asked what. Call with the study locked."""

from collections.abc import Mapping

from msgspec.structs import replace

from elicitation.models import Round, Study
from elicitation.questionnaires.base import Roster, questions_of
from elicitation.rounds.invitations import invite
from elicitation.structures import dump


def set_roster(round_: Round, roster: Roster) -> None:
    round_.definition = {**round_.definition, "roster": dump(roster)}
    round_.save(update_fields=["definition"])


def update_roster(round_: Round) -> None:
    set_roster(round_, questions_of(round_).seated(round_.study))


def update_rosters(study: Study) -> None:
    """Bring open rounds in line with the panel and its assignments, and invite whoever that brings in."""
    for round_ in study.rounds.filter(state=Round.State.OPEN):
        before = questions_of(round_)
        update_roster(round_)
        uninvited = study.experts.exclude(invitations__round=round_)
        invite(round_, [e for e in uninvited if not before.size(e.number)])


def relabel_subjects(study: Study, labels: Mapping[int, tuple[str, str]]) -> None:
    """To these names and teams. Closed rounds follow too, so that an old name is left nowhere."""
    for round_ in study.rounds.opened():
        roster = questions_of(round_).roster
        if own := {str(number): label for number, label in labels.items() if str(number) in roster.subjects}:
            set_roster(round_, replace(roster, subjects={**roster.subjects, **own}))
