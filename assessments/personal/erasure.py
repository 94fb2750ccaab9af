"""Erasing a person's name, address and free text from a study. No figure changes: runs use numbers."""

import re
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.runs.analysis import Json, Rewrite
from elicitation.models import Answer, Expert, Study, Subject, Tally
from elicitation.rounds.rosters import relabel_subject

# A shorter name or code cannot be told from an ordinary word or number in other people's text.
SHORTEST_MENTION = 3


@transaction.atomic
def erase(person: Expert | Subject) -> None:
    study, number = person.study, str(person.number)
    study.lock()
    is_expert = isinstance(person, Expert)
    label = (_("Expert %s (erased)") if is_expert else _("Subject %s (erased)")) % number
    mentions = [
        text
        for text in (getattr(person, "email", ""), person.name)
        if len(text) >= SHORTEST_MENTION and text != label
    ]
    pattern = re.compile(
        "|".join(rf"(?<!\w){re.escape(text)}(?!\w)" for text in mentions) or "(?!)", re.IGNORECASE
    )

    def unnamed(text: str) -> str:
        return pattern.sub(_("[erased]"), text)

    def rewrite(expert: str, question: str, text: str) -> str:
        return "" if (expert == number if is_expert else question.startswith(f"{number}-")) else unnamed(text)

    _erase_from_answers(person, rewrite, unnamed)
    _erase_from_runs(study, rewrite, unnamed)
    _replace(Study.objects.filter(pk=study.pk), unnamed, "title", "purpose", "invitation_text")
    _replace(study.publications.all(), unnamed, "reason")
    _replace(Tally.objects.filter(round__study=study), unnamed, "source")
    study.uploads.all().delete()
    person.name = label
    if isinstance(person, Expert):
        person.email = person.link_key = ""
    else:
        relabel_subject(study, person.number, label, person.team)
    person.save()


def _erase_from_answers(person: Expert | Subject, rewrite: Rewrite, unnamed: Callable[[str], str]) -> None:
    answers = Answer.objects.filter(response__round__study=person.study)
    for pk, expert, question, text in list(
        answers.exclude(comment="").values_list("pk", "response__expert__number", "question", "comment")
    ):
        if (kept := rewrite(str(expert), question, text)) != text:
            answers.filter(pk=pk).update(comment=kept)
    proposals = answers.filter(response__round__kind="proposals", value__isnull=False)
    if isinstance(person, Expert):
        proposals.filter(response__expert=person).update(value=None, skipped=True)
    _replace(proposals, unnamed, "value")


def _erase_from_runs(study: Study, rewrite: Rewrite, unnamed: Callable[[str], str]) -> None:
    for run in study.runs.defer("result").iterator(chunk_size=1):
        run.analysis.rewrite_texts(run.snapshot, rewrite, unnamed)
        run.save(update_fields=["snapshot"])


def _replace(rows: QuerySet[Any], change: Callable[[str], str], *fields: str) -> None:
    for pk, *texts in list(rows.values_list("pk", *fields)):
        changed: Json = {
            field: new for field, text in zip(fields, texts, strict=True) if (new := change(text)) != text
        }
        if changed:
            rows.filter(pk=pk).update(**changed)
