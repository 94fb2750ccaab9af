"""A study as a bundle."""

import base64
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial

from django.apps import apps
from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.exchange.bundles.layout import FORMAT, SECTIONS, Bundle, Row, Rows, checksum, pack
from assessments.exchange.personal.erasure import names_in, rewritten
from elicitation.models import Study, User
from elicitation.rules import progress
from elicitation.rules.limits import NAME_LENGTH
from elicitation.rules.mentions import Finder
from elicitation.rules.texts import PROSE, under
from hra_core import __version__


def export_bundle(study: Study, *, named: bool) -> bytes:
    return pack(bundle_of(study, named=named))


def bundle_of(study: Study, *, named: bool) -> Bundle:
    with _one_moment():
        rows = {
            name: list(
                apps.get_model(section.model)
                .objects.filter(**{section.path: study.pk})
                .order_by("pk")
                .values(*section.columns)
            )
            for name, section in progress.counted(_("Reading the study"), SECTIONS.items())
        }
    users = {
        row[column]
        for name, s in SECTIONS.items()
        for column, to in s.references.items()
        if to == "people"
        for row in rows[name]
    }
    people = dict(User.objects.filter(pk__in=users).order_by("pk").values_list("pk", "name"))
    if not named:
        _anonymise(
            rows, [*names_in(study), *people.values(), *(expert["email"] for expert in rows["experts"])]
        )
        people = {pk: _("Analyst %d") % place for place, pk in enumerate(people, start=1)}
    content = {"people": Rows(["id", "name"], [list(person) for person in people.items()])}
    for name, section in SECTIONS.items():
        plain = [list(map(_plain, row.values())) for row in rows.pop(name)]
        content[name] = Rows(section.columns, plain)
    progress.begin(_("Packing the bundle"))
    return Bundle(
        FORMAT, f"Concord {__version__}", timezone.now().isoformat(), named, checksum(content), content
    )


def _plain(cell: object) -> object:
    if isinstance(cell, bytes | memoryview):
        return base64.b64encode(cell).decode()
    return cell.isoformat() if isinstance(cell, date) else cell


@contextmanager
def _one_moment() -> Iterator[None]:
    """Reads that all see the database as it stood at the first, and hold nobody up."""
    if connection.in_atomic_block:
        yield
        return
    is_sqlite = connection.vendor == "sqlite"
    # Django's own transactions would take SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _anonymise(rows: Mapping[str, list[Row]], names: list[str]) -> None:
    unnamed = partial(Finder(names).blanked, most=NAME_LENGTH)
    for expert in rows["experts"]:
        expert |= {"name": _("Expert %d") % expert["number"], "email": ""}
    for subject in rows["subjects"]:
        subject["name"] = _("Subject %d") % subject["number"]
    for round_ in rows["rounds"]:
        roster = round_["definition"].get("roster", {}).get("subjects", {})
        roster |= {
            number: [_("Subject %s") % number, unnamed(team)] for number, (_name, team) in roster.items()
        }
    proposing = {round_["id"] for round_ in rows["rounds"] if round_["kind"] == "proposals"}
    proposals = {response["id"] for response in rows["responses"] if response["round"] in proposing}
    for answer in rows["answers"]:
        answer["comment"] = ""
        if answer["response"] in proposals:
            answer |= {"value": None, "skipped": True}
    for note in rows["notes"]:
        note["text"] = _("[left out]")
    for run in rows["runs"]:
        run["snapshot"] = rewritten(run["kind"], run["snapshot"], lambda *_comment: "", unnamed)
    for entry in rows["history"]:
        entry["details"] = under(entry["details"], ["member"], lambda name: _("a member"))
    for name, column in (
        ("study", "setup"),
        ("rounds", "definition"),
        ("runs", "snapshot"),
        ("runs", "result"),
        ("history", "details"),
    ):
        for row in rows[name]:
            row[column] = under(row[column], PROSE, unnamed)
    texts = {
        "factors": "description",
        "study": "title purpose invitation_text consent_text",
        "experts": "consented_to excluded_because",
        "actions": "title about_name team",
        "reviews": "note",
        "subjects": "team",
        "tallies": "source",
        "publications": "reason",
    }
    for name, columns in texts.items():
        for row in rows[name]:
            row |= {column: unnamed(row[column]) for column in columns.split()}
