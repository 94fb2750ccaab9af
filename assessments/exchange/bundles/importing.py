"""A bundle as a new study."""

import base64
import logging
from collections.abc import Mapping
from typing import Any

from django.apps import apps
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assessments.dashboard.method import checklist_of
from assessments.exchange.bundles.layout import SECTIONS, Bundle, unpack
from assessments.models import SNAPSHOT_FORMAT, Run
from assessments.runs.analysis import abridge, analysis_of
from assessments.runs.panels import described
from elicitation.models import Factor, Membership, Round, Study, User
from elicitation.models.bulk import as_json, insert_answers
from elicitation.models.studies import new_key
from elicitation.rounds.lifecycle import close_round
from elicitation.rules import progress
from elicitation.rules.limits import NAME_LENGTH, TREE_DEPTH
from elicitation.rules.refusals import Refusal
from elicitation.structures import dump
from elicitation.studies.history import lines, record
from hra_core import InputError

logger = logging.getLogger(__name__)
ROWS_PER_QUERY = 500


class LaterRevision(Refusal):
    pass


def import_bundle(data: bytes, by: User) -> Study:
    """Its experts get new links. Open rounds are closed, so that nobody is mailed unasked."""
    progress.begin(_("Unpacking the bundle"))
    try:
        bundle = unpack(data)
    except InputError as error:
        raise Refusal(str(error)) from None
    if not bundle.is_intact:
        raise Refusal(_("This bundle has been changed since it was exported, so it cannot be imported."))
    study, people = None, dict[int, User]()
    try:
        progress.begin(_("Saving the study"))
        with transaction.atomic():
            people = {row["id"]: _stand_in(row["name"]) for row in bundle.rows("people")}
            made = _create(bundle, people)
            for round_ in made.rounds.filter(state=Round.State.OPEN):
                close_round(round_, by)
        # Nobody can see it yet, so the slow part needs no lock.
        _read_through(study := made)
    except Exception as error:
        if study:
            study.delete()
            User.objects.filter(pk__in=[person.pk for person in people.values()]).delete()
        if isinstance(error, LaterRevision):
            raise
        logger.warning("A bundle could not be imported: %r", error)
        raise Refusal(_("This bundle's contents do not fit together, so nothing was imported.")) from None
    with transaction.atomic():
        _tell_apart(study, by)
        study.memberships.create(user=by, role=Membership.Role.ANALYST)
        record(study, by, "imported")
    return study


def _create(bundle: Bundle, people: Mapping[int, User]) -> Study:
    ids: dict[str, dict[int, int]] = {"people": {id_: person.pk for id_, person in people.items()}}
    for name, section in SECTIONS.items():
        if name == "answers":
            _create_answers(bundle, ids["responses"])
            continue
        model, rows = apps.get_model(section.model), list(bundle.rows(name))
        for row in rows * (name == "attachments"):
            row["content"] = base64.b64decode(row["content"])
        references = section.references
        others = {column: to for column, to in references.items() if to != name}
        if name == "factors":
            ids[name] = _create_tree(rows, ids["study"])
            continue
        made = [
            model(
                **{
                    column: value
                    for column, value in row.items()
                    if column != "id" and column not in references
                },
                **{f"{column}_id": row[column] and ids[to][row[column]] for column, to in others.items()},
                **({"study_id": next(iter(ids["study"].values()))} if section.path == "study" else {}),
            )
            for row in rows
        ]
        model.objects.bulk_create(made, batch_size=ROWS_PER_QUERY)
        ids[name] = {row["id"]: saved.pk for row, saved in zip(rows, made, strict=True)}
        _restore(model, made, rows, ids[name], references.keys() - others.keys())
    (pk,) = ids["study"].values()
    return Study.objects.get(pk=pk)


def _create_answers(bundle: Bundle, responses: Mapping[int, int]) -> None:
    insert_answers(
        (
            responses[response],
            str(key),
            as_json(value),
            bool(skipped),
            0,
            str(comment),
            0,
            bool(withheld),
            "".join(how),
        )
        for _id, response, key, value, skipped, comment, withheld, *how in bundle.content["answers"].rows
    )


def _create_tree(rows: list[dict[str, Any]], studies: dict[int, int]) -> dict[int, int]:
    """Parents first, because two factors may share a name only under different ones."""
    (study,) = studies.values()
    ids: dict[int, int] = {}
    for _depth in range(TREE_DEPTH):
        for row in [row for row in rows if row["id"] not in ids and row["parent"] in (None, *ids)]:
            own = {column: value for column, value in row.items() if column not in ("id", "parent")}
            ids[row["id"]] = Factor.objects.create(study_id=study, parent_id=ids.get(row["parent"]), **own).pk
    return ids


def _restore(
    model: Any, made: list[Any], rows: list[dict[str, Any]], ids: dict[int, int], own: set[str]
) -> None:
    """What creating a row cannot set: a time that stamps itself, and a reference within its own table."""
    stamps = [
        f.name
        for f in model._meta.fields
        if getattr(f, "auto_now", False) or getattr(f, "auto_now_add", False)
    ]
    if not (stamps or own):
        return
    for saved, row in zip(made, rows, strict=True):
        for column in stamps:
            setattr(saved, column, row[column])
        for column in own:
            setattr(saved, f"{column}_id", row[column] and ids[row[column]])
    model._base_manager.bulk_update(made, [*stamps, *own], batch_size=ROWS_PER_QUERY)


def _tell_apart(study: Study, by: User) -> None:
    if by.memberships.filter(study__title=study.title).exists():
        mark = " " + _("(imported %s)") % date_format(timezone.now(), "j M Y, H:i")
        study.title = study.title[: NAME_LENGTH - len(mark)] + mark
        study.save(update_fields=["title"])


def _stand_in(name: str) -> User:
    label = _("%s (imported)") % name.removesuffix(_("%s (imported)") % "")
    return User.objects.create(
        name=label[:NAME_LENGTH],
        email=f"{new_key()}@imported.invalid",
        password=make_password(None),
        is_active=False,
        is_imported=True,
    )


def _read_through(study: Study) -> None:
    """Word each finding afresh. Whatever the main pages could not show fails here instead."""
    if study.runs.exclude(snapshot_format=SNAPSHOT_FORMAT).exists():
        raise ValueError("unknown snapshot format")
    for run in progress.counted(_("Checking the analyses"), list(study.runs.done().light())):
        if run.revision > analysis_of(run.kind).revision:
            raise LaterRevision(
                _("This bundle has analyses by a later Concord, whose methods this one lacks. Upgrade it.")
            )
        abridge(outcome := analysis_of(run.kind).open(run))
        study.runs.filter(pk=run.pk).update(summary=dump(described(outcome).finding))
    study.runs.filter(state=Run.State.RUNNING).update(state=Run.State.QUEUED)
    checklist_of(study)
    list(lines(study, study.log.all()))
