"""Which columns of a table of votes are grades, which way they run, and whether its shares add up."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.cells import is_blank, read_quantity
from elicitation.tables.choices import LEFT_OUT
from elicitation.tables.problems import Ambiguity, TableError
from elicitation.tables.screening import Expected, is_running, leave_derived
from elicitation.tables.table import Table
from hra_core import GradeScale

# Shares that were rounded to whole percents may miss their sum by this much.
SLACK = 0.026


def grade_columns(table: Table) -> list[int]:
    """Best first: the usual five by their names, and any others by what their words mean."""
    usual = [fold(name) for name in GradeScale.names]
    for at in table.free():
        if table.header[at] and is_blank(table.header[at]):
            table.give(at, LEFT_OUT, _("not a grade"))
    worded = [name for name in map(fold, table.header) if _worth(name)]
    columns = leave_derived(table, table.candidates(), Expected(known={*usual, *worded}))
    table.require_named(columns)
    names = [fold(table.header[at]) for at in columns]
    if sorted(names) == sorted(usual):
        return [columns[names.index(name)] for name in usual]
    if len(names) < 2:
        return columns
    first, last = (table.header[at] for at in (columns[0], columns[-1]))
    # School grades run from A.
    slope = _worth(names[0]) - _worth(names[-1]) or -(
        names[-1] == "a" and names == sorted(names, reverse=True)
    )
    if not (order := table.choices.grade_order) and not slope and is_running([name[:1] for name in names]):
        raise Ambiguity(
            _("Is “%(first)s” or “%(last)s” the best grade?") % {"first": first, "last": last},
            "grade-order",
            {"best-first": first, "worst-first": last},
        )
    if order == "worst-first" or (not order and slope < 0):
        columns, first, last = columns[::-1], last, first
    if not order:
        said = _(
            "“%(first)s” was taken as the best grade, and “%(last)s” as the worst. --grade-order changes "
            "that."
        )
        table.notices.append(said % {"first": first, "last": last})
    return columns


def _worth(name: str) -> int:
    return -1 if words.BAD_GRADE.search(name) else int(bool(words.GOOD_GRADE.search(name)))


def check_sums(table: Table, grades: Sequence[int], factor: int) -> None:
    """A row of shares adds up to 1 or to 100. A slip in one would otherwise be scaled away unseen."""
    if table.choices.sums:
        return
    totals = []
    for row in table.rows:
        votes = [read_quantity(row.cells[at], largest=999) or 0 for at in grades]
        if total := sum(votes):
            whole = next((n for n in (1, 100) if abs(total / n - 1) <= SLACK), 0)
            totals.append((row, total, whole, any(vote % 1 for vote in votes)))
    wholes = Counter(whole for _row, _total, whole, has_parts in totals if whole == 100 or has_parts)
    are_shares = len(totals) > 2 and 3 * max(wholes[1], wholes[100]) >= 2 * len(totals)
    problems = [
        table.at(
            row,
            factor,
            _("the shares add up to %g, not to 1 or 100") % total,
            f"{row.label}, {row.cells[factor]}" * (row.label != row.cells[factor]),
        )
        for row, total, whole, has_parts in totals
        if not whole and (has_parts or are_shares)
    ]
    if problems:
        raise Ambiguity(
            str(TableError(*problems)),
            "sums",
            {"rescale": _("Scale each row to add up to 1")},
            _("Correct the file, or give --sums rescale if these are counts."),
        )
