"""Grade votes that are known only as counts, as a table, out and in."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from elicitation.methods.fuzzy.grades import Grades, Leaf
from elicitation.methods.fuzzy.scale import scale_of
from elicitation.models import Round, Subject, User
from elicitation.rounds.lifecycle import close_unopened
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record
from elicitation.tables.cells import read_number
from elicitation.tables.measurements import SUBJECT
from elicitation.tables.table import Row, Table, TableError, is_aside
from elicitation.tables.writing import Rows
from elicitation.uploads.base import Importer, Understood
from elicitation.uploads.newcomers import listed_subjects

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

    def save(self, table: Table, choices: Mapping[str, str], by: User) -> Understood:
        table.require_distinct_columns()
        grades = scale_of(self.study).names if self.round.is_draft else Grades.of(self.round).grades
        named, factor_at, *grades_at = needed = [
            table.column(*SUBJECT),
            table.column("factor"),
            *(table.column(fold(g)) for g in grades),
        ]
        if named is None or factor_at is None or None in needed:
            raise TableError(_("The header should read: %s.") % ", ".join(_header(grades)))
        notices = list(table.notices)
        rows = [row for row in table.rows if not is_aside(row.cells[factor_at] or row.cells[0])]
        subjects = listed_subjects(self.study, [row.cells[named] for row in rows], notices)
        close_unopened(self.round, by)
        factors = Grades.of(self.round).factors
        found: dict[str, dict[str, list[int]]] = {}
        sources: dict[str, object] = {}
        problems, name, group = [], "", ""
        group_at, source_at = table.column("group"), table.column("source")
        for row in rows:
            name, group = fold(row.cells[named]) or name, _cell(row, group_at) or group
            keys = [
                f.key
                for f in factors
                if fold(f.name) == fold(row.cells[factor_at]) and fold(group) in ("", fold(_labels(f)[0]))
            ]
            if not name or len(keys) != 1 or keys[0] in found.setdefault(name, {}):
                problems.append(
                    table.at(
                        row,
                        factor_at if name else named,
                        _("give a subject, and one of this round's factors once, with its group"),
                    )
                )
                continue
            found[name][keys[0]] = [_count(table, row, at or 0, problems) for at in grades_at]
            sources[name] = (
                _cell(row, source_at)[: limits.NAME_LENGTH] or sources.get(name) or _("an uploaded table")
            )
        if problems:
            raise TableError(*problems)
        changed = sum(
            self._store(subjects[name], counts, str(sources[name]), by) for name, counts in found.items()
        )
        summary = _("Subjects: %(count)d. With new or changed counts: %(changed)d.") % {
            "count": len(found),
            "changed": changed,
        }
        header, *held = self.current()
        return Understood(summary, [header, *(row for row in held if fold(row[0]) in found)], notices)

    def _store(self, subject: Subject, counts: Mapping[str, list[int]], source: str, by: User) -> bool:
        voted = {key: row for key, row in counts.items() if any(row)}
        if not voted or list(self.round.tallies.filter(subject=subject).values_list("counts", "source")) == [
            (voted, source)
        ]:
            return False
        self.round.tallies.update_or_create(subject=subject, defaults={"counts": voted, "source": source})
        record(self.study, by, "counted", subject=subject.number, round=self.round.number)
        return True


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
