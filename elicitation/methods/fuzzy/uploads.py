"""What pairs and grades need beyond the common upload of answers."""

import re
from collections.abc import Iterable, Sequence

import msgspec
from django.utils.translation import gettext as _

from elicitation.methods.fuzzy.grades import Grades
from elicitation.methods.fuzzy.matrices import given_in_matrices
from elicitation.methods.fuzzy.pairs import Pairs
from elicitation.methods.fuzzy.pairs_layouts import given_in_lists
from elicitation.methods.fuzzy.pairs_reader import settled
from elicitation.questionnaires.base import Questionnaire, Roster
from elicitation.rounds.lifecycle import questions_now
from elicitation.rounds.rosters import set_roster
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.setup.subjects.editing import assign_each
from elicitation.tables.layouts import Given, Labels
from elicitation.tables.problems import TableError, first_few, some
from elicitation.tables.table import Table
from elicitation.uploads.answers import Admission, AnswersImporter, Responses
from elicitation.uploads.matching import Turn
from elicitation.uploads.newcomers import Panel, Subjects


class PairsImporter(AnswersImporter):
    def givens(self, table: Table, panel: Panel) -> list[Given]:
        table.require_columns()
        if (listed := given_in_lists(table)) is not None:
            return listed
        asks = questions_now(self.round)
        assert isinstance(asks, Pairs)
        named: dict[str, Sequence[str]] = {}

        def items_of(node: str, count: int) -> Sequence[str]:
            """For a matrix that names none."""
            sized = [group for group in asks.groups if len(group.items) == count]
            fitting = [group for group in sized if fold(group.name).endswith(fold(node))] or sized
            if len(fitting) != 1:
                raise TableError(
                    _("A matrix of %d items names none of them. Add a row with their names above it.") % count
                )
            named[node] = [item.name for item in fitting[0].items]
            return named[node]

        judgments = settled(table, given_in_matrices(table, items_of), are_matrices=True)
        notice = _("A matrix names no items, so they were taken in the study's order: %s.")
        table.notices += [notice % some(names) for names in named.values()]
        return [
            given._replace(labels=("", *given.labels[1:]), cells=(f"{ratio:g}",))
            for given, ratio in judgments
        ]

    def admit(self, table: Table, responses: Responses) -> Admission:
        """New experts get the next seats, and so their short forms."""
        asks, save = super().admit(table, responses)
        seats = dict(asks.roster.seats)
        for number in sorted(expert.number for expert in responses):
            seats.setdefault(str(number), len(seats))
        return Admission(msgspec.structs.replace(asks, roster=Roster(seats)), save)

    def other_spellings(self, labels: Labels) -> Iterable[tuple[Labels, Turn]]:
        group, first, second = labels
        return [((group, second, first), lambda step: step if step == 1 else -step)]

    def is_asked_of_others(self, asks: Questionnaire, labels: Labels) -> bool:
        assert isinstance(asks, Pairs)
        return any({fold(item.name) for item in group.items} >= set(labels[1:]) for group in asks.groups)


class GradesImporter(AnswersImporter):
    def givens(self, table: Table, panel: Panel) -> list[Given]:
        """Its columns are known by the questions on any one subject."""
        anyone = Roster(
            assigned={str(panel.listed[0].number if panel.listed else 1): [0]}, subjects={"0": ("", "")}
        )
        return self.laid_out(table, msgspec.structs.replace(Grades.now(self.round), roster=anyone), panel)

    def admit(self, table: Table, responses: Responses) -> Admission:
        """Grading a subject lists them, and assigns them to that expert."""
        asks = Grades.now(self.round)
        shared = re.compile(r"the (site|team)$|team: " if asks.scopes else "(?!)", re.IGNORECASE)
        # A table from before anything was asked once has every factor for every subject.
        is_whole = self.round.is_draft and not any(
            shared.match(g.labels[0]) for own in responses.values() for g in own
        )
        asks = msgspec.structs.replace(asks, scopes={}) if is_whole else asks
        named = {
            expert: dict.fromkeys(
                g.labels[0] for g in own if g.labels[0] and any(g.cells) and not shared.match(g.labels[0])
            )
            for expert, own in responses.items()
        }
        subjects = Subjects(self.study, table, (name for names in named.values() for name in names))
        graded = {
            expert.number: dict.fromkeys(subjects[name] for name in names) for expert, names in named.items()
        }
        held = asks.seated(self.study)
        # A closed round gains these assignments, and follows no other change made since it closed.
        before = asks.roster if self.round.closed_at else held
        assigned, listed, extra = dict(before.assigned), dict(before.subjects), {}
        for number, own in graded.items():
            assigned[str(number)] = list(
                dict.fromkeys([*assigned.get(str(number), ()), *(s.number for s in own)])
            )
            listed |= {str(subject.number): (subject.name, subject.detail) for subject in own}
            extra[number] = {subject.number for subject in own}.difference(held.assigned.get(str(number), ()))
        if sum(map(len, (*held.assigned.values(), *extra.values()))) > limits.ASSIGNMENTS:
            raise TableError(_("A study can have at most %d assignments.") % limits.ASSIGNMENTS)
        notice, roster = (
            _("Subjects newly assigned to %(name)s: %(count)d."),
            asks.in_teams(Roster(assigned=assigned, subjects=listed)),
        )
        table.notices += first_few(
            [notice % {"name": e.name, "count": len(extra[e.number])} for e in named if extra[e.number]]
        )

        def save() -> None:
            if is_whole and Grades.now(self.round).scopes:
                self.round.settings |= {"ask_once": False}
                self.round.save(update_fields=["settings"])
            subjects.save()
            assign_each(self.study, extra)
            if self.round.closed_at:
                set_roster(self.round, roster)

        return Admission(msgspec.structs.replace(asks, roster=roster), save)
