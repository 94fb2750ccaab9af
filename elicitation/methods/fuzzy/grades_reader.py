"""Grade votes as counts or shares: a row for each subject and factor, and a column for each grade."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from elicitation.methods.fuzzy.grade_columns import check_sums, grade_columns
from elicitation.rules import limits
from elicitation.rules.labels import Labels, fold
from elicitation.tables import words
from elicitation.tables.cells import read_quantity
from elicitation.tables.problems import TableError, first_few, some
from elicitation.tables.separators import settle_separators
from elicitation.tables.table import Row, Table
from hra_core import FactorTree, GradeScale, InputError
from hra_core.arrays import Floats

COLUMNS = {
    "Subject": words.SUBJECT - {"code"},
    "Group": (),
    "Group weight": ("groupweight",),
    "Factor": words.FACTOR,
    "Weight": words.words("factor weight, gewicht, poids, peso, waga, вес, 权重"),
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


@dataclass
class _Factor:
    name: str
    row: Row
    weight: float | None = None


class _Reader:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = {
            part: at for part, names in COLUMNS.items() if (at := table.claim(part, names)) is not None
        }
        needed = ["Factor", "Weight", *(["Group weight"] if "Group" in self.columns else [])]
        if missing := [part for part in needed if part not in self.columns]:
            raise table.lacking(missing, [*COLUMNS, _("then each grade")])
        table.skip_totals(self.columns["Factor"])
        self.grades = grade_columns(table)
        table.leave_the_rest()
        settle_separators(table, self.grades)
        self.subjects = Labels()
        self.factors: dict[Path, _Factor] = {}
        self.votes: dict[tuple[int, Path], list[float]] = {}
        self.problems: list[str] = []

    def read(self) -> None:
        subject, group = _("Subject"), ""
        for row in self.table.rows:
            name = self._cell(row, "Factor")
            # A merged cell, or one left blank, repeats the one above it.
            subject, group = self._cell(row, "Subject") or subject, self._cell(row, "Group") or group
            if not name or ("Group" in self.columns and not group):
                self._problem(row, self.columns["Group" if name else "Factor"], _("give a name"))
                continue
            if group:
                self._weigh((fold(group), ""), group, row, "Group weight")
            path = (fold(group), fold(name))
            self._weigh(path, name, row, "Weight")
            if (self.subjects(subject), path) in self.votes:
                self._problem(row, self.columns["Factor"], _("%s has this factor twice") % subject)
            self.votes[self.subjects(subject), path] = [self._number(row, at) or 0 for at in self.grades]
        for (_group, leaf), factor in self.factors.items():
            if factor.weight is None and not self.problems:
                self._problem(
                    factor.row, self.columns["Weight" if leaf else "Group weight"], _("give a weight")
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
        label = ", ".join(filter(None, (self._cell(row, "Subject"), self._cell(row, "Factor"))))
        self.problems.append(self.table.at(row, column, cause, label))


def read_grades(table: Table) -> GradesTable:
    table.require_columns()
    reader = _Reader(table)
    reader.read()
    if reader.problems or not reader.votes:
        raise TableError(*reader.problems or [_("The table holds totals or remarks, but no votes.")])
    check_sums(table, reader.grades, reader.columns["Factor"])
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
    lacking = [
        _("%(subject)s has no row for: %(factors)s.") % {"subject": name, "factors": some(absent)}
        for place, name in enumerate(subjects)
        if (absent := [names[at] for at in tree.leaves if (place, paths[at]) not in reader.votes])
    ]
    table.notices += first_few(lacking)
    return GradesTable(subjects, names, grades, tree, votes)
