"""Pairwise judgments that are not in a matrix: a row for each pair, or a column."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _

from elicitation.methods.fuzzy.pair_labels import pairs_in
from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.cells import is_blank, is_figure, read_quantity
from elicitation.tables.choices import LEFT_OUT, USED
from elicitation.tables.layouts import Given, Layout
from elicitation.tables.people import People
from elicitation.tables.problems import TableError
from elicitation.tables.screening import Expected, is_text
from elicitation.tables.table import Row, Table

ITEM = "item|factor|criterion|criteria|option|element|alternative|faktor|kriterium|critère|criterio"
FIRST = words.pattern(f"(({ITEM}) ?)(a|1|i)|first( ({ITEM}))?|left")
SECOND = words.pattern(f"(({ITEM}) ?)(b|2|j)|second( ({ITEM}))?|right")
RATIO = words.ANSWER | words.words(
    "intensity, strength, scale, intensity of importance, how much, times, verhältnis"
)
SIDES = (
    words.words(
        "a, first, left, 1, links, gauche, izquierda, esquerda, sinistra, sol, kiri, слева, 前者, 左"
    ),
    words.words(
        "b, second, right, 2, rechts, droite, derecha, direita, destra, sağ, kanan, справа, 后者, 右"
    ),
)
EQUAL = words.pattern(r"equal.*|same|both|neither|tie|=|0|gleich.*|égal.*|igual.*|ugual.*|同等.*")
WHICH, WHICH_NOT = "More important", "Less important"


def given_in_lists(table: Table) -> list[Given] | None:
    """Labelled by group, first and second. None if the table has no such layout."""
    table.offer("Expert", "Group", "First", "Second", WHICH, WHICH_NOT, "Ratio", "Pair")
    if sides := _item_columns(table):
        return _by_items(table, *sides)
    is_matrix = any(
        fold(cell) in map(fold, filter(None, table.header))
        for row in table.rows[:1]
        for cell in row.cells[:2]
        if not is_figure(cell)
    )
    labelled = next((at for at in table.free()[:4] if pairs_in(table.values(at))), table.having("Pair"))
    if is_matrix or not (pairs := pairs_in(table.header if labelled is None else table.values(labelled))):
        return None
    if labelled is None:
        return _by_columns(table, pairs)
    table.give(labelled, "Pair", _("it names pairs"))
    givens = []
    for given in Layout(table, ["Pair"], ["Ratio"], Expected()).read():
        if given.labels[0] not in pairs:
            raise TableError(given.problem(table, _("write the pair as “A vs B”")))
        givens.append(given._replace(labels=("", *pairs[given.labels[0]])))
    _note_one_way(table, givens)
    return _without_means(table, givens)


def _by_columns(table: Table, pairs: Mapping[str, tuple[str, str]]) -> list[Given]:
    """A pair's column holds its ratio; or else the item that matters more, with the ratio in the next."""
    people, columns, winners = People(table), dict[int, tuple[str, str]](), dict[int, int]()
    for at in table.candidates():
        if at in columns or not (pair := pairs.get(table.header[at])):
            continue
        if at + 1 in table.candidates() and set(map(fold, table.values(at))) & set(map(fold, pair)):
            table.give(at, WHICH, _("it names one item of each pair"))
            winners[at + 1], at = at, at + 1
        columns[at] = pair
    for at in table.candidates():
        table.give(at, *((USED, _("it holds answers")) if at in columns else (LEFT_OUT, _("names no pair"))))
    table.skip_totals(people.name or 0)
    table.skip(
        {row.number: _("no answers") for row in table.rows if not any(row.cells[at] for at in columns)}
    )
    whose, givens = people.by_row(is_form=True, once_each=True), []
    for at, pair in columns.items():
        own = [Given(row, [at], whose[row.number], ("", *pair), (row.cells[at],)) for row in table.rows]
        givens += _directed(table, own, winners[at]) if at in winners else own
    if not winners:
        _note_one_way(table, givens)
    return _without_means(table, sorted(givens, key=lambda given: given.row.number))


def _without_means(table: Table, givens: list[Given]) -> list[Given]:
    """The last "expert" may be the others' geometric mean, under any name."""
    ratios: dict[str, list[float]] = {}
    for given in givens:
        ratios.setdefault(given.expert.name, []).append(_ratio(given))
    if len(ratios) < 3 or len(set(map(len, ratios.values()))) > 1:
        return givens
    *others, last = np.array(list(ratios.values()))
    is_pooled = np.allclose(last, np.prod(np.power(others, 1 / len(others)), axis=0), rtol=0, atol=0.006)
    if not is_pooled or any(np.allclose(last, own, rtol=0, atol=0.006) for own in others) or len(last) < 3:
        return givens
    table.notices.append(_("Left out, as the geometric mean of the others: %s.") % (name := list(ratios)[-1]))
    return [given for given in givens if given.expert.name != name]


def _item_columns(table: Table) -> tuple[int, int] | None:
    found = [
        next(
            (at for at in table.free() if pattern.fullmatch(words.plain(table.header[at]))),
            table.having(role),
        )
        for role, pattern in (("First", FIRST), ("Second", SECOND))
    ]
    first, second = table.having("First") or found[0], table.having("Second") or found[1]
    reason = _("its heading says so")
    if first is None or second is None:
        # Two columns that hold the same names, but never in the same row.
        texts = [at for at in table.free()[:12] if is_text(table.values(at))]
        reason = _("it names items")
        for first, second in itertools.combinations(texts, 2):
            if set(table.values(first)) & set(table.values(second)) - {""} and not any(
                row.cells[first] == row.cells[second] for row in table.rows
            ):
                break
        else:
            return None
    # A matrix may well be of Criterion 1 and Criterion 2.
    if not is_text(table.values(second)) and fold(table.header[second]) != "second":
        return None
    for at, role in ((first, "First"), (second, "Second")):
        if at not in table.chosen:
            table.give(at, role, reason)
    return first, second


def _by_items(table: Table, first: int, second: int) -> list[Given]:
    group, people = table.claim("Group"), People(table)
    which = _direction_column(table, first, second)
    table.claim("Ratio", RATIO)
    pairs = [
        (row.cells[group or 0] if group is not None else "", row.cells[first], row.cells[second])
        for row in table.rows
    ]
    if not people.columns and len(set(pairs)) < len(pairs):
        for at in table.free():
            names = _filled_down(table.values(at))
            if len(set(zip(names, pairs, strict=True))) == len(pairs) > len(set(names)) and (
                is_text([n for n in names if n]) or table.having("Ratio") is not None
            ):
                table.give(at, "Expert", _("it tells repeated pairs apart"))
                break
    unused = table.free()
    givens = list(Layout(table, ["Group", "First", "Second"], ["Ratio"], Expected()).read())
    if which is not None:
        return _directed(table, givens, which)
    if _note_one_way(table, givens := _without_means(table, givens)):
        for at in unused:
            if (
                table.roles[at].name == LEFT_OUT
                and 1 < len(set(table.values(at)) - {""}) <= 3
                and not words.is_aside(table.header[at])
            ):
                problem = _(
                    "No ratio is below 1, so “%s” may say which item matters more. Write that item's name "
                    "in it, or if it means something else, leave it out."
                )
                raise TableError(
                    problem % table.title(at)
                    + table.choices.advice("", " " + _("The option is --leave-out."))
                )
    return givens


def _filled_down(cells: Sequence[str]) -> list[str]:
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]


def _direction_column(table: Table, first: int, second: int) -> int | None:
    if chosen := [at for role in (WHICH, WHICH_NOT) if (at := table.having(role)) is not None]:
        return chosen[0]
    for at in table.free():
        heading, rows = (
            words.plain(table.header[at]),
            [row for row in table.rows if not is_blank(row.cells[at])],
        )
        is_less, is_said = words.LESS.search(heading), words.MORE.search(heading)
        named = [row for row in rows if _side(row, at, first, second) is not None]
        is_coded = all(is_figure(row.cells[at]) for row in rows)
        if 2 * len(named) > len(rows) and (
            not is_coded or ((is_less or is_said) and len(named) == len(rows))
        ):
            table.give(at, WHICH_NOT if is_less else WHICH, _("it names one item of each pair"))
            said = (
                _("“%s” was read as the item that matters less.")
                if is_less
                else _("“%s” was read as the item that matters more.")
            )
            table.notices.append(said % table.title(at))
            return at
    return None


def _side(row: Row, at: int, first: int, second: int) -> int | None:
    word, names = fold(row.cells[at]), [fold(row.cells[first]), fold(row.cells[second])]
    if word in names:
        return names.index(word)
    return next((side for side, said in enumerate(SIDES) if word in said), None)


def _directed(table: Table, givens: Sequence[Given], which: int) -> list[Given]:
    """With the item that matters more put first."""
    directed, problems, is_less = [], [], table.roles[which].name == WHICH_NOT
    for given in givens:
        group, *names = given.labels
        word, ratio = given.row.cells[which], _ratio(given)
        side = _side(Row(0, (word, *names)), 0, 1, 2)
        if side is None and not is_blank(given.cells[0]) and ratio != 1:
            cause = _("name the item that matters more, or give a ratio of 1")
            problems.append(given._replace(columns=[which]).problem(table, cause))
        elif ratio < 1:
            problems.append(
                given.problem(table, _("where a column names the item, the ratio runs from 1 to 9"))
            )
        elif side is None and EQUAL.fullmatch(fold(word)):
            directed.append(given._replace(cells=("1",)))
        else:
            directed.append(given._replace(labels=(group, *names[:: -1 if bool(side) != is_less else 1])))
    if problems:
        raise TableError(*problems)
    return directed


def _ratio(given: Given) -> float:
    try:
        return read_quantity(given.cells[0], largest=9) or float("nan")
    except ValueError:
        return float("nan")


def _note_one_way(table: Table, givens: Sequence[Given]) -> bool:
    is_one_way = len(givens) > 2 and not any(_ratio(given) < 1 for given in givens)
    if is_one_way:
        table.notices.append(
            _("No ratio is below 1: the first item of each pair matters at least as much as the second.")
        )
    return is_one_way
