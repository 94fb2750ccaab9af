"""The expert's profile. An answer is the key of an option; its points stay in the study's rubric."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import msgspec
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round, Study
from elicitation.questionnaires.base import Choice, Page, Question, Questionnaire
from elicitation.questionnaires.submissions import submitted_in
from elicitation.studies.rubric import LEAST_POINTS, rubric_of


class Competence(Questionnaire):
    # Each question's key and text, and its options' keys and names.
    entries: Sequence[tuple[str, str, Sequence[tuple[str, str]]]] = msgspec.field(name="questions")

    name = _("Profile")
    task = _("Tell us about your background")
    purpose = _(
        "The experts give their role, years, education and familiarity, which can weigh their answers."
    )
    onward = _("Expert weights")
    template = "questionnaires/competence.html"
    seconds_per_question = 10

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        return cls([(q.key, q.text, [(o.key, o.name) for o in q.options]) for q in rubric_of(study)])

    @classmethod
    def worded(cls, definition: Any, say: Callable[[str], str]) -> Any:
        questions = [
            [key, say(text), [[code, say(name)] for code, name in options]]
            for key, text, options in definition["questions"]
        ]
        return {**definition, "questions": questions}

    def pages(self, expert: int) -> list[Page]:
        return [Page("1", str(_("Your background")), len(self.entries))]

    def questions(self, expert: int, page: str) -> list[Question]:
        return [
            Question(key, text, [Choice(code, code, name) for code, name in options])
            for key, text, options in self.entries
        ]

    @classmethod
    def onward_url(cls, round_: Round) -> str:
        return reverse("competence:compare", args=[round_.study_id])


def profile_points(study: Study) -> dict[int, float]:
    """Each expert's points from their latest submitted profile. No answer earns the least points."""
    worth = {(q.key, option.key): option.points for q in rubric_of(study) for option in q.options}
    points: dict[int, float] = {}
    for round_id in study.rounds.filter(kind="competence").opened().values_list("pk", flat=True):
        latest: dict[int, float] = {}
        for expert, question, value in submitted_in(round_id).values_list(
            "response__expert__number", "question", "value"
        ):
            latest[expert] = latest.get(expert, 0) + worth.get((question, str(value)), LEAST_POINTS)
        points |= latest
    return points
