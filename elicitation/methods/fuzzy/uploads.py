"""What pairs and grades need beyond the common upload of answers."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from elicitation.methods.fuzzy.grades import Grades
from elicitation.methods.fuzzy.pairs import Pairs
from elicitation.methods.fuzzy.pairs_reader import MirrorConflict, read_pairs
from elicitation.questionnaires.base import Roster
from elicitation.rounds.rosters import set_roster
from elicitation.rules.labels import fold
from elicitation.setup.subjects.editing import assign
from elicitation.tables.layouts import Layout
from elicitation.tables.table import Ambiguity, Row, Table
from elicitation.uploads.answers import AnswersImporter, Labels, Responses
from elicitation.uploads.newcomers import listed_subjects


class PairsImporter(AnswersImporter):
    def laid_out(self, table: Table, choices: Mapping[str, str]) -> Table:
        """A matrix becomes a list."""
        if table.column("ratio") is not None or Layout(table, ["First"], ["Ratio"]).is_from_form:
            return table
        try:
            found = read_pairs(table, upper_triangle=choices.get("triangle") == "upper")
        except MirrorConflict as conflict:
            question = " ".join(
                [*conflict.problems[:-1], _("Correct the file, or go on with the upper half.")]
            )
            raise Ambiguity(
                question, "triangle", {"upper": _("Read only the cells above the diagonal")}
            ) from None
        rows = [
            Row(table.rows[a].number, (found.items[a], found.items[b], repr(float(found.ratios[0, a, b]))))
            for a, b in np.argwhere(~np.isnan(found.ratios[0])).tolist()
        ]
        return Table(("First", "Second", "Ratio"), tuple(rows), tuple(found.notices))

    def other_spellings(self, labels: Labels) -> Iterable[tuple[Labels, Callable[[Any], Any]]]:
        group, first, second = labels
        return [((group, second, first), lambda step: step if step == 1 else -step)]

    def is_asked_of_others(self, labels: Labels) -> bool:
        groups = Pairs.of(self.round).groups
        return any({fold(item.name) for item in group.items} >= set(labels[1:]) for group in groups)


class GradesImporter(AnswersImporter):
    def admit(self, responses: Responses, notices: list[str]) -> None:
        """Grading a subject lists them, and assigns them to that expert."""
        named = {
            expert: [g.labels[0] for g in own if g.labels[0] and any(g.cells)]
            for expert, own in responses.items()
        }
        subjects = listed_subjects(self.study, [name for names in named.values() for name in names], notices)
        graded = {
            expert: list(dict.fromkeys(subjects[fold(name)] for name in names))
            for expert, names in named.items()
        }
        for expert, own in graded.items():
            assigned = set(expert.assignments.values_list("subject", flat=True))
            if extra := [subject for subject in own if subject.pk not in assigned]:
                notices.append(
                    _("Subjects newly assigned to %(name)s: %(count)d.")
                    % {"name": expert.name, "count": len(extra)}
                )
                assign(self.study, [expert], extra)
        self.round.refresh_from_db(fields=["definition"])
        if self.round.closed_at:
            # It gains these assignments, and follows no other change made since it closed.
            roster = Grades.of(self.round).roster
            assigned_now, listed = dict(roster.assigned), dict(roster.subjects)
            for expert, own in graded.items():
                before = roster.assigned.get(str(expert.number), [])
                assigned_now[str(expert.number)] = list(dict.fromkeys([*before, *(s.number for s in own)]))
                listed |= {str(subject.number): (subject.name, subject.team) for subject in own}
            set_roster(self.round, Roster(assigned=assigned_now, subjects=listed))
