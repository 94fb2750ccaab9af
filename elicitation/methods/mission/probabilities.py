"""Fuzzy probability votes: how likely is each level of a PSF?

An answer is a grade's place on the scale, or the expert's own triangle together with what they typed.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from elicitation.methods.mission.places import PSFS
from elicitation.methods.mission.plan import events_of, plan_of
from elicitation.methods.mission.votes_reader import corners_in, grade_in, read_triangle, read_vote
from elicitation.models import Study
from elicitation.questionnaires.base import Choice, Definition, Page, Question, Questionnaire
from elicitation.rules.refusals import NotNeeded
from hra_core.triangles import SUM_SLACK, reduced

# By the lowest best guess in each.
OWN_BINS = {
    0.6: "≥ 60%",
    0.3: "30–60%",
    0.1: "10–30%",
    0.03: "3–10%",
    0.01: "1–3%",
    0.001: "0.1–1%",
    0.0001: "0.01–0.1%",
    0: "< 0.01%",
}


class Probabilities(Questionnaire):
    name = _("Probabilities")
    task = _("Say how likely each working condition is")
    template = "methods/mission/probabilities.html"
    feedback_template = "methods/mission/probabilities_feedback.html"
    can_follow_up = True
    seconds_per_question = 20
    label_columns, answer_columns = ("Event", "State"), ("Vote",)

    def define(self, study: Study, settings: Mapping[str, Any]) -> dict[str, Any]:
        plan = plan_of(study)
        events = [
            {
                "key": event.key,
                "name": event.name,
                "description": event.psf["description"],
                "states": [{"key": level["key"], "name": level["name"]} for level in event.psf["levels"]],
            }
            for event in events_of(plan)
            if event.prior["voted"]
        ]
        if not events:
            raise NotNeeded(
                _("No prior is left to the panel, so this round is not needed."), PSFS.link(study)
            )
        return {"events": events, "scale": [list(grade) for grade in plan["scale"]]}

    def pages(self, definition: Definition, expert: int) -> list[Page]:
        return [Page(e["key"], e["name"], len(e["states"]), e["description"]) for e in definition["events"]]

    def questions(self, definition: Definition, expert: int, page: str) -> list[Question]:
        event = next(event for event in definition["events"] if event["key"] == page)
        choices = [
            Choice(str(place + 1), place, name[:1].upper() + name[1:])
            for place, (name, _range) in enumerate(definition["scale"])
        ]
        drawn = [
            (choice, [100 * corner for corner in grade[1]])
            for choice, grade in zip(choices, definition["scale"], strict=True)
        ]
        return [
            Question(state_key(page, state["key"]), state["name"], choices, about=drawn)
            for state in event["states"]
        ]

    def read(self, question: Question, codes: Sequence[str]) -> Any:
        if codes[0] not in ("own", ""):
            return super().read(question, codes[:1])
        try:
            return {"triangle": read_triangle(codes[1:]), "typed": [code[:40] for code in codes[1:]]}
        except ValueError as cause:
            raise ValueError(_("Check your own estimate: %s.") % cause) from None

    def feedback(self, definition: Definition, page: str, values: Mapping[str, Any]) -> dict[str, Any] | None:
        if None in values.values():
            return None
        triangles = np.array([triangle_of(value, definition["scale"]) for value in values.values()])
        total = float(reduced(triangles, "mean-area").sum())
        return {"total": total} if abs(total - 1) > SUM_SLACK else None

    def codes(self, question: Question, value: Any) -> list[str]:
        return ["own", *value["typed"]] if isinstance(value, dict) else super().codes(question, value)

    def describe(self, question: Question, value: Any) -> str:
        return describe_own(value) if isinstance(value, dict) else super().describe(question, value)

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, question.label

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return ["; ".join(value["typed"]) if isinstance(value, dict) else self.describe(question, value)]

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        grades = {grade_in(choice.label): choice.value for choice in question.choices}
        if (word := grade_in(cells[0])) in grades:
            return grades[word]
        triangle = read_vote(cells[0], grades)
        return None if None in triangle else {"triangle": triangle, "typed": corners_in(cells[0])}

    def hint(self, question: Question) -> str:
        return _("%s; or lowest; best; highest") % super().hint(question)

    def bins(self, question: Question) -> list[str]:
        return [*super().bins(question), *(_("Own numbers: %s") % words for words in OWN_BINS.values())]

    def bin_of(self, question: Question, value: Any) -> int:
        if not isinstance(value, dict):
            return int(value)
        return len(question.choices) + sum(value["triangle"][1] < lowest for lowest in OWN_BINS)


def state_key(event: str, state: str) -> str:
    return f"{event}-{state}"


def describe_own(value: Mapping[str, Any]) -> str:
    return _("%(best)s (%(lowest)s to %(highest)s)") % dict(
        zip(("lowest", "best", "highest"), value["typed"], strict=True)
    )


def triangle_of(value: Any, scale: Sequence[Any]) -> list[float | None]:
    if value is None:
        return [None] * 3
    return list(value["triangle"] if isinstance(value, dict) else scale[value][1])
