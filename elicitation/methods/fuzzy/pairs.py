"""Pairwise comparison: which of two factors matters more, and by how much?

An answer is a signed step: 3 if the first factor matters three times as much, −3 if the second does,
and 1 if they matter equally.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, Self, cast

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.methods.fuzzy.matrices import DATE
from elicitation.methods.fuzzy.places import WEIGHTS
from elicitation.models import Study
from elicitation.questionnaires.base import AsPut, Choice, Page, Question, Questionnaire, Roster, pair_key
from elicitation.rules.refusals import NotNeeded, Refusal
from elicitation.structures import Frozen, Item, load
from elicitation.studies.tree import TOP, outline, paths_of
from elicitation.studies.weights import compared_groups
from elicitation.tables.cells import read_quantity
from elicitation.web.navigation import FACTORS
from hra_core import InputError, analyze_pairs
from hra_core.ahp import MOST_ITEMS
from hra_core.arrays import Floats
from hra_core.contradictions import worst_judgments
from hra_core.short_forms import short_forms

STRENGTHS = {
    2: _("slightly"),
    3: _("moderately"),
    4: _("moderately to strongly"),
    5: _("strongly"),
    6: _("strongly to very strongly"),
    7: _("very strongly"),
    8: _("very strongly to extremely"),
    9: _("extremely"),
}


class LengthForm(forms.Form):
    form = forms.ChoiceField(
        label=_("Form"),
        help_text=_(
            "In the short form each expert gets about one and a half pairs for each factor of a large group, "
            "and different experts get different pairs. It is quicker, but contradictions show less."
        ),
        choices=[("full", _("Full: every pair")), ("short", _("Short: a share of the pairs"))],
        initial="full",
        widget=forms.RadioSelect,
    )


class Length(Frozen):
    form: Literal["full", "short"]


class Group(Frozen):
    key: str
    name: str
    items: Sequence[Item]


class Pairs(Questionnaire):
    groups: Sequence[Group]
    # By a group's size, the forms that are handed out in turn. A form lists pairs of places.
    short_forms: Mapping[str, Sequence[Sequence[tuple[int, int]]]]

    name = _("Pairs")
    task = _("Compare factors two at a time")
    template = "methods/fuzzy/pairs.html"
    feedback_template = "methods/fuzzy/pairs_feedback.html"
    settings_form = LengthForm
    can_follow_up = True
    seconds_per_question = 8
    consensus, distance = 2, _("steps of the scale from 1 to 9")
    importer = "elicitation.methods.fuzzy.uploads.PairsImporter"
    label_columns, answer_columns = ("Group", "First", "Second"), ("Ratio",)

    @classmethod
    def define(cls, study: Study, settings: object) -> Self:
        tree = outline(study)
        paths, groups = paths_of(tree), compared_groups(study, tree)
        if len(tree) < 2:
            raise Refusal(_("Add at least two factors first."), FACTORS.link(study))
        if not groups:
            raise NotNeeded(_("All weights are typed in, so this round is not needed."), WEIGHTS.link(study))
        for key, members in groups.items():
            if len(members) > MOST_ITEMS:
                raise Refusal(
                    _(
                        "“%(group)s” has %(count)d factors, and at most %(most)d can be compared in pairs. "
                        "Split it into groups, or type its weights in."
                    )
                    % {"group": paths[key], "count": len(members), "most": MOST_ITEMS},
                    FACTORS.link(study),
                )
        sizes = (
            {len(members) for members in groups.values()} if load(settings, Length).form == "short" else ()
        )
        return cls(
            [
                Group(key, paths[key], [Item(node.key, node.name, node.description) for node in members])
                for key, members in groups.items()
            ],
            {str(n): short_forms(n) for n in sizes},
        )

    def seated(self, study: Study) -> Roster:
        """An expert keeps their seat, and so their short form, whoever joins or leaves."""
        seats = dict(self.roster.seats)
        for number in study.experts.values_list("number", flat=True):
            seats.setdefault(str(number), len(seats))
        return Roster(seats)

    def cautions(self, study: Study) -> Iterator[str]:
        for group in self.groups:
            n, seats = len(group.items), self.roster.seats
            asked = {pair for expert in seats for pair in self._pairs(group, int(expert))}
            if len(asked) < n * (n - 1) // 2:
                yield (
                    _(
                        "This panel is too small to cover every pair of “%s” in the short form. The "
                        "missing pairs will be inferred."
                    )
                    % group.name
                )

    def as_put(self) -> AsPut:
        how = _(
            "For each pair, tap one number under the factor that does more to make people reliable: how many "
            "times more it matters."
        )
        return AsPut(
            [_("Which matters more for reliability?"), how],
            [("1", _("They matter equally")), *((str(step), word) for step, word in STRENGTHS.items())],
            [
                (item.name if group.key == TOP else f"{group.name} › {item.name}", item.description)
                for group in self.groups
                for item in group.items
            ],
        )

    def pages(self, expert: int) -> list[Page]:
        return [Page(group.key, group.name, len(self._pairs(group, expert))) for group in self.groups]

    def questions(self, expert: int, page: str) -> list[Question]:
        group = self._group(page)
        choices = [Choice(str(step), step, str(word)) for step, word in STRENGTHS.items()]
        return [
            Question(
                pair_key(first, second),
                _("%(first)s or %(second)s?") % {"first": first.name, "second": second.name},
                choices,
                about=(first, second),
            )
            for first, second in ((group.items[a], group.items[b]) for a, b in self._pairs(group, expert))
        ]

    def read(self, question: Question, codes: Sequence[str]) -> int:
        """An older page, or an answer that waited in a browser, has side and strength apart."""
        side, strength = [*"-".join(codes).split("-"), ""][:2]
        if side == "equal":
            return 1
        if side not in ("first", "second"):
            raise ValueError(_("Choose which matters more."))
        if strength not in map(str, STRENGTHS):
            raise ValueError(_("Also choose by how much."))
        return int(strength) if side == "first" else -int(strength)

    def codes(self, question: Question, value: int) -> list[str]:
        return _codes(value)

    def describe(self, question: Question, value: int) -> str:
        return sentence(*_sides(question), value)

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        return page.title, *_sides(question)

    def to_cells(self, question: Question, value: int) -> list[Any]:
        return [value if value > 0 else -1 / value]

    def from_cells(self, question: Question, cells: Sequence[str]) -> int:
        if DATE.fullmatch(cells[0]):
            raise ValueError(
                _("“%s” looks like a fraction that became a date. Write 0.33 for 1/3") % cells[0]
            )
        ratio = read_quantity(cells[0], largest=9) or 0
        steps = {step: self.to_cells(question, step)[0] for step in (1, *STRENGTHS, *(-n for n in STRENGTHS))}
        nearest = min(steps, key=lambda step: abs(steps[step] - ratio))
        if abs(steps[nearest] - ratio) > 0.0075:
            raise ValueError(_("%s is not a whole number from 1 to 9, or 1 over one") % cells[0])
        return nearest

    def hint(self, question: Question) -> str:
        return str(
            _("how many times more the first matters: 1 to 9, or 0.33 if the second matters 3 times more")
        )

    def bins(self, question: Question) -> list[str]:
        first, second = _sides(question)
        return [f"{first}, 5–9×", f"{first}, 2–4×", str(_("Equal")), f"{second}, 2–4×", f"{second}, 5–9×"]

    def bins_of(self, question: Question, value: int) -> list[int]:
        return [sum(value < edge for edge in (5, 2, 1, -4))]

    def position(self, question: Question, value: int) -> float:
        return value - math.copysign(1, value)

    def at(self, question: Question, position: float) -> str:
        side = _sides(question)[position < 0]
        return f"{side}, {abs(position) + 1:g}×" if position else str(_("Equal"))

    def inputs(self, question: Question, codes: Sequence[str]) -> Sequence[Item]:
        """All that its group compares."""
        first, _second = cast(tuple[Item, Item], question.about)
        return next(group.items for group in self.groups if first in group.items)

    def feedback(self, page: str, values: Mapping[str, Any]) -> dict[str, Any]:
        items = self._group(page).items
        judgments = matrices(items, [values])
        try:
            result = analyze_pairs(judgments)
        except InputError:
            return {}
        misfits = []
        for misfit in () if result.acceptable else worst_judgments(judgments[0]):
            first, second = items[misfit.first], items[misfit.second]
            given, suggested = _step(misfit.given), _step(misfit.suggested)
            misfits.append(
                {
                    "key": pair_key(first, second),
                    "given": sentence(first.name, second.name, given),
                    "suggested": sentence(first.name, second.name, suggested),
                    "codes": _codes(suggested) if suggested != given else [],
                }
            )
        ranking = sorted(zip((item.name for item in items), result.weights, strict=True), key=lambda r: -r[1])
        return {
            "ranking": ranking,
            "fits": result.acceptable,
            "is_judged": result.cr_adjusted is not None,
            "misfits": misfits,
            "is_triad": len(items) == 3,
        }

    def _group(self, key: str) -> Group:
        return next(group for group in self.groups if group.key == key)

    def _pairs(self, group: Group, expert: int) -> Sequence[tuple[int, int]]:
        if short := self.short_forms.get(str(len(group.items))):
            return short[self.roster.seats.get(str(expert), 0) % len(short)]
        return list(itertools.combinations(range(len(group.items)), 2))


def matrices(items: Sequence[Item], answers: Sequence[Mapping[str, int | None]]) -> Floats:
    """A matrix of ratios for each expert's answers, with only its upper triangle filled."""
    keys = [pair_key(*pair) for pair in itertools.combinations(items, 2)]
    steps = np.array([[values.get(key) for key in keys] for values in answers], dtype=np.float64)
    ratios = np.full((len(answers), len(items), len(items)), np.nan)
    ratios[:, *np.triu_indices(len(items), 1)] = np.abs(steps) ** np.sign(steps)
    return ratios


def sentence(first: str, second: str, step: int) -> str:
    if step == 1:
        return _("%(first)s and %(second)s matter equally") % {"first": first, "second": second}
    more, less = (first, second) if step > 0 else (second, first)
    words = {"more": more, "less": less, "how": STRENGTHS[abs(step)], "times": abs(step)}
    return _("%(more)s outweighs %(less)s %(how)s (%(times)d×)") % words


def _step(ratio: float) -> int:
    return round(ratio) if ratio > 0.75 else -round(1 / ratio)


def _codes(step: int) -> list[str]:
    return ["equal" if step == 1 else f"first-{step}" if step > 0 else f"second-{-step}"]


def _sides(question: Question) -> tuple[str, str]:
    first, second = cast(tuple[Item, Item], question.about)
    return first.name, second.name
