"""Which column of a table of marks has the labels, and whether they are experts or factors."""

import re
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.cells import NUMBER
from elicitation.tables.grids import BRACKETED
from elicitation.tables.layouts import is_from_a_form
from elicitation.tables.problems import Ambiguity, TableError, some
from elicitation.tables.screening import is_running, is_text
from elicitation.tables.table import Table

EXPERT = re.compile(r"(expert|rater|judge|respondent|assessor|panell?ist|participant|record id)s?(?![a-z])")
FACTOR = re.compile(r"((reliability|risk) )?(factor|item|criterion|criteria|question|psf)s?(?![a-z])")
ROLES = {"rows": "Expert", "columns": "Factor"}


def orient(table: Table, factors: Collection[str], experts: Collection[str]) -> None:
    """Give the column of labels its role. `factors` and `experts` are the folded names that a study has."""
    table.require_columns()
    table.offer("Expert", "Factor")
    if table.having("Expert") is not None or table.having("Factor") is not None:
        return
    factor = next((at for at in table.free() if _names(table.header[at], FACTOR, words.FACTOR)), None)
    expert = next((at for at in table.free() if _names(table.header[at], EXPERT, words.EXPERT)), None)
    is_form = is_from_a_form(table) or table.find(words.LAST_NAME) is not None
    if factor is not None and (expert is not None or table.find(words.NAME | words.ADDRESS) is not None):
        table.give(factor, "Factor", _("its heading says so"))
        return
    if factor is None and is_form and table.choices.experts_in != "columns":
        return
    label = next(at for at in (factor, expert, _labels_by_value(table)) if at is not None)
    corner, down = table.header[label], [cell for cell in table.values(label) if not words.is_aside(cell)]
    across = [
        name
        for at in table.free()
        if at != label
        and not words.is_aside(name := table.header[at])
        and not words.NUMBERING.fullmatch(fold(name))
    ]
    if corner and not _kind([corner]) and across and all(NUMBER.fullmatch(name) for name in across):
        raise TableError(
            _("The first row (%s) holds marks. Add a header row that names the columns.") % corner
        )
    if direction := table.choices.experts_in:
        table.give(label, ROLES[direction], _("you said so"))
    elif known := _by_known_names(down, across, factors, experts):
        table.give(label, known, _("the study has these names"))
    else:
        table.give(label, _by_labels(corner, down, across), _("the labels say so"))


def _names(heading: str, pattern: re.Pattern[str], others: Collection[str]) -> bool:
    return bool(pattern.fullmatch(words.plain(heading))) or words.plain(heading) in others


def _labels_by_value(table: Table) -> int:
    """The first column that names each row, which may stand after a number or a category."""
    if not (free := table.free()):
        raise table.lacking(["Factor"], ["Factor", _("then each expert")])
    texts = [at for at in free if is_text(table.values(at)) and not words.is_aside(table.header[at])]
    distinct = [at for at in texts if len(set(table.values(at)) - {""}) == len(table.rows)]
    is_id = is_running(table.values(free[0])) or _kind([table.header[free[0]]])
    return next((at for at in (*distinct, *texts) if at <= free[0] + 2 or not is_id), free[0])


def _by_known_names(
    down: Sequence[str], across: Sequence[str], factors: Collection[str], experts: Collection[str]
) -> str:
    for known, roles in ((factors, ("Factor", "Expert")), (experts, ("Expert", "Factor"))):
        is_down, is_across = (any(fold(label) in known for label in labels) for labels in (down, across))
        if is_down != is_across and (known is factors or (not _kind(down) and not _kind(across))):
            return roles[is_across]
    return ""


def _kind(labels: Sequence[str]) -> str | None:
    for kind, pattern, others in (("Expert", EXPERT, words.EXPERT), ("Factor", FACTOR, words.FACTOR)):
        stems = [re.sub(r"[\W\d_]+$", "", words.plain(label)) for label in labels]
        if 2 * sum(bool(pattern.match(stem)) or stem in others for stem in stems) > len(labels):
            return kind
    return None


def _by_labels(corner: str, down: Sequence[str], across: Sequence[str]) -> str:
    """What the rows are, if the labels say so and don't contradict each other."""
    questions = [found[1] for name in across if (found := BRACKETED.fullmatch(name))]
    along = "Factor" if len(questions) > 1 and len(set(questions)) == 1 else _kind(across)
    # A corner such as "Factor \ Expert" names the rows first.
    said = {_kind([corner]), _kind(down), along and {"Expert": "Factor", "Factor": "Expert"}[along]}
    if len(kinds := [kind for kind in said if kind]) == 1:
        return kinds[0]
    question = _("It is not clear whether the rows (%(rows)d) or the columns (%(columns)d) are the experts.")
    raise Ambiguity(
        question % {"rows": len(down), "columns": len(across)},
        "experts-in",
        {"rows": _("The rows: %s") % some(down, 3), "columns": _("The columns: %s") % some(across, 3)},
    )
