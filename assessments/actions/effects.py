"""An action's figure before it was raised and at the latest assessment since. No cause is claimed."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, cached_property
from statistics import fmean
from typing import Literal

import numpy as np
from django.db.models import Min
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.models import Action, Assessment, Run
from assessments.presenting.description import Audience
from assessments.presenting.figures import figure, probability
from assessments.presenting.visibility import Viewer
from assessments.runs.access import reading_for
from assessments.runs.analysis import analysis_of
from assessments.runs.guards import rated_in
from assessments.runs.publishing import published_run
from assessments.scoring.people import Person, Point, people_in
from elicitation.models import Membership
from elicitation.structures import Frozen
from hra_core.arrays import Floats
from hra_core.change import measured_change, pooled_change, rated_change

Verdict = Literal["waiting", "untested", "noise", "better", "worse"]
VERDICTS: dict[int | None, Verdict] = {None: "untested", 0: "noise", 1: "better", -1: "worse"}


class Effect(Frozen):
    """`measure` names the figure, and `said` is all of it in sentences."""

    measure: str
    before: float
    before_on: date
    after: float | None
    after_on: date | None
    verdict: Verdict
    shown: tuple[str, str]
    said: str


class Effects:
    """Of a study's actions, as far as one member may know them."""

    def __init__(self, membership: Membership) -> None:
        self.membership, self.study, self.viewer = membership, membership.study, Viewer.of(membership)
        self._ratings = cache(self._read_ratings)

    def of(self, action: Action) -> Effect | None:
        """None where it is tied to no figure."""
        run = self._runs[action.run_id]
        return self._of_people(action) if rated_in(run) else self._of_gauge(action, run)

    @cached_property
    def _runs(self) -> dict[int, Run]:
        return {
            run.pk: run for run in self.study.runs.light().select_related("round").defer("round__definition")
        }

    @cached_property
    def _people(self) -> list[Person]:
        return people_in(self.study, self.viewer, None)

    def _of_gauge(self, action: Action, run: Run) -> Effect | None:
        latest = published_run(self.study, run.kind)
        if not latest or not (old := reading_for(self.membership, run).gauges.get(action.about)):
            return None
        new = (
            reading_for(self.membership, latest).gauges.get(action.about)
            if latest.number > run.number
            else None
        )
        before = old.value, run.created_at.date()
        if not new:
            return _effect(old.measure, before, None, None, probability)
        after = new.value, latest.created_at.date()
        if latest.round_id == run.round_id:
            why = _("The panel was not asked again, so this says nothing about noise.")
            return _effect(old.measure, before, after, None, probability, why)
        rise = pooled_change(old.value, new.value, old.without, new.without)
        why = _("It takes three experts each time to tell a change from noise.") * (rise is None)
        return _effect(old.measure, before, after, rise and -rise, probability, why)

    def _of_people(self, action: Action) -> Effect | None:
        is_later, number = self._is_later(action), action.subject and action.subject.number
        sides = [
            (person.number, earlier[-1], next(filter(is_later, reversed(person.complete)), None))
            for person in self._people
            if number in (None, person.number) and action.team in ("", person.team)
            if (earlier := [point for point in person.complete if not is_later(point)])
        ]
        if not sides:
            return None
        pairs = [(number, before, after) for number, before, after in sides if after]
        befores, afters = [row[1] for row in pairs or sides], [row[2] for row in pairs]
        factor, why = self._factor(action, [*befores, *afters])

        def value(point: Point) -> float:
            names, losses = point.losses
            return float(losses[names.index(self._name(point, factor))]) if factor else point.score

        def side(points: Sequence[Point]) -> tuple[float, date]:
            return fmean(map(value, points)), max(point.date for point in points)

        def shown(value: float) -> str:
            return figure(value, befores[0].places + (bool(factor) and befores[0].places == 1))

        measure = _measure(action.about_name * bool(factor), len(befores))
        if not pairs:
            return _effect(measure, side(befores), None, None, shown, why)
        if len(pairs) < len(sides):
            why += " " + _("So far %(count)d of %(total)d have been assessed again.") % {
                "count": len(pairs),
                "total": len(sides),
            }
        moves = np.array([value(after) - value(before) for _number, before, after in pairs])
        rise, doubt = self._tested(pairs, factor, moves)
        gain = -rise if rise and factor else rise
        return _effect(measure, side(befores), side(afters), gain, shown, f"{doubt} {why}")

    def _is_later(self, action: Action) -> Callable[[Point], bool]:
        """On the action's own day, what counts is when a round opened or values were first entered."""
        day = timezone.localdate(action.created_at)
        that_day = Assessment.objects.filter(subject__study=self.study, date=day, entered_by__isnull=False)
        entered = dict(that_day.order_by().values_list("subject").annotate(Min("created_at")))

        def is_later(point: Point) -> bool:
            if point.date != day:
                return point.date > day
            round_ = self._runs[point.run_id].round
            at = entered.get(point.subject_id) or (round_ and round_.opened_at)
            return bool(at and at > action.created_at)

        return is_later

    def _name(self, point: Point, factor: str) -> str:
        return next((own.name for own in rated_in(self._runs[point.run_id]) if own.key == factor), "")

    def _factor(self, action: Action, points: Sequence[Point]) -> tuple[str, str]:
        """Its key, or else why the whole score stands in for it."""
        if not action.about:
            return "", ""
        audiences = {Audience(voters=p.voters, sensitive_of=bool(p.guard.sensitive)) for p in points}
        if not all(map(self.viewer.may_see, audiences)):
            return "", _("Only analysts see figures by factor here, so this is the whole score.")
        if any(self._name(point, action.about) not in point.losses[0] for point in points):
            return "", _("The factor is not in every assessment, so this is the whole score.")
        return action.about, ""

    def _tested(
        self, pairs: Sequence[tuple[int, Point, Point]], factor: str, moves: Floats
    ) -> tuple[int | None, str]:
        if any(before.basis != after.basis for _number, before, after in pairs):
            return None, _("The weights, scales or bands changed in between, so the two cannot be compared.")
        if not analysis_of(self._runs[pairs[0][1].run_id].kind).rates_subjects:
            rise = measured_change(moves)
            return rise, _("With measured values, it takes three people to tell a change from noise.") * (
                rise is None
            )
        experts = sorted(
            {
                e
                for run in {p.run_id for row in pairs for p in row[1:]}
                for e, _s in self._ratings(run, factor)
            }
        )
        before, after = (
            np.array(
                [
                    [
                        self._ratings(point.run_id, factor).get((e, str(row[0])), np.nan)
                        for row, point in zip(pairs, points, strict=True)
                    ]
                    for e in experts
                ]
            ).reshape(len(experts), len(pairs))
            for points in ([row[1] for row in pairs], [row[2] for row in pairs])
        )
        if (rise := rated_change(before, after)) is None:
            return None, _("It takes three raters' own votes each time to tell a change from noise.")
        # The test counts all raters alike, and the figures may weigh them.
        return rise * int(rise * moves.mean() > 0), ""

    def _read_ratings(self, run_id: int, factor: str) -> Mapping[tuple[str, str], float]:
        analysis = analysis_of((run := self._runs[run_id]).kind)
        return analysis.ratings(analysis.open(run), factor)


def _measure(factor: str, count: int) -> str:
    if factor:
        words = ngettext(
            "The score lost on %(factor)s", "The mean score that %(count)d people lose on %(factor)s", count
        )
    else:
        words = ngettext("The score", "The mean score of %(count)d people", count)
    return words % {"factor": factor, "count": count}


def _effect(
    measure: str,
    before: tuple[float, date],
    after: tuple[float, date] | None,
    gain: int | None,
    shown: Callable[[float], str],
    remark: str = "",
) -> Effect:
    values = {"measure": measure, "before": shown(before[0]), "after": shown(after[0]) if after else ""}
    verdict: Verdict = VERDICTS[gain] if after else "waiting"
    if not after:
        said = _("%(measure)s was %(before)s. There is no newer figure yet.")
    elif values["before"] == values["after"]:
        said = _("%(measure)s is still %(after)s.")
    else:
        said = _("%(measure)s went from %(before)s to %(after)s.")
    judged = {
        "noise": _("A change of that size could be noise.") * (values["before"] != values["after"]),
        "better": _(
            "That is better by more than noise, though it does not show that the action was the cause."
        ),
        "worse": _(
            "That is worse by more than noise, though it does not show that the action was the cause."
        ),
    }
    sentences = " ".join(f"{judged.get(verdict, '')} {remark}".split())
    return Effect(
        measure,
        before[0],
        before[1],
        after[0] if after else None,
        after[1] if after else None,
        verdict,
        (values["before"], values["after"]),
        f"{said % values} {sentences}".strip(),
    )
