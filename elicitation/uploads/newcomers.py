"""The experts, subjects and factors that an uploaded table names. Those that are new are added."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from django.db.models import Manager
from django.utils.translation import gettext as _

from elicitation.models import Expert, Study, Subject
from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.studies.tree import NewFactor
from elicitation.tables.layouts import Given
from elicitation.tables.table import Ambiguity, TableError

MOST_NAMED = 12


def by_expert(
    study: Study, found: Sequence[Given], choices: Mapping[str, str], notices: list[str]
) -> dict[Expert, list[Given]]:
    """Only experts who answered anything. They are known by name or address, and added if they are new."""
    named = Labels()
    givens: dict[str, list[Given]] = {}
    for given in found:
        givens.setdefault(named.names[named(given.expert)], []).append(given)
    if not (givens := {name: own for name, own in givens.items() if any(any(given.cells) for given in own)}):
        raise TableError(_("The table holds no answers."))
    known = _panel(study)
    if "" in givens:
        known[""] = _chosen(study, choices)
    if new := [name for name in givens if fold(name) not in known]:
        _announce(new, _("New on the panel: %s."), notices, study.experts)
        add_experts(study, [NewExpert(name) for name in new])
        known |= _panel(study)
    responses: dict[Expert, list[Given]] = {}
    for name, own in givens.items():
        responses.setdefault(known[fold(name)], []).extend(own)
    return responses


def list_factors(study: Study, names: Sequence[str], notices: list[str]) -> None:
    if new := _unknown(names, set(map(fold, study.factors.values_list("name", flat=True)))):
        _announce(new, _("New factors: %s."), notices, study.factors)
        add_factors(study, [NewFactor(name) for name in new])


def listed_subjects(
    study: Study, names: Sequence[str], notices: list[str], teams: Mapping[str, str] | None = None
) -> dict[str, Subject]:
    """Everyone listed, by their folded name. `teams` has, by the same, the team that a new one joins."""
    if new := _unknown(names, set(map(fold, study.subjects.values_list("name", flat=True)))):
        _announce(new, _("New subjects: %s."), notices, study.subjects)
        add_subjects(study, [NewSubject(name, (teams or {}).get(fold(name), "")) for name in new])
    return {fold(subject.name): subject for subject in study.subjects.all()}


def _panel(study: Study) -> dict[str, Expert]:
    experts = list(study.experts.all())
    return {fold(e.email): e for e in experts if e.email} | {fold(e.name): e for e in experts}


def _chosen(study: Study, choices: Mapping[str, str]) -> Expert:
    experts = {str(expert.number): expert for expert in study.experts.all()}
    if not experts:
        raise TableError(
            _(
                "The table does not say whose answers these are. Add an Expert column, or the expert to the "
                "panel."
            )
        )
    if (chosen := choices.get("expert")) not in experts:
        raise Ambiguity(
            _("Whose answers are these?"),
            "expert",
            {number: expert.name for number, expert in experts.items()},
        )
    return experts[chosen]


def _unknown(names: Sequence[str], known: set[str]) -> list[str]:
    new = Labels()
    for name in dict.fromkeys(names):
        if name and fold(name) not in known:
            new(name)
    return new.names


def _announce(names: Sequence[str], notice: str, notices: list[str], listed: Manager[Any]) -> None:
    if long := [name for name in names if len(name) > limits.NAME_LENGTH]:
        raise TableError(
            _("Shorten “%(name)s…” to %(most)d characters.")
            % {"name": long[0][:40], "most": limits.NAME_LENGTH}
        )
    notices.append(notice % ", ".join([*names[:MOST_NAMED], *["…"] * (len(names) > MOST_NAMED)]))
    # Numbered names, such as Worker 11 and Worker 12, are alike without being slips.
    known = list(listed.values_list("name", flat=True))
    for name in (name for name in names[:MOST_NAMED] if not any(map(str.isdigit, name))):
        for like in get_close_matches(name, known, 1, 0.8):
            notices.append(
                _("“%(name)s” is much like “%(like)s”, which is listed already.")
                % {"name": name, "like": like}
            )
