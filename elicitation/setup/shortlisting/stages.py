"""Turning the answers of a proposals round or a shortlist round into the study's factors."""

import hashlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Round, User
from elicitation.models.studies import new_key
from elicitation.questionnaires.proposals import proposals_in
from elicitation.questionnaires.shortlist import Candidate, Shortlist
from elicitation.questionnaires.submissions import submitted_in
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.setup.factors.editing import add_factors, delete_factors, drop_factors
from elicitation.studies.history import record
from elicitation.studies.tree import TOP, NewFactor

DISMISSED, MADE = "dismissed", "made"


@dataclass
class Proposal:
    """The same words from one or more experts. `fate` is a factor's name once accepted."""

    key: str
    text: str
    experts: set[str] = field(default_factory=set)
    fate: str = ""
    is_dismissed: bool = False
    is_decided: bool = False


def proposals_of(round_: Round) -> list[Proposal]:
    """In the order of the alphabet, which puts like proposals side by side."""
    found: dict[str, Proposal] = {}
    for expert, text in submitted_in(round_).order_by("pk").values_list("response__expert__name", "value"):
        for line in proposals_in(text or ""):
            key = hashlib.sha256(fold(line).encode()).hexdigest()[:12]
            found.setdefault(key, Proposal(key, line)).experts.add(expert)
    factors = dict(round_.study.factors.values_list("key", "name"))
    for key, proposal in found.items():
        proposal.fate = factors.get(round_.outcome.get(key), "")
        proposal.is_decided = key in round_.outcome
        proposal.is_dismissed = round_.outcome.get(key) == DISMISSED
    return sorted(found.values(), key=lambda proposal: fold(proposal.text))


@transaction.atomic
def accept(round_: Round, by: User, proposals: Collection[Proposal], name: str = "") -> None:
    """As one factor of this name, or without one each in its own words. A factor of that name is reused.

    Without a name, those that are merged already stay so.
    """
    study = round_.study
    study.lock()
    proposals = [proposal for proposal in proposals if name or not proposal.fate]
    keys = {fold(known): key for key, known in study.factors.values_list("key", "name")}
    new = {
        fold(name or p.text): NewFactor(name or p.text, key=new_key())
        for p in proposals
        if fold(name or p.text) not in keys
    }
    add_factors(study, list(new.values()))
    keys |= {folded: factor.key for folded, factor in new.items()}
    _settle(
        round_,
        {proposal.key: keys[fold(name or proposal.text)] for proposal in proposals},
        [factor.key for factor in new.values()],
    )
    record(study, by, "accepted", round=round_.number, count=len(proposals))


@transaction.atomic
def dismiss(round_: Round, by: User, proposals: Collection[Proposal]) -> None:
    round_.study.lock()
    _settle(round_, {proposal.key: DISMISSED for proposal in proposals}, [])
    record(round_.study, by, "accepted", round=round_.number, count=len(proposals))


def ticks_of(round_: Round) -> tuple[list[tuple[Candidate, int]], int]:
    """The factors with their ticks, most first, and how many experts ticked any."""
    counted = submitted_in(round_).filter(response__expert__is_excluded=False)
    lists = [ticked for ticked in counted.values_list("value", flat=True) if ticked]
    ticks = Counter(key for ticked in lists for key in ticked)
    rows = [(factor, ticks[factor.key]) for factor in Shortlist.of(round_).factors]
    return sorted(rows, key=lambda row: -row[1]), len(lists)


@transaction.atomic
def keep_only(round_: Round, by: User, kept: Collection[str]) -> None:
    """Drop the round's other factors. One that an earlier cut dropped comes back if it is kept now."""
    study = round_.study
    study.lock()
    factors = Shortlist.of(round_).factors
    if len(chosen := [factor for factor in factors if factor.key in kept]) < 2:
        raise Refusal(_("Keep at least two factors."))
    present = set(study.factors.values_list("key", flat=True))
    for factor in chosen:
        if factor.key not in present:
            again = NewFactor(
                factor.name,
                factor.description,
                [],
                factor.weight,
                factor.sensitive,
                factor.key,
            )
            add_factors(study, [again], factor.parent if factor.parent in present else TOP)
    drop_factors(study, {factor.key for factor in factors} - set(kept))
    _decide(round_, {"kept": len(chosen)})
    record(study, by, "shortlisted", round=round_.number, count=len(chosen))


def _settle(round_: Round, fates: dict[str, str], made: list[str]) -> None:
    """A factor that was made from proposals goes when the last of them is dismissed or merged elsewhere."""
    round_.refresh_from_db(fields=["outcome"])
    _decide(round_, {**fates, MADE: [*round_.outcome.get(MADE, ()), *made]})
    orphans = [key for key in round_.outcome[MADE] if key not in round_.outcome.values()]
    emptied = round_.study.factors.filter(key__in=orphans, children=None)
    delete_factors(round_.study, list(emptied.values_list("key", flat=True)))


def _decide(round_: Round, decisions: dict[str, Any]) -> None:
    round_.refresh_from_db(fields=["outcome"])
    round_.outcome |= decisions
    round_.save(update_fields=["outcome"])
