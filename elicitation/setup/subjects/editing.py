"""Changing a study's subjects, and who rates them. Open rounds follow at once."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Assignment, Expert, Study, Subject
from elicitation.rounds.rosters import relabel_subjects, update_rosters
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.studies.names import erase_comments, removed_subject


@dataclass(frozen=True)
class NewSubject:
    name: str
    team: str = ""


@transaction.atomic
def add_subjects(study: Study, new: Sequence[NewSubject]) -> list[Subject]:
    """Add those who are not listed yet. A known name in another team is refused, as it may be a namesake."""
    study.lock()
    listed = {fold(subject.name): subject for subject in study.subjects.all()}
    teams = {fold(subject.team): subject.team for subject in listed.values()}
    added = []
    for entry in new:
        team = teams.setdefault(fold(entry.team), entry.team)
        if namesake := listed.get(fold(entry.name)):
            if team and team != namesake.team:
                raise Refusal(_("“%s” would be in two teams. Give namesakes distinct names.") % entry.name)
            continue
        study.subjects_added += 1
        added.append(Subject(study=study, number=study.subjects_added, name=entry.name, team=team))
        listed[fold(entry.name)] = added[-1]
    if len(listed) > limits.SUBJECTS:
        raise Refusal(_("A study can have at most %d subjects.") % limits.SUBJECTS)
    study.save(update_fields=["subjects_added"])
    return Subject.objects.bulk_create(added)


@transaction.atomic
def edit_subject(subject: Subject, name: str, team: str) -> None:
    study = subject.study
    study.lock()
    others = list(study.subjects.exclude(pk=subject.pk).values_list("name", "team"))
    if any(fold(other) == fold(name) for other, _team in others):
        raise Refusal(_("Another subject is called “%s”. Each needs its own name or code.") % name)
    subject.name, subject.team = (
        name,
        next((known for _name, known in others if fold(known) == fold(team)), team),
    )
    subject.save(update_fields=["name", "team"])
    relabel_subjects(study, {subject.number: (subject.name, subject.team)})


@transaction.atomic
def remove_subject(subject: Subject) -> None:
    erase_comments(subject)
    subject.delete()
    relabel_subjects(subject.study, {subject.number: (removed_subject(subject.number), "")})
    update_rosters(subject.study)


@transaction.atomic
def assign(study: Study, experts: Collection[Expert], subjects: Collection[Subject]) -> None:
    study.lock()
    existing = Assignment.objects.filter(expert__study=study)
    others = existing.count() - existing.filter(expert__in=experts, subject__in=subjects).count()
    if others + len(experts) * len(subjects) > limits.ASSIGNMENTS:
        raise Refusal(_("A study can have at most %d assignments. Choose fewer.") % limits.ASSIGNMENTS)
    Assignment.objects.bulk_create(
        (Assignment(expert=expert, subject=subject) for expert in experts for subject in subjects),
        ignore_conflicts=True,
    )
    update_rosters(study)


@transaction.atomic
def assign_each(study: Study, subjects: Mapping[int, Collection[int]]) -> None:
    """By numbers: for each expert, the subjects to add."""
    experts, listed = (dict(rows.values_list("number", "pk")) for rows in (study.experts, study.subjects))
    Assignment.objects.bulk_create(
        (Assignment(expert_id=experts[e], subject_id=listed[s]) for e, own in subjects.items() for s in own),
        ignore_conflicts=True,
    )
    update_rosters(study)


@transaction.atomic
def move_subjects(study: Study, teams: Mapping[int, str]) -> None:
    """By their numbers, to these teams."""
    moved = [subject for subject in study.subjects.all() if subject.number in teams]
    for team in set(teams.values()):
        Subject.objects.filter(pk__in=[s.pk for s in moved if teams[s.number] == team]).update(team=team)
    relabel_subjects(study, {subject.number: (subject.name, teams[subject.number]) for subject in moved})


@transaction.atomic
def unassign(study: Study, experts: Collection[Expert], subjects: Collection[Subject]) -> None:
    """Votes already given in an open round stop counting, and count again if they are assigned back."""
    study.lock()
    Assignment.objects.filter(expert__in=experts, subject__in=subjects).delete()
    update_rosters(study)


@transaction.atomic
def set_raters(subject: Subject, experts: Collection[Expert]) -> None:
    subject.study.lock()
    subject.assignments.exclude(expert__in=experts).delete()
    assign(subject.study, experts, [subject])
