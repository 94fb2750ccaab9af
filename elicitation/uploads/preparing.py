"""Readying a study for an uploaded table of answers: its layout, and the people and factors that it names."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from elicitation import limits
from elicitation.factors.editing import NewFactor, add_factors
from elicitation.models import Expert, Round, Study, Subject
from elicitation.panel.experts import NewExpert, add_experts
from elicitation.rounds.rosters import update_roster
from elicitation.subjects.editing import NewSubject, add_subjects, assign
from elicitation.tables.cells import fold
from elicitation.tables.layouts import Given, Layout
from elicitation.tables.marks import with_corner
from elicitation.tables.pairs import MirrorConflict, PairsTable, read_pairs
from elicitation.tables.table import Ambiguity, Labels, Row, Table, TableError

MOST_NAMED = 12


def laid_out(round_: Round, table: Table, choices: Mapping[str, str]) -> Table:
    """Settle which way round a table of marks is, and turn a matrix of pairs into a list."""
    if round_.kind == "marks":
        asked = round_.definition.get("factors") or round_.study.factors.values("name")
        return with_corner(table, [factor["name"] for factor in asked], choices.get("experts-in"))
    if (
        round_.kind != "pairs"
        or table.column("ratio") is not None
        or Layout(table, ["First"], ["Ratio"]).is_from_form
    ):
        return table
    found = _matrix(table, choices.get("triangle") == "upper")
    rows = [
        Row(
            table.rows[min(a, len(table.rows) - 1)].number,
            (found.items[a], found.items[b], repr(float(found.ratios[0, a, b]))),
        )
        for a, b in np.argwhere(~np.isnan(found.ratios[0])).tolist()
    ]
    return Table(("First", "Second", "Ratio"), tuple(rows), tuple(found.notices))


def by_expert(
    round_: Round, found: Sequence[Given], choices: Mapping[str, str], notices: list[str]
) -> dict[Expert, list[Given]]:
    """Only experts who answered anything. They are known by name or address, and added if they are new."""
    study, named = round_.study, Labels()
    givens: dict[str, list[Given]] = {}
    for given in found:
        givens.setdefault(named.names[named(given.expert)], []).append(given)
    if not (givens := {name: own for name, own in givens.items() if any(any(given.cells) for given in own)}):
        raise TableError(_("The table holds no answers."))
    known = _panel(study)
    if "" in givens:
        known[""] = _chosen(study, choices)
    if new := [name for name in givens if fold(name) not in known]:
        _announce(new, _("New on the panel: %s."), notices)
        add_experts(study, [NewExpert(name) for name in new])
        known |= _panel(study)
    responses: dict[Expert, list[Given]] = {}
    for name, own in givens.items():
        responses.setdefault(known[fold(name)], []).extend(own)
    return responses


def admit(round_: Round, responses: Mapping[Expert, Sequence[Given]], notices: list[str]) -> None:
    """A draft of marks takes new factors. Grading a subject lists them, and assigns them to that expert."""
    study = round_.study
    round_.refresh_from_db()
    round_.study = study
    if round_.kind == "marks" and round_.is_draft:
        known = set(map(fold, study.factors.values_list("name", flat=True)))
        if new := _unknown([given.labels[0] for own in responses.values() for given in own], known):
            _announce(new, _("New factors: %s."), notices)
            add_factors(study, [NewFactor(name) for name in new])
    if round_.kind == "grades":
        graded = {
            expert: [given.labels[0] for given in own if any(given.cells)]
            for expert, own in responses.items()
        }
        subjects = listed_subjects(study, [name for names in graded.values() for name in names], notices)
        for expert, names in graded.items():
            assigned = set(expert.assignments.values_list("subject", flat=True))
            if extra := [
                s for name in set(map(fold, names)) - {""} if (s := subjects[name]).pk not in assigned
            ]:
                notices.append(
                    _("Subjects newly assigned to %(name)s: %(count)d.")
                    % {"name": expert.name, "count": len(extra)}
                )
                assign(study, [expert], extra)
    if not round_.is_draft:
        before = round_.definition["roster"]
        update_roster(round_)
        if round_.kind == "grades" and not round_.is_open:
            _keep_assignments(round_, before, responses)


def _keep_assignments(
    round_: Round, before: Mapping[str, Any], responses: Mapping[Expert, Sequence[Given]]
) -> None:
    """A closed round gains the table's assignments, and follows no other change made since it closed."""
    roster = round_.definition["roster"]
    numbers = {fold(name): int(number) for number, (name, _team) in roster["subjects"].items()}
    roster["subjects"], roster["assigned"] = before["subjects"] | roster["subjects"], dict(before["assigned"])
    for expert, own in responses.items():
        graded = [numbers[fold(given.labels[0])] for given in own if given.labels[0] and any(given.cells)]
        roster["assigned"][str(expert.number)] = list(
            dict.fromkeys([*before["assigned"].get(str(expert.number), ()), *graded])
        )
    round_.save(update_fields=["definition"])


def listed_subjects(study: Study, names: Sequence[str], notices: list[str]) -> dict[str, Subject]:
    if new := _unknown(names, set(map(fold, study.subjects.values_list("name", flat=True)))):
        _announce(new, _("New subjects: %s."), notices)
        add_subjects(study, [NewSubject(name) for name in new])
    return {fold(subject.name): subject for subject in study.subjects.all()}


def is_pair_of(round_: Round, labels: Sequence[str]) -> bool:
    """Whether a round of pairs compares these two, though perhaps not in every expert's short form."""
    groups = round_.definition["groups"] if round_.kind == "pairs" else ()
    return any({fold(item["name"]) for item in group["items"]} >= set(labels[1:]) for group in groups)


def _matrix(table: Table, upper_triangle: bool) -> PairsTable:
    try:
        return read_pairs(table, upper_triangle=upper_triangle)
    except MirrorConflict as conflict:
        question = " ".join([*conflict.problems[:-1], _("Correct the file, or go on with the upper half.")])
        raise Ambiguity(
            question, "triangle", {"upper": _("Read only the cells above the diagonal")}
        ) from None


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


def _announce(names: Sequence[str], notice: str, notices: list[str]) -> None:
    if long := [name for name in names if len(name) > limits.NAME_LENGTH]:
        raise TableError(
            _("Shorten “%(name)s…” to %(most)d characters.")
            % {"name": long[0][:40], "most": limits.NAME_LENGTH}
        )
    notices.append(notice % ", ".join([*names[:MOST_NAMED], *["…"] * (len(names) > MOST_NAMED)]))
