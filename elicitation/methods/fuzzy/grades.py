"""Grade votes: one subject at a time, a grade for each factor. An answer is a place, 0 for the best.

A factor that belongs to a team or to the site is asked once, on a page of that team's or the site's.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from elicitation.methods.fuzzy.places import GRADES
from elicitation.methods.fuzzy.scale import is_chosen, scale_of, shift_warning
from elicitation.models import Assignment, Round, Study
from elicitation.questionnaires.base import AsPut, Choice, Page, Question, Questionnaire, Roster
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, Item, load
from elicitation.studies.scopes import scopes_in
from elicitation.studies.tree import TOP, outline, paths_of
from elicitation.web.navigation import ASSIGNMENTS, FACTORS, SUBJECTS

SITE, TEAM, GRID = "site", "team", "grid"
MOST_COLUMNS, MOST_CELLS = 8, 2_000


class Leaf(Item):
    group: str = ""


class GradingForm(forms.Form):
    from_last = forms.BooleanField(
        label=_("Raters may start from their own last answers"),
        help_text=_(
            "It is much quicker, but they may overlook a change. Nothing is filled in until they confirm it."
        ),
        required=False,
        initial=False,
    )
    ask_once = forms.BooleanField(
        label=_("Ask once about factors that belong to a team or the site"), required=False, initial=True
    )


class Grading(Frozen):
    from_last: bool = False
    ask_once: bool = True


class Grades(Questionnaire):
    """`scopes` has TEAM or SITE by a factor's key, and the roster's `seats` each subject's team's number."""

    factors: Sequence[Leaf]
    grades: Sequence[str]
    scopes: Mapping[str, str] = {}
    from_last: bool = False

    name = _("Grades")
    task = _("Grade each person on each factor")
    template = "methods/fuzzy/grades.html"
    settings_form = GradingForm
    seconds_per_question = 4
    takes_counts = True
    reviews_by_page = True
    importer = "elicitation.methods.fuzzy.uploads.GradesImporter"
    label_columns, answer_columns = ("Subject", "Group", "Factor"), ("Grade",)

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        asks = cls._on_anyone(study, settings)
        if not study.subjects.exists():
            raise Refusal(_("Add the subjects to grade first."), SUBJECTS.link(study))
        return asks

    @classmethod
    def now(cls, round_: Round) -> Self:
        """For an upload, which may bring a draft its first subjects."""
        return cls._on_anyone(round_.study, round_.settings) if round_.is_draft else cls.of(round_)

    @classmethod
    def _on_anyone(cls, study: Study, settings: object) -> Self:
        if not (tree := outline(study)):
            raise Refusal(_("Add factors first."), FACTORS.link(study))
        paths, chosen = {**paths_of(tree), TOP: ""}, load(settings, Grading)
        leaves = [Leaf(n.key, n.name, n.description, paths[n.parent]) for n in tree if not n.is_group]
        scopes = scopes_in(study, tree) if chosen.ask_once else {}
        shared = {leaf.key: scopes[leaf.key] for leaf in leaves if leaf.key in scopes}
        return cls(leaves, scale_of(study).names, shared, chosen.from_last)

    @classmethod
    def misgiving(cls, study: Study) -> Refusal | None:
        if is_chosen(study) or not (shift := shift_warning(scale_of(study))):
            return None
        return Refusal(f"{shift} {_('Choose the bands first.')}", GRADES.link(study))

    def seated(self, study: Study) -> Roster:
        assigned: dict[str, list[int]] = {}
        subjects = {}
        rows = Assignment.objects.filter(expert__study=study).order_by("subject__team", "subject__number")
        for expert, subject, name, team in rows.values_list(
            "expert__number", "subject__number", "subject__name", "subject__team"
        ):
            assigned.setdefault(str(expert), []).append(subject)
            subjects[str(subject)] = name, team
        return self.in_teams(Roster(assigned=assigned, subjects=subjects))

    def in_teams(self, roster: Roster) -> Roster:
        """A subject keeps the team that they were first asked in, so that no move takes their votes away."""
        if TEAM not in self.scopes.values():
            return roster
        seats = dict(self.roster.seats)
        numbers = {
            team: seats[subject] for subject, (_name, team) in roster.subjects.items() if subject in seats
        }
        for subject, (_name, team) in roster.subjects.items():
            seats.setdefault(subject, numbers.setdefault(team, int(subject)))
        return Roster(seats, roster.assigned, roster.subjects)

    def cautions(self, study: Study) -> Iterator[str]:
        if count := study.subjects.count() - len(self.roster.subjects):
            unrated = ngettext("%d subject has no rater.", "%d subjects have no rater.", count) % count
            yield ASSIGNMENTS.link(study).after(f"{unrated} {_('You can assign them after opening too.')}")
        if study.factors.filter(sensitive=True).exists():
            warning = _("Some factors are sensitive, and grading staff on them may be unlawful.")
            yield FACTORS.link(study).after(warning)

    def as_put(self) -> AsPut:
        how = _(
            "Grade a whole group at once, then change the exceptions. The best grade is on the left. For a "
            "problem such as fatigue, it means none of it."
        )
        once = {
            key: _("Asked once for each team.") if scope == TEAM else _("Asked once for the site.")
            for key, scope in self.scopes.items()
        }
        return AsPut(
            [how],
            [(str(place), grade) for place, grade in enumerate(self.grades, 1)],
            [
                (
                    " › ".join(filter(None, [own.group, own.name])),
                    f"{own.description}\n{once.get(own.key, '')}".strip(),
                )
                for own in self.factors
            ],
        )

    def pages(self, expert: int) -> list[Page]:
        roster, pages = self.roster, dict[str, Page]()
        sizes = {scope: len(self._factors(scope)) for scope in (SITE, TEAM, "")}
        for subject in map(str, roster.assigned.get(str(expert), ())):
            name, team = roster.subjects[subject]
            for scope in (scope for scope, size in sizes.items() if size):
                if (key := page_of(subject, scope, roster.seats)) not in pages:
                    pages[key] = Page(key, _title(scope, name, team), sizes[scope], "" if scope else team)
        return list(pages.values())

    def size(self, expert: int) -> int:
        if self.scopes:
            return super().size(expert)
        return len(self.roster.assigned.get(str(expert), ())) * len(self.factors)

    def keys(self, expert: int, page: str) -> list[str]:
        return [vote_key(page, factor.key) for factor in self._factors(page.rstrip("0123456789"))]

    def questions(self, expert: int, page: str) -> list[Question]:
        """A question's `about` is its group's place. In a grid it is its subject's name."""
        choices = [Choice(str(place + 1), place, name) for place, name in enumerate(self.grades)]
        if page.startswith(GRID):
            return [
                Question(
                    vote_key(column.key, factor.key), factor.name, choices, "", factor.group, column.title
                )
                for factor in self._factors("")
                for column in self._grids(expert)[page]
            ]
        factors, questions, place = self._factors(page.rstrip("0123456789")), [], 0
        for at, factor in enumerate(factors):
            place += bool(at) and factor.group != factors[at - 1].group
            key = vote_key(page, factor.key)
            questions.append(
                Question(key, factor.name, choices, factor.description, factor.group, f"g{place}")
            )
        return questions

    def extra_page(self, expert: int, key: str) -> Page | None:
        """A grid's `note` is the key of the next, if there is one."""
        if not key.startswith(GRID) or key not in (grids := list(self._grids(expert))):
            return None
        return Page(key, str(_("Everyone side by side")), 0, "".join(grids[grids.index(key) + 1 :][:1]))

    def template_for(self, page: str) -> str:
        return "methods/fuzzy/grid.html" if page.startswith(GRID) else self.template

    def recalls(self) -> bool:
        return self.from_last

    def shortcut(self, name: str, questions: Sequence[Question], given: Mapping[str, Any]) -> dict[str, Any]:
        """Named as a group and a grade's code, such as g0.2. It leaves the exceptions as they are."""
        group, _dot, code = name.partition(".")
        return {
            question.key: choice.value
            for question in questions
            if question.about == group and question.key not in given
            for choice in question.choices
            if choice.code == code
        }

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, question.section or paths_of([])[TOP], question.label

    def _factors(self, scope: str) -> list[Leaf]:
        return [factor for factor in self.factors if self.scopes.get(factor.key, "") == scope]

    def _grids(self, expert: int) -> dict[str, list[Page]]:
        people = [page for page in self.pages(expert) if page.key.isdecimal()]
        width = min(MOST_COLUMNS, MOST_CELLS // len(self.factors))
        return {f"{GRID}{at // width + 1}": people[at : at + width] for at in range(0, len(people), width)}


def page_of(subject: str, scope: str, teams: Mapping[str, int]) -> str:
    """The page on which a subject's factors of this scope are asked."""
    return f"{TEAM}{teams.get(subject, subject)}" if scope == TEAM else scope or subject


def vote_key(page: int | str, factor: str) -> str:
    return f"{page}-{factor}"


def _title(scope: str, name: str, team: str) -> str:
    if scope == TEAM:
        return _("Team: %s") % team if team else str(_("The team"))
    return str(_("The site")) if scope else name
