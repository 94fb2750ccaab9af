"""A table of marks, whichever way round it is and whichever way its scale runs."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.methods.linear.orientation import orient
from elicitation.rules import limits
from elicitation.rules.labels import Labels, repeated
from elicitation.tables import words
from elicitation.tables.cells import MARK_FIRST, OffScale, is_blank, is_figure, mark_in, read_mark
from elicitation.tables.choices import USED
from elicitation.tables.layouts import Given, Layout
from elicitation.tables.problems import Ambiguity, TableError, clipped, some
from elicitation.tables.screening import Expected
from elicitation.tables.table import Table

FEWEST_RANKED = 4


class Scale(NamedTuple):
    lowest: float
    highest: float


@dataclass(frozen=True)
class MarksTable:
    """`marks` has a row per factor, whichever way round the file was."""

    factors: list[str]
    experts: list[str]
    marks: list[list[float | None]]
    scale: Scale


def read_marks(table: Table, scale: Scale) -> MarksTable:
    givens, scale = given_marks(table, scale)
    factors, experts, problems = Labels(), Labels(), []
    marks: dict[tuple[int, int], float | None] = {}
    for given in givens:
        place = factors(given.labels[0]), experts(given.expert.name or _("Expert"))
        try:
            if place in marks:
                raise ValueError(_("this expert has this factor twice"))
            marks[place] = read_mark(given.cells[0], *scale)
        except ValueError as cause:
            problems.append(given.problem(table, cause, remedy_for(cause, given, table, scale)))
    if problems:
        raise TableError(*problems)
    rows = [[marks.get((f, e)) for e in range(len(experts.names))] for f in range(len(factors.names))]
    return MarksTable(factors.names, experts.names, rows, scale)


def given_marks(
    table: Table, scale: Scale, factors: Collection[str] = (), experts: Collection[str] = ()
) -> tuple[list[Given], Scale]:
    """With the highest mark for what matters most. Ranks become marks on a scale of their own."""
    direction = table.choices.direction
    if not direction and (hint := _said_in_headings(table)):
        raise _which_way(hint)
    orient(table, factors, experts)
    widest = Scale(1, max(len(table.rows), len(table.header))) if direction == "ranks" else scale
    layout = Layout(table, ["Factor"], ["Mark"], Expected(scale=widest, known={*factors, *experts}))
    _check_labels(layout)
    givens = list(layout.read())
    n, m = len({given.labels[0].casefold() for given in givens}), len({given.expert for given in givens})
    if n > limits.FACTORS or m > limits.EXPERTS:
        raise TableError(
            _("The table has %(n)d factors and %(m)d experts; the limits are %(max_n)d and %(max_m)d.")
            % {"n": n, "m": m, "max_n": limits.FACTORS, "max_m": limits.EXPERTS}
        )
    if not givens:
        raise TableError(_("The table holds no answers."))
    if not direction:
        _look_for_ranks(layout, givens, n)
    if not table.choices.blank:
        _look_for_a_way_out(givens, scale)
    if direction in ("", "high"):
        return givens, scale
    scale = Scale(1, max(n, 2)) if direction == "ranks" else scale
    table.notices.append(_("The scale was turned round: %(lowest)g became %(highest)g.") % scale._asdict())
    return _turned(table, givens, scale), scale


def remedy_for(cause: ValueError, given: Given, table: Table, scale: Scale) -> str:
    advice = table.choices.advice
    if not isinstance(cause, OffScale):
        if is_figure(given.cells[0]) or is_blank(given.cells[0]):
            return ""
        return advice(
            _("Marks must be numbers. If this is not a column of marks, leave it out below."),
            _("Marks must be numbers. Give --blank for words that mean no answer, or --leave-out."),
        )
    if mark_in(given.cells[0], *scale) == 0:
        return advice(
            _("If the scale starts at 0, make that its lowest mark."),
            _("If the scale starts at 0, give --lowest 0."),
        )
    return advice(
        _("Correct the file or the scale, or say below what is not a mark."),
        _("Correct the file, or give --lowest and --highest, --blank for a code, or --leave-out."),
    )


def _check_labels(layout: Layout) -> None:
    table, (factor,) = layout.table, layout.label_at
    label = layout.people.name if factor is None and not layout.is_form else factor
    if label is None or (len(layout.people.columns) > 1 and factor is None):
        return
    if nameless := [table.at(row, label, _("give a name")) for row in table.rows if not row.cells[label]]:
        raise TableError(*nameless)
    if label == factor and not layout.is_list and (twice := repeated(table.values(label))):
        raise TableError(
            _("Two rows are named “%s”. Give each its own name, or say which column names the expert.")
            % some(twice)
            + table.choices.advice("", " " + _('The option is --column "HEADING=Expert".'))
        )


def _said_in_headings(table: Table) -> str:
    above = [cell for row in table.grid[:5] if row.number in table.row_roles for cell in row.cells]
    said = dict.fromkeys(cell for row in (*table.rows[:200], *table.rows[-5:]) for cell in row.cells)
    if hint := next((cell for cell in (*above, *said) if words.ONE_IS_BEST.search(cell.casefold())), ""):
        return hint
    ranked = [name for name in table.header if words.RANKS.search(words.plain(name))]
    return ranked[0] if len(ranked) > 2 else ""


def _look_for_ranks(layout: Layout, givens: Sequence[Given], count: int) -> None:
    """Ranks pass for marks, and would turn the result upside down."""
    table, own = layout.table, dict[str, list[float]]()
    for given in givens:
        with suppress(ValueError):
            if (mark := mark_in(given.cells[0], 1, count)) is not None:
                if not 1 <= mark <= count:
                    return
                own.setdefault(given.expert.name, []).append(mark)
    read = [at for at, role in table.roles.items() if role.name in ("Factor", "Expert", "Mark", USED)]
    titles = [row.label for row in table.grid[:5] if row.number in table.row_roles]
    if hint := next(
        (t for t in (*titles, *(table.header[at] for at in read)) if words.RANKS.search(words.plain(t))), ""
    ):
        raise _which_way(hint)
    are_ranks = len(own) > 1 and all(
        len(marks) == count and _ranked(marks) == marks for marks in own.values()
    )
    if are_ranks and count >= FEWEST_RANKED:
        if layout.missing or layout.is_list or table.choices.on_page:
            raise _which_way("")
        table.notices.append(
            _(
                "Each expert used 1 to %d once, as ranks do. They were read as marks, the highest for what "
                "matters most. If 1 is first, give --ranks: W stays, but the weights turn round."
            )
            % count
        )


def _look_for_a_way_out(givens: Sequence[Given], scale: Scale) -> None:
    """ "6 - Not my field" after plain marks of 1 to 5. A scale that labels its top labels its bottom too."""
    marks = {}
    for cell in {given.cells[0] for given in givens}:
        with suppress(ValueError):
            marks[cell] = mark_in(cell, *scale) or 0
    labelled = [cell for cell in marks if MARK_FIRST.fullmatch(cell) and marks[cell]]
    if len(labelled) == 1 and scale.highest > marks[cell := labelled[0]] == max(marks.values()) > 5:
        raise Ambiguity(
            _("Is “%s” a mark, or a way of giving no answer?") % cell,
            "blank",
            {cell: _("No answer"), "none": _("A mark")},
            _('Say which with --blank "%s" or --blank none.') % cell,
        )


def _ranked(marks: Sequence[float]) -> list[float]:
    ordered = sorted(marks)
    return [(bisect_left(ordered, mark) + bisect_right(ordered, mark) + 1) / 2 for mark in marks]


def _which_way(hint: str) -> Ambiguity:
    reason = _("The table says “%s”.") % clipped(hint) if hint else _("Each expert used each number once.")
    return Ambiguity(
        reason + " " + _("Are these ranks, or marks, and which end matters most?"),
        "direction",
        {
            "ranks": _("Ranks: 1 matters most"),
            "low": _("Marks: the lowest matters most"),
            "high": _("Marks: the highest matters most"),
        },
        _("Give --ranks, or --direction with low or high for marks."),
    )


def _turned(table: Table, givens: Sequence[Given], scale: Scale) -> list[Given]:
    turned, problems = [], []
    for given in givens:
        try:
            mark = read_mark(given.cells[0], *scale)
            turned.append(given if mark is None else given._replace(cells=(repr(sum(scale) - mark),)))
        except ValueError as cause:
            problems.append(given.problem(table, cause))
    if problems:
        raise TableError(*problems)
    return turned
