"""Erasing a person's name, address and free text from a study. No figure changes: runs use numbers."""

import json
import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.models import Action, Assessment, Note, Review
from assessments.runs.analysis import analysis_of
from assessments.runs.structures import Rewrite
from elicitation.models import Answer, Expert, LogEntry, Study, Subject, Tally
from elicitation.rounds.rosters import relabel_subjects
from elicitation.rules.labels import fold
from elicitation.rules.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.rules.mentions import Finder, Mention
from elicitation.rules.texts import LABELS, PROSE, throughout, under
from elicitation.structures import dump, load

Change = Callable[[Any], Any]


def names_in(study: Study) -> list[str]:
    return [
        name for people in (study.experts, study.subjects) for name in people.values_list("name", flat=True)
    ]


def rewritten(kind: str, snapshot: object, comment: Rewrite, other: Callable[[str], str]) -> Any:
    """A stored snapshot with its free text changed."""
    return snapshot and dump(load(snapshot, analysis_of(kind).types[0]).rewritten(comment, other))


def mentions_of(person: Expert | Subject) -> list[tuple[Mention, str]]:
    """What an erasure could blank out, each with where it was first found. It changes nothing."""
    erasure = _Erasure(person, chosen=(), is_trial=True)
    erasure.go()
    return list(erasure.found.values())


@transaction.atomic
def erase(person: Expert | Subject, *, mentions: bool = True, chosen: Collection[str] | None = None) -> None:
    """`chosen` has the keys of the mentions to blank out. By default they are the likely ones."""
    study = person.study
    study.lock()
    _Erasure(person, chosen if mentions else ()).go()
    study.uploads.all().delete()
    study.jobs.all().delete()
    person.refresh_from_db()
    if isinstance(person, Expert):
        person.name, person.email, person.link_key = _("Expert %d (erased)") % person.number, "", ""
        # A mail server's reply may quote the address.
        person.invitations.all().delete()
    else:
        person.name = _("Subject %d (erased)") % person.number
        relabel_subjects(study, {person.number: (person.name, person.team)})
    person.save()


class _Erasure:
    """One walk through every text of a study, so that the trial and the deed cannot differ."""

    def __init__(
        self, person: Expert | Subject, chosen: Collection[str] | None, *, is_trial: bool = False
    ) -> None:
        self.person, self.study, self.chosen, self.is_trial = person, person.study, chosen, is_trial
        names = [getattr(person, "email", ""), person.name] if is_trial or chosen != () else []
        self.finder = Finder(names, names_in(self.study), with_parts=True)
        self.found: dict[str, tuple[Mention, str]] = {}
        self.labels: dict[str, str] = {}
        self.taken = set[str]()

    def go(self) -> None:
        self._set_up()
        self._teams()
        self._answers()
        self._runs()
        self._actions()
        relabelled = partial(throughout, change=self._relabelled)
        if self.labels:
            assessments = Assessment.objects.filter(subject__study=self.study)
            self._replace(
                assessments, relabelled, "losses", "details", "costliest", "critical", "grade", "near"
            )
        prose = self._prose(_("The history"))
        for entry in self.study.log.filter(details__has_any_keys=PROSE):
            if (kept := under(entry.details, PROSE, prose)) != entry.details and not self.is_trial:
                LogEntry.objects.filter(pk=entry.pk).relabel(kept)

    def _set_up(self) -> None:
        study, own = self.study, Study.objects.filter(pk=self.study.pk)
        self._replace(own, self._prose(_("The study's title"), NAME_LENGTH), "title")
        letters = self._prose(_("The purpose, invitation or consent text"))
        self._replace(own, letters, "purpose", "invitation_text", "consent_text")
        self._replace(study.experts.all(), letters, "consented_to")
        self.taken.update(map(fold, study.factors.values_list("name", flat=True)))
        self._replace(study.factors.all(), partial(self._label, _("A factor's name")), "name")
        self._replace(study.factors.all(), self._prose(_("A factor's description")), "description")
        self._replace(own, partial(self._within, _("The set-up")), "setup")
        self._replace(
            study.rounds.all(), partial(self._within, _("A round's questions")), "definition", "outcome"
        )
        self._replace(study.publications.all(), self._prose(_("A note on publishing")), "reason")

    def _teams(self) -> None:
        study = self.study
        teams = {*study.subjects.values_list("team", flat=True)}
        teams.update(team for own in study.memberships.values_list("teams", flat=True) for team in own)
        self.taken.update(map(fold, teams))
        renamed = {
            team: new for team in sorted(teams) if (new := self._label(_("A team's name"), team)) != team
        }
        if not renamed:
            return
        members = study.subjects.filter(team__in=renamed).values_list("number", "name", "team")
        relabel_subjects(study, {number: (name, renamed[team]) for number, name, team in members})
        self._replace(study.subjects.all(), lambda team: renamed.get(team, team), "team")
        self._replace(study.actions.all(), lambda team: renamed.get(team, team), "team")
        self._replace(study.memberships.all(), lambda own: [renamed.get(team, team) for team in own], "teams")

    def _answers(self) -> None:
        answers = Answer.objects.filter(response__round__study=self.study)
        for pk, expert, question, text in list(
            answers.exclude(comment="").values_list("pk", "response__expert__number", "question", "comment")
        ):
            if (kept := self._comment(str(expert), question, text)) != text and not self.is_trial:
                answers.filter(pk=pk).update(comment=kept)
        proposals = answers.filter(response__round__kind="proposals", value__isnull=False)
        if isinstance(self.person, Expert):
            if not self.is_trial:
                proposals.filter(response__expert=self.person).update(value=None, skipped=True)
            proposals = proposals.exclude(response__expert=self.person)
        self._replace(proposals, self._prose(_("A proposed factor"), NAME_LENGTH), "value")
        self._replace(Tally.objects.filter(round__study=self.study), self._source, "source")

    def _runs(self) -> None:
        where = _("An analysis")
        for run in self.study.runs.defer("result").iterator(chunk_size=1):
            snapshot = rewritten(run.kind, run.snapshot, self._comment, self._source)
            # Walking a large snapshot is slow, and most mention nobody.
            if any(self.finder.find(re.sub(r"\\[nrt]", " ", json.dumps(snapshot, ensure_ascii=False)))):
                # A result repeats the labels of its snapshot, also inside longer ones.
                under(snapshot, LABELS, partial(self._label, where))
                snapshot, run.result, run.summary = (
                    throughout(under(part, PROSE, self._prose(where)), self._relabelled)
                    for part in (snapshot, run.result, run.summary)
                )
                if not self.is_trial and run.state == run.State.DONE:
                    run.save(update_fields=["result", "summary"])
            if not self.is_trial:
                run.snapshot, run.erasures = snapshot, run.erasures + 1
                run.save(update_fields=["snapshot", "erasures"])

    def _actions(self) -> None:
        """What was written of the person alone goes whole."""
        study, where = self.study, _("An action")
        actions, notes = study.actions.all(), Note.objects.filter(action__study=study)
        experts = study.experts.all()
        if isinstance(self.person, Subject):
            if not self.is_trial:
                notes.filter(action__subject=self.person).delete()
                actions.filter(subject=self.person).update(title=_("Erased"), state=Action.State.DROPPED)
            actions, notes = actions.exclude(subject=self.person), notes.exclude(action__subject=self.person)
        else:
            if not self.is_trial:
                experts.filter(pk=self.person.pk).update(excluded_because="")
            experts = experts.exclude(pk=self.person.pk)
        self._replace(actions, self._prose(where, NAME_LENGTH), "title")
        self._replace(study.actions.all(), self._relabelled, "about_name")
        self._replace(notes, self._prose(where), "text")
        self._replace(Review.objects.filter(run__study=study), self._prose(_("A review")), "note")
        self._replace(
            experts, self._prose(_("A reason to exclude an expert"), NAME_LENGTH), "excluded_because"
        )

    def _comment(self, expert: str, question: str, text: str) -> str:
        number = str(self.person.number)
        is_own = expert == number if isinstance(self.person, Expert) else question.startswith(f"{number}-")
        return "" if is_own else self._blanked(_("A comment"), TEXT_LENGTH, text)

    def _source(self, text: str) -> str:
        return self._blanked(_("The source of vote counts"), NAME_LENGTH, text)

    def _prose(self, where: str, most: int = TEXT_LENGTH) -> Callable[[str], str]:
        return partial(self._blanked, where, most)

    def _blanked(self, where: str, most: int, text: str) -> str:
        def is_chosen(mention: Mention) -> bool:
            self.found.setdefault(mention.key, (mention, where))
            return mention.is_likely if self.chosen is None else mention.key in self.chosen

        return self.finder.blanked(text, most, is_chosen)

    def _label(self, where: str, text: str) -> str:
        """Two labels that differed still do, so that no factors, and no managers' teams, run together."""
        if (
            text not in self.labels
            and (new := self._blanked(where, max(NAME_LENGTH, len(text)), text)) != text
        ):
            if fold(new) in self.taken:
                new = f"{new[: NAME_LENGTH - 6]} {len(self.taken)}"
            self.taken.add(fold(new))
            self.labels[text] = new
        return self.labels.get(text, text)

    def _relabelled(self, text: str) -> str:
        for old in sorted((old for old in self.labels if old in text), key=len, reverse=True):
            text = re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", self.labels[old].replace("\\", r"\\"), text)
        return text

    def _within(self, where: str, stored: Any) -> Any:
        return under(under(stored, PROSE, self._prose(where)), LABELS, partial(self._label, where))

    def _replace(self, rows: QuerySet[Any], change: Change, *fields: str) -> None:
        for pk, *values in list(rows.values_list("pk", *fields)):
            changed = {
                field: new for field, old in zip(fields, values, strict=True) if (new := change(old)) != old
            }
            if changed and not self.is_trial:
                rows.filter(pk=pk).update(**changed)
