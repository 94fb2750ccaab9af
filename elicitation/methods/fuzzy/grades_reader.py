"""Grade votes as counts or shares: a row for each subject and factor, and a column for each grade."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold
from elicitation.tables.cells import read_quantity
from elicitation.tables.table import Row, Table, TableError, is_aside
from hra_core import FactorTree, GradeScale, InputError
from hra_core.arrays import Floats

COLUMNS = {
    "subject": ("subject", "worker", "name", "person", "employee", "operator"),
    "group": ("group",),
    "group weight": ("group weight", "groupweight"),
    "factor": ("factor",),
    "weight": ("weight", "factor weight"),
    "team": ("team",),
}
# A group's name, then a factor's. The second is blank for the group itself.
Path = tuple[str, str]


@dataclass(frozen=True)
class GradesTable:
    """`factors` names every factor of `tree`, and `votes` is subjects × leaves × grades."""

    subjects: list[str]
    factors: list[str]
    grades: list[str]
    tree: FactorTree
    votes: Floats
    notices: list[str]


@dataclass
class _Factor:
    name: str
    row: Row
    weight: float | None = None


class _Reader:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = {
            part: at for part, names in COLUMNS.items() if (at := table.column(*names)) is not None
        }
        needed = ["factor", "weight", *(["group weight"] if "group" in self.columns else [])]
        if missing := [part.capitalize() for part in needed if part not in self.columns]:
            raise TableError(
                _(
                    "The header lacks %s. It should read: Subject, Group, Group weight, "
                    "Factor, Weight, then each grade."
                )
                % ", ".join(missing)
            )
        self.grades = _grade_columns(table, set(self.columns.values()))
        self.subjects = Labels()
        self.factors: dict[Path, _Factor] = {}
        self.votes: dict[tuple[int, Path], list[float]] = {}
        self.problems: list[str] = []

    def read(self) -> None:
        subject, group = _("Subject"), ""
        for row in self.table.rows:
            name = self._cell(row, "factor")
            if is_aside(name or row.cells[0]):
                continue
            # A merged cell, or one left blank, repeats the one above it.
            subject, group = self._cell(row, "subject") or subject, self._cell(row, "group") or group
            if not name or ("group" in self.columns and not group):
                self._problem(row, self.columns["group" if name else "factor"], _("give a name"))
                continue
            if group:
                self._weigh((fold(group), ""), group, row, "group weight")
            path = (fold(group), fold(name))
            self._weigh(path, name, row, "weight")
            if (self.subjects(subject), path) in self.votes:
                self._problem(row, self.columns["factor"], _("%s has this factor twice") % subject)
            self.votes[self.subjects(subject), path] = [self._number(row, at) or 0 for at in self.grades]
        for (_group, leaf), factor in self.factors.items():
            if factor.weight is None and not self.problems:
                self._problem(
                    factor.row, self.columns["weight" if leaf else "group weight"], _("give a weight")
                )

    def _cell(self, row: Row, part: str) -> str:
        return row.cells[self.columns[part]] if part in self.columns else ""

    def _number(self, row: Row, column: int) -> float | None:
        try:
            number = read_quantity(row.cells[column], largest=999)
            if number is not None and not 0 <= number <= 1e9:
                raise ValueError(_("%s is not a possible count, share or weight") % row.cells[column])
        except ValueError as cause:
            self._problem(row, column, cause)
            return None
        return number

    def _weigh(self, path: Path, name: str, row: Row, part: str) -> None:
        factor = self.factors.setdefault(path, _Factor(name, row))
        weight = self._number(row, self.columns[part])
        if factor.weight is None:
            factor.weight, factor.row = weight, row
        elif weight is not None and abs(weight - factor.weight) > 1e-12:
            cause = _("row %(row)d gives %(name)s another weight, %(weight)g")
            self._problem(
                row,
                self.columns[part],
                cause % {"row": factor.row.number, "name": name, "weight": factor.weight},
            )

    def _problem(self, row: Row, column: int, cause: object) -> None:
        label = ", ".join(filter(None, (self._cell(row, "subject"), self._cell(row, "factor"))))
        self.problems.append(self.table.at(row, column, cause, label))


def read_grades(table: Table) -> GradesTable:
    table.require_distinct_columns()
    reader = _Reader(table)
    reader.read()
    if reader.problems or not reader.votes:
        raise TableError(*reader.problems or [_("The table holds totals or remarks, but no votes.")])
    paths, factors, subjects = list(reader.factors), list(reader.factors.values()), reader.subjects.names
    if len(paths) > limits.FACTORS or len(subjects) > limits.SUBJECTS:
        raise TableError(
            _("The table has %(n)d factors and %(s)d subjects; the limits are %(max_n)d and %(max_s)d.")
            % {"n": len(paths), "s": len(subjects), "max_n": limits.FACTORS, "max_s": limits.SUBJECTS}
        )
    parents = [paths.index((group, "")) if group and leaf else None for group, leaf in paths]
    try:
        tree = FactorTree(parents, [factor.weight or 0 for factor in factors])
    except InputError:
        weighed = {parent for parent, factor in zip(parents, factors, strict=True) if factor.weight}
        names = [f.name for parent, f in zip(parents, factors, strict=True) if parent not in weighed]
        raise TableError(
            _("These all have weight 0, so their group has none: %s.") % ", ".join(names)
        ) from None
    leaves = {paths[index]: place for place, index in enumerate(tree.leaves)}
    votes = np.zeros((len(subjects), len(leaves), len(reader.grades)))
    for (subject, path), counts in reader.votes.items():
        votes[subject, leaves[path]] = counts
    uses = Counter(factor.name for factor in factors)
    names = [
        f"{factors[parent].name} › {factor.name}"
        if uses[factor.name] > 1 and parent is not None
        else factor.name
        for parent, factor in zip(parents, factors, strict=True)
    ]
    usual = {fold(name): name for name in GradeScale.names}
    grades = [usual.get(fold(table.header[at]), table.header[at]) for at in reader.grades]
    notices = list(table.notices)
    for place, name in enumerate(subjects):
        if absent := [names[index] for index in tree.leaves if (place, paths[index]) not in reader.votes]:
            notices.append(
                _("%(subject)s has no row for: %(factors)s.")
                % {"subject": name, "factors": ", ".join(absent)}
            )
    return GradesTable(subjects, names, grades, tree, votes, notices)


def _grade_columns(table: Table, taken: set[int]) -> list[int]:
    """Best first: the usual five by their names, and any others in the order given."""
    columns = [at for at, label in enumerate(table.header) if at not in taken and not is_aside(label)]
    if unnamed := [at + 1 for at in columns if not table.header[at]]:
        raise TableError(_("Column %d holds something but has no name in the header.") % unnamed[0])
    usual = [table.column(fold(name)) for name in GradeScale.names]
    return [at for at in usual if at is not None] if set(usual) == set(columns) else columns
