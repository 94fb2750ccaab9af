"""Grade votes: one subject at a time, a grade for each factor. An answer is a place, 0 for the best."""

from collections.abc import Iterator, Sequence
from typing import Self

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from elicitation.methods.fuzzy.scale import scale_of
from elicitation.models import Assignment, Round, Study
from elicitation.questionnaires.base import Choice, Page, Question, Questionnaire, Roster
from elicitation.rules.refusals import Refusal
from elicitation.structures import Item
from elicitation.studies.tree import TOP, outline, paths_of
from elicitation.web.navigation import ASSIGNMENTS, FACTORS, SUBJECTS


class Leaf(Item):
    group: str = ""


class Grades(Questionnaire):
    factors: Sequence[Leaf]
    grades: Sequence[str]

    name = _("Grades")
    task = _("Grade each person on each factor")
    template = "methods/fuzzy/grades.html"
    seconds_per_question = 4
    takes_counts = True
    reviews_by_page = True
    importer = "elicitation.methods.fuzzy.uploads.GradesImporter"
    label_columns, answer_columns = ("Subject", "Group", "Factor"), ("Grade",)

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        asks = cls._on_anyone(study)
        if not study.subjects.exists():
            raise Refusal(_("Add the subjects to grade first."), SUBJECTS.link(study))
        return asks

    @classmethod
    def now(cls, round_: Round) -> Self:
        """For an upload, which may bring a draft its first subjects."""
        return cls._on_anyone(round_.study) if round_.is_draft else cls.of(round_)

    @classmethod
    def _on_anyone(cls, study: Study) -> Self:
        if not (tree := outline(study)):
            raise Refusal(_("Add factors first."), FACTORS.link(study))
        paths = {**paths_of(tree), TOP: ""}
        leaves = [Leaf(n.key, n.name, n.description, paths[n.parent]) for n in tree if not n.is_group]
        return cls(leaves, scale_of(study).names)

    def seated(self, study: Study) -> Roster:
        assigned: dict[str, list[int]] = {}
        subjects = {}
        rows = Assignment.objects.filter(expert__study=study).order_by("subject__team", "subject__number")
        for expert, subject, name, team in rows.values_list(
            "expert__number", "subject__number", "subject__name", "subject__team"
        ):
            assigned.setdefault(str(expert), []).append(subject)
            subjects[str(subject)] = name, team
        return Roster(assigned=assigned, subjects=subjects)

    def cautions(self, study: Study) -> Iterator[str]:
        if count := study.subjects.count() - len(self.roster.subjects):
            unrated = ngettext("%d subject has no rater.", "%d subjects have no rater.", count) % count
            yield ASSIGNMENTS.link(study).after(f"{unrated} {_('You can assign them after opening too.')}")
        if study.factors.filter(sensitive=True).exists():
            warning = _("Some factors are sensitive, and grading staff on them may be unlawful.")
            yield FACTORS.link(study).after(warning)

    def pages(self, expert: int) -> list[Page]:
        roster, pages = self.roster, []
        for subject in roster.assigned.get(str(expert), ()):
            name, team = roster.subjects[str(subject)]
            pages.append(Page(str(subject), name, len(self.factors), team))
        return pages

    def size(self, expert: int) -> int:
        return len(self.roster.assigned.get(str(expert), ())) * len(self.factors)

    def keys(self, expert: int, page: str) -> list[str]:
        return [vote_key(page, factor.key) for factor in self.factors]

    def questions(self, expert: int, page: str) -> list[Question]:
        choices = [Choice(str(place + 1), place, name) for place, name in enumerate(self.grades)]
        return [
            Question(vote_key(page, factor.key), factor.name, choices, factor.description, factor.group)
            for factor in self.factors
        ]

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, question.section or paths_of([])[TOP], question.label


def vote_key(subject: int | str, factor: str) -> str:
    return f"{subject}-{factor}"
