"""Grade votes that are known only as counts, as a table, out and in."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Self

from django.http import Http404
from django.utils.translation import gettext_lazy as _

from elicitation.methods.fuzzy.grades import Grades, Leaf
from elicitation.methods.fuzzy.scale import scale_of
from elicitation.models import Round, Study, Subject, Tally, User
from elicitation.questionnaires.base import kind_of
from elicitation.rounds.lifecycle import close_unopened
from elicitation.rules import limits, progress
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record, record_each
from elicitation.tables import words
from elicitation.tables.cells import read_number
from elicitation.tables.problems import TableError
from elicitation.tables.separators import settle_separators
from elicitation.tables.table import Row, Table
from elicitation.tables.writing import Rows
from elicitation.uploads.base import Importer, Plan
from elicitation.uploads.newcomers import Listed, Subjects

NO_GROUP = "–"


class CountsImporter(Importer):
    subject = _("vote counts")
    explanation = _(
        "A row for each subject and factor, with the columns Subject, Group and Factor, then the number of "
        "votes for each grade, and optionally Source. They replace that subject's counts in this round. "
        "Weights are not taken from here: upload the same file under Factors."
    )

    def __init__(self, round_: Round) -> None:
        self.round, self.study, self.back = round_, round_.study, round_.get_absolute_url()
        self.key = str(round_.number)

    @classmethod
    def again(cls, study: Study, key: str) -> Self:
        return cls(study.rounds.get(number=int(key)))

    def blank(self, choices: Mapping[str, str]) -> Rows:
        try:
            asks = Grades.define(self.study, {}) if self.round.is_draft else Grades.of(self.round)
        except Refusal:
            return [_header(scale_of(self.study).names)]
        names = self.study.subjects.values_list("name", flat=True)
        return [
            _header(asks.grades),
            *([name, *_labels(f)] for name in names for f in asks.factors),
        ]

    def current(self) -> Rows:
        if self.round.is_draft:
            return [_header(())]
        asks = Grades.of(self.round)
        rows = (
            [tally.subject.name, *_labels(factor), *tally.counts[factor.key], tally.source]
            for tally in self.round.tallies.select_related("subject").order_by("subject__number")
            for factor in asks.factors
            if factor.key in tally.counts
        )
        return [_header(asks.grades), *rows]

    def plan(self, table: Table) -> Plan:
        table.require_columns()
        asks = Grades.now(self.round)
        roles = {
            "Subject": words.SUBJECT,
            "Factor": words.FACTOR,
            **dict.fromkeys(asks.grades, frozenset[str]()),
        }
        group_at, source_at = table.claim("Group"), table.claim("Source")
        found_at = {role: table.claim(role, names) for role, names in roles.items()}
        if lacking := [role for role, at in found_at.items() if at is None]:
            raise table.lacking(lacking, _header(asks.grades))
        named, factor_at, *grades_at = (at or 0 for at in found_at.values())
        table.leave_the_rest()
        table.skip_totals(factor_at)
        settle_separators(table, grades_at)
        subjects = Subjects(self.study, table, table.values(named))
        index: dict[tuple[str, str], list[Leaf]] = {}
        for factor in asks.factors:
            for group in ("", fold(_labels(factor)[0])):
                index.setdefault((group, fold(factor.name)), []).append(factor)
        counts: dict[Listed, dict[str, list[int]]] = {}
        sources: dict[Listed, str] = {}
        problems, rows, name, group = list[str](), [list[object](_header(asks.grades))], "", ""
        for row in progress.counted(_("Checking the counts"), table.rows):
            name, group = row.cells[named] or name, _cell(row, group_at) or group
            fitting = index.get((fold(group), fold(row.cells[factor_at])), [])
            if (
                not name
                or len(fitting) != 1
                or fitting[0].key in counts.setdefault(subject := subjects[name], {})
            ):
                cause = _("give a subject, and one of this round's factors once, with its group")
                problems.append(table.at(row, factor_at if name else named, cause))
                continue
            counts[subject][fitting[0].key] = votes = [_count(table, row, at, problems) for at in grades_at]
            sources[subject] = (
                _cell(row, source_at)[: limits.NAME_LENGTH]
                or sources.get(subject)
                or str(_("an uploaded table"))
            )
            rows.append([subject.name, *_labels(fitting[0]), *votes, sources[subject]])
        if problems:
            raise TableError(*problems)
        held = {
            number: own
            for number, *own in self.round.tallies.values_list("subject__number", "counts", "source")
        }
        changed = {
            subject.number: (voted, sources[subject])
            for subject, own in counts.items()
            if (voted := {key: votes for key, votes in own.items() if any(votes)})
            and held.get(subject.number) != [voted, sources[subject]]
        }
        summary = _("Subjects: %(count)d. With new or changed counts: %(changed)d.")
        return Plan(
            summary % {"count": len(counts), "changed": len(changed)},
            rows,
            partial(self._save, subjects, changed),
        )

    def _save(self, subjects: Subjects, changed: Mapping[int, tuple[object, str]], by: User) -> None:
        listed, round_ = subjects.save(), self.round
        close_unopened(round_, by)
        Tally.objects.bulk_create(
            (
                Tally(round=round_, subject=listed[n], counts=counts, source=source)
                for n, (counts, source) in changed.items()
            ),
            update_conflicts=True,
            unique_fields=["round", "subject"],
            update_fields=["counts", "source", "changed_at"],
        )
        record_each(self.study, by, "counted", [{"subject": n, "round": round_.number} for n in changed])


def _header(grades: Sequence[str]) -> list[str]:
    return ["Subject", "Group", "Factor", *grades, "Source"]


def _labels(factor: Leaf) -> list[str]:
    return [factor.group or NO_GROUP, factor.name]


def _cell(row: Row, column: int | None) -> str:
    return "" if column is None else row.cells[column]


def _count(table: Table, row: Row, column: int, problems: list[str]) -> int:
    try:
        count = read_number(row.cells[column]) or 0
        if not (0 <= count <= limits.EXPERTS and count == int(count)):
            raise ValueError(_("%s is not a number of votes; give counts, not shares") % row.cells[column])
    except ValueError as cause:
        problems.append(table.at(row, column, cause))
        return 0
    return int(count)


def save_counts(round_: Round, subject: Subject, by: User, counts: dict[str, list[int]], source: str) -> None:
    """With no counts, any that are stored go."""
    if counts:
        round_.tallies.update_or_create(subject=subject, defaults={"counts": counts, "source": source})
    else:
        round_.tallies.filter(subject=subject).delete()
    record(round_.study, by, "counted", subject=subject.number, round=round_.number)


def counts_importer(round_: Round) -> CountsImporter:
    if not kind_of(round_).takes_counts:
        raise Http404
    return CountsImporter(round_)
