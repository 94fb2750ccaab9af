"""Reading an upload into all that its preview shows, and saving it. A page or a worker may do either."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pkgutil import resolve_name

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Assignment, Job, Study, Upload
from elicitation.rules import progress
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, dump, load
from elicitation.studies.changes import recorded
from elicitation.tables.choices import LEFT_OUT, USED, Choices
from elicitation.tables.problems import Ambiguity, clipped
from elicitation.tables.reading import read_table
from elicitation.tables.table import HEADER, Role, Table
from elicitation.uploads.base import MOST_ROWS_LISTED, Plan, Saver
from elicitation.web.background import Outcome
from elicitation.web.components import cell
from hra_core import InputError

MOST_LINES, MOST_COLUMNS = 100, 300
FIRST_ROWS, ODD_ROWS, LAST_ROWS = 6, 10, 2


class ShownColumn(Frozen):
    number: int
    title: str
    role: Role
    chosen: str


class ShownRow(Frozen):
    number: int
    # Each with whether its column is left out.
    cells: Sequence[tuple[str, bool]]
    role: Role
    chosen: str
    follows_a_gap: bool


class Sample(Frozen):
    """A table's first and last rows, and any that were left out, with the role of each row and column."""

    columns: Sequence[ShownColumn]
    rows: Sequence[ShownRow]
    roles: Sequence[str]
    sheets: Sequence[str]
    hidden_columns: int


class Asked(Frozen):
    question: str
    option: str
    choices: Mapping[str, str]


class Preview(Frozen, kw_only=True):
    summary: str = ""
    rows: Sequence[Sequence[str]] = ()
    notices: Sequence[str] = ()
    problems: Sequence[str] = ()
    asked: Asked | None = None
    sample: Sample | None = None
    is_saved: bool = False


class Reading(Frozen):
    """What a worker needs. `saver` is the dotted path of its class, and `page` the address of the preview."""

    saver: str
    key: str
    upload: int
    choices: Choices
    saving: bool
    page: str


def read_upload(saver: Saver, upload: Upload, choices: Choices, *, saving: bool) -> Preview:
    table, before = None, _set_up(upload.study)
    try:
        plan = saver.plan(table := read_table(upload.data, choices))
        if saving:
            _save(plan, upload, before)
    except Ambiguity as ambiguity:
        asked = Asked(ambiguity.question, ambiguity.option, ambiguity.choices)
        return Preview(asked=asked, sample=_sample(table) if table else None)
    except (InputError, Refusal) as error:
        return Preview(problems=_first(str(error).splitlines()), sample=_sample(table) if table else None)
    rows = [[str(cell(value)) for value in row] for row in plan.rows[: MOST_ROWS_LISTED + 1]]
    return Preview(
        summary=str(plan.summary),
        rows=rows,
        notices=_first(table.notes()),
        sample=_sample(table),
        is_saved=saving,
    )


def read_in_the_worker(job: Job) -> Outcome:
    reading = load(job.inputs, Reading)
    if not (upload := Upload.objects.filter(pk=reading.upload).first()):
        raise Refusal(_("That upload has been saved already, or has expired."))
    saver: Saver = resolve_name(reading.saver).again(upload.study, reading.key)
    preview = read_upload(saver, upload, reading.choices, saving=reading.saving)
    if not reading.saving:
        return Outcome(onward=reading.page, details=dump(preview))
    if not preview.is_saved:
        raise Refusal("\n".join(preview.problems) or _("The preview has a question to answer first."))
    return Outcome(onward=saver.onward or saver.back, message=_("Saved. %s") % preview.summary)


@transaction.atomic
def _save(plan: Plan, upload: Upload, before: object) -> None:
    progress.begin(_("Saving"))
    if upload.study:
        upload.study.lock()
    # Of two saves at once, only one finds the upload still there.
    if not Upload.objects.filter(pk=upload.pk).delete()[0]:
        raise Refusal(_("That upload has been saved already, or has expired."))
    if _set_up(upload.study) != before:
        raise Refusal(_("The study changed while the file was being read. Look at the preview again."))
    with recorded(upload.study, upload.by) if upload.study else nullcontext():
        plan.save(upload.by)


def _set_up(study: Study | None) -> object:
    """All that a plan takes for granted, since it was made without a lock."""
    return study and [
        list(rows)
        for rows in (
            Study.objects.filter(pk=study.pk).values_list(
                "setup", "experts_added", "subjects_added", "archived_at"
            ),
            study.experts.values_list("number", "name", "email"),
            study.subjects.values_list("number", "name", "team"),
            study.factors.values_list("key", "name", "parent"),
            study.rounds.values_list("number", "state", "settings", "opened_at"),
            [Assignment.objects.filter(expert__study=study).count()],
        )
    ]


def _first(lines: Sequence[str]) -> list[str]:
    more = [_("… and %d more.") % (len(lines) - MOST_LINES)] * (len(lines) > MOST_LINES)
    return [*map(str, lines[:MOST_LINES]), *more]


def _sample(table: Table) -> Sample:
    roles = [table.roles.get(at, Role("", "")) for at in range(len(table.header))]
    places = sorted(sorted(range(len(roles)), key=lambda at: roles[at].name == USED)[:MOST_COLUMNS])
    grid, count = table.grid, len(table.grid)
    odd = [
        at for at, row in enumerate(grid) if row.number in table.row_roles or row.number in table.kept_rows
    ]
    shown = sorted(
        {*range(count)[:FIRST_ROWS], *odd[:ODD_ROWS], *odd[-ODD_ROWS:], *range(count)[-LAST_ROWS:]}
    )
    chosen = {**table.choices.rows, table.choices.header_row or 0: HEADER}
    return Sample(
        [
            ShownColumn(table.places[at], table.title(at), roles[at], table.chosen.get(at, ""))
            for at in places
        ],
        [
            ShownRow(
                grid[at].number,
                [(clipped(grid[at].cells[place]), roles[place].name == LEFT_OUT) for place in places],
                table.row_roles.get(grid[at].number, Role(USED, "")),
                chosen.get(grid[at].number, ""),
                at > 0 and at - 1 not in shown,
            )
            for at in shown
        ],
        [*table.offered, LEFT_OUT],
        table.sheets if len(table.sheets) > 1 else (),
        len(roles) - len(places),
    )
