"""The part of a round's definition that does not freeze: who is asked what. Call with the study locked."""

from elicitation.models import Round, Study
from elicitation.rounds.invitations import invite


def update_roster(round_: Round) -> None:
    roster = round_.questionnaire.roster(round_.study, round_.definition.get("roster", {}))
    round_.definition = {**round_.definition, "roster": roster}
    round_.save(update_fields=["definition"])


def update_rosters(study: Study) -> None:
    """Bring open rounds in line with the panel and its assignments, and invite whoever that brings in."""
    for round_ in study.rounds.filter(state=Round.State.OPEN):
        before = round_.definition
        update_roster(round_)
        uninvited = study.experts.exclude(invitations__round=round_)
        invite(round_, [e for e in uninvited if not round_.questionnaire.size(before, e.number)])


def relabel_subject(study: Study, number: int, name: str, team: str) -> None:
    """Closed rounds follow too, so that a corrected or erased name is left nowhere."""
    for round_ in study.rounds.opened():
        subjects = round_.definition["roster"].get("subjects", {})
        if str(number) in subjects:
            subjects[str(number)] = [name, team]
            round_.save(update_fields=["definition"])
