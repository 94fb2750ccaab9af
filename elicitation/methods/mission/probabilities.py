"""Fuzzy probability votes: how likely is each level of a PSF?

An answer is a grade's place on the scale, or the expert's own triangle together with what they typed.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _

from elicitation.methods.mission.places import PSFS
from elicitation.methods.mission.plan import VotingScale, events_of, plan_of
from elicitation.methods.mission.votes_reader import corners_in, grade_in, read_triangle, read_vote
from elicitation.models import Study
from elicitation.questionnaires.base import AsPut, Choice, Page, Question, Questionnaire, describe_own
from elicitation.rules.refusals import NotNeeded
from elicitation.structures import Frozen, Item, Number, dump, load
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


class OwnVote(Frozen):
    triangle: Sequence[Number]
    typed: Sequence[str]


class AskedEvent(Item):
    states: Sequence[Item] = ()


class Probabilities(Questionnaire):
    events: Sequence[AskedEvent]
    scale: VotingScale

    name = _("Probabilities")
    task = _("Say how likely each working condition is")
    template = "methods/mission/probabilities.html"
    feedback_template = "methods/mission/probabilities_feedback.html"
    can_follow_up = True
    seconds_per_question = 20
    has_named_steps = True
    distance = _("grades, with own numbers taken as the nearest grade")
    label_columns, answer_columns = ("Event", "State"), ("Vote",)

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        plan = plan_of(study)
        events = [
            AskedEvent(
                event.key,
                event.name,
                event.psf.description,
                [Item(level.key, level.name) for level in event.psf.levels],
            )
            for event in events_of(plan)
            if event.prior.voted
        ]
        if not events:
            raise NotNeeded(
                _("No prior is left to the panel, so this round is not needed."), PSFS.link(study)
            )
        return cls(events, plan.scale)

    def as_put(self) -> AsPut:
        return AsPut(
            [_("On a day picked at random, how likely is it to be at each of these levels?")],
            [
                *(
                    (name, ", ".join(f"{100 * corner:.10g}%" for corner in corners))
                    for name, corners in self.scale
                ),
                (_("Own numbers"), _("The expert's lowest value, best guess and highest value")),
            ],
            [
                (
                    event.name,
                    f"{event.description}\n{' / '.join(state.name for state in event.states)}".strip(),
                )
                for event in self.events
            ],
        )

    def pages(self, expert: int) -> list[Page]:
        return [Page(e.key, e.name, len(e.states), e.description) for e in self.events]

    def questions(self, expert: int, page: str) -> list[Question]:
        event = next(event for event in self.events if event.key == page)
        choices = [
            Choice(str(place + 1), place, name[:1].upper() + name[1:])
            for place, (name, _range) in enumerate(self.scale)
        ]
        values = reduced([triangle for _name, triangle in self.scale], "mean-area").tolist()
        least = min(values)
        odds = _("1 in %s") % number_format(round(1 / least), force_grouping=True) if least else ""
        drawn = [
            (choice, [100 * corner for corner in grade[1]], odds * (value == least))
            for choice, grade, value in zip(choices, self.scale, values, strict=True)
        ]
        return [
            Question(state_key(page, state.key), state.name, choices, about=drawn) for state in event.states
        ]

    def read(self, question: Question, codes: Sequence[str]) -> Any:
        if codes[0] not in ("own", ""):
            return super().read(question, codes[:1])
        try:
            return dump(OwnVote(read_triangle(codes[1:]), [code[:40] for code in codes[1:]]))
        except ValueError as cause:
            raise ValueError(_("Check your own estimate: %s.") % cause) from None

    def feedback(self, page: str, values: Mapping[str, Any]) -> dict[str, Any] | None:
        if None in values.values():
            return None
        triangles = np.array([triangle_of(_own(value) or value, self.scale) for value in values.values()])
        total = float(reduced(triangles, "mean-area").sum())
        return {"total": total} if abs(total - 1) > SUM_SLACK else None

    def codes(self, question: Question, value: Any) -> list[str]:
        return ["own", *own.typed] if (own := _own(value)) else super().codes(question, value)

    def describe(self, question: Question, value: Any) -> str:
        return describe_own(own.typed) if (own := _own(value)) else super().describe(question, value)

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, question.label

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return ["; ".join(own.typed) if (own := _own(value)) else self.describe(question, value)]

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        grades = {grade_in(choice.label): choice.value for choice in question.choices}
        if (word := grade_in(cells[0])) in grades:
            return grades[word]
        triangle = [corner for corner in read_vote(cells[0], grades) if corner is not None]
        return dump(OwnVote(triangle, corners_in(cells[0]))) if triangle else None

    def hint(self, question: Question) -> str:
        return _("%s; or lowest; best; highest") % super().hint(question)

    @classmethod
    def worded(cls, definition: Any, say: Callable[[str], str]) -> Any:
        return {
            **super().worded(definition, say),
            "scale": [[say(name), own] for name, own in definition["scale"]],
        }

    def position(self, question: Question, value: Any) -> float:
        """An expert's own numbers count as the grade whose best value is nearest."""
        if not (own := _own(value)):
            return float(value)
        return min(range(len(self.scale)), key=lambda at: abs(self.scale[at][1][1] - own.triangle[1]))

    def at(self, question: Question, position: float) -> str:
        return [choice.label for choice in question.choices][round(position)]

    def bins(self, question: Question) -> list[str]:
        return [*super().bins(question), *(_("Own numbers: %s") % words for words in OWN_BINS.values())]

    def bins_of(self, question: Question, value: Any) -> list[int]:
        if not (own := _own(value)):
            return [int(value)]
        return [len(question.choices) + sum(own.triangle[1] < lowest for lowest in OWN_BINS)]


def state_key(event: str, state: str) -> str:
    return f"{event}-{state}"


def triangle_of(vote: int | OwnVote | None, scale: VotingScale) -> Sequence[float | None]:
    if vote is None:
        return [None] * 3
    return vote.triangle if isinstance(vote, OwnVote) else scale[vote][1]


def _own(stored: object) -> OwnVote | None:
    return None if isinstance(stored, int) else load(stored, OwnVote)
