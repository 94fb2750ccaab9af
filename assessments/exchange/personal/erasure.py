"""Erasing a person's name, address and free text from a study. No figure changes: runs use numbers."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.runs.analysis import analysis_of
from assessments.runs.structures import Rewrite
from elicitation.models import Answer, Expert, Study, Subject, Tally
from elicitation.rounds.rosters import relabel_subjects
from elicitation.structures import dump, load

# A shorter name or code cannot be told from an ordinary word or number in other people's text.
SHORTEST_MENTION = 3


def unnamer(names: Iterable[str], sparing: Iterable[str] = ()) -> Callable[[str], str]:
    """Blanks out whole mentions of these names, except within a longer one that is spared."""
    hidden = {name.lower() for name in names if len(name) >= SHORTEST_MENTION}
    longer = {name.lower() for name in sparing if any(own in name.lower() for own in hidden)}
    either = "|".join(map(re.escape, sorted(hidden | longer, key=len, reverse=True))) or "(?!)"
    pattern = re.compile(rf"(?<!\w)(?:{either})(?!\w)", re.IGNORECASE)
    return lambda text: pattern.sub(
        lambda match: match[0] if match[0].lower() in longer - hidden else _("[erased]"), text
    )


def names_in(study: Study) -> list[str]:
    return [
        name for people in (study.experts, study.subjects) for name in people.values_list("name", flat=True)
    ]


def rewritten(kind: str, snapshot: object, comment: Rewrite, other: Callable[[str], str]) -> Any:
    """A stored snapshot with its free text changed."""
    return dump(load(snapshot, analysis_of(kind).types[0]).rewritten(comment, other))


@transaction.atomic
def erase(person: Expert | Subject, *, mentions: bool = True) -> None:
    study, number = person.study, str(person.number)
    study.lock()
    is_expert = isinstance(person, Expert)
    label = (_("Expert %s (erased)") if is_expert else _("Subject %s (erased)")) % number
    unnamed = unnamer([getattr(person, "email", ""), person.name] if mentions else [], names_in(study))

    def rewrite(expert: str, question: str, text: str) -> str:
        return "" if (expert == number if is_expert else question.startswith(f"{number}-")) else unnamed(text)

    _erase_from_answers(person, rewrite, unnamed)
    _erase_from_runs(study, rewrite, unnamed)
    _replace(
        Study.objects.filter(pk=study.pk), unnamed, "title", "purpose", "invitation_text", "consent_text"
    )
    _replace(study.experts.all(), unnamed, "consented_to")
    for team in set(study.subjects.values_list("team", flat=True)):
        if unnamed(team) != team:
            study.subjects.filter(team=team).update(team=unnamed(team))
            for member, name in study.subjects.filter(team=unnamed(team)).values_list("number", "name"):
                relabel_subjects(study, {member: (name, unnamed(team))})
    person.refresh_from_db()
    _replace(study.publications.all(), unnamed, "reason")
    _replace(Tally.objects.filter(round__study=study), unnamed, "source")
    study.uploads.all().delete()
    study.jobs.all().delete()
    person.name = label
    if isinstance(person, Expert):
        person.email = person.link_key = ""
    else:
        relabel_subjects(study, {person.number: (label, person.team)})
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
        run.snapshot = rewritten(run.kind, run.snapshot, rewrite, unnamed)
        run.erasures += 1
        run.save(update_fields=["snapshot", "erasures"])


def _replace(rows: QuerySet[Any], change: Callable[[str], str], *fields: str) -> None:
    for pk, *texts in list(rows.values_list("pk", *fields)):
        changed = {
            field: new for field, text in zip(fields, texts, strict=True) if (new := change(text)) != text
        }
        if changed:
            rows.filter(pk=pk).update(**changed)
