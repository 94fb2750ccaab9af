"""A mission run in sentences."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from assessments.methods.mission.firmness import sentences
from assessments.methods.mission.priors import prior_rows
from assessments.methods.mission.result import Gain, step_warnings, too_close, verdict
from assessments.methods.mission.structures import MissionOutcome, mission_of
from assessments.methods.mission.votes import lowest_grade_warning, on_lowest_grade, vote_warnings
from assessments.presenting.figures import reliability
from assessments.presenting.findings import Finding, listing
from elicitation.methods.mission.plan import events_of, stages_under
from hra_core import Mission


def finding(outcome: MissionOutcome, mission: Mission, ranked: Sequence[Gain]) -> Finding:
    found, names = outcome.result.firmness, {psf.key: psf.name for psf in outcome.snapshot.plan.psfs}
    gains = {gain.psf: gain.share for gain in ranked if gain.share > 1e-9}
    rivals = (
        [names[key] for key in found.lead.group if names[key] in gains]
        if found and found.lead and found.without
        else []
    )
    return Finding(
        verdict(mission, outcome.result, rivals),
        [*step_warnings(mission), *_lowest_grade(outcome), *_warnings(outcome)],
        firmness=" ".join(sentences(found, names, outcome.experts)) if found else "",
        gains=list(gains.items()),
        rivals=too_close(rivals) if len(rivals) > 1 else "",
    )


def what_the_interval_covers(outcome: MissionOutcome) -> str:
    if outcome.run.revision == 1 and outcome.result.interval:
        return _("The mission's interval covers only the vagueness of the votes, and is too narrow.")
    stages, is_voted = outcome.snapshot.plan.stages, bool(outcome.result.votes)
    exact = [stage.name for stage in stages if not stage.error_factor]
    covered = [
        *[_("the choice of experts")] * (len(outcome.snapshot.experts) > 1),
        *[_("the vagueness of their votes")] * is_voted,
        *[_("the stages' error factors")] * (len(exact) < len(stages)),
    ]
    said = [_("The mission's interval allows for %s.") % listing(covered)] * bool(outcome.result.interval)
    said.append(_("The multipliers and any typed priors are taken as exact, though they are estimates too."))
    if len(exact) == len(stages):
        said.append(
            _("Doubt about the nominal error probabilities is left out, as no stage has an error factor.")
        )
    elif exact:
        said.append(
            _("So is the nominal error probability of %s, for want of an error factor.") % listing(exact)
        )
    return " ".join(said)


def _lowest_grade(outcome: MissionOutcome) -> Iterator[str]:
    result = outcome.result
    touched = [
        (event.name, votes.floor)
        for event in outcome.snapshot.voted
        if on_lowest_grade([level.name for level in event.psf.levels], votes := result.votes[event.key])
    ]
    if touched:
        moved = ""
        if result.failure_if_zero is not None:
            values = {
                "would": reliability(result.failure_if_zero),
                "now": reliability(result.mission_failure[-1]),
            }
            moved = _("reliability would be %(would)s in place of %(now)s") % values
        yield lowest_grade_warning(listing([name for name, _floor in touched]), touched[0][1], moved)


def _warnings(outcome: MissionOutcome) -> Iterator[str]:
    plan = outcome.snapshot.plan
    for event in events_of(plan):
        if pooled := outcome.result.votes.get(event.key):
            yield from vote_warnings(
                event.name, [level.name for level in event.psf.levels], pooled, outcome.experts
            )
            if (
                min(len(row.given) for row in prior_rows(outcome.snapshot, event))
                == 1
                < len(outcome.snapshot.experts)
            ):
                yield _("%s: a level rests on one expert's vote.") % event.name
    if repeats := [p.name for p in mission_of(outcome).phases[1:] if p.dependence == "complete"]:
        yield _(
            "With complete dependence a phase only repeats the one before, so these add no risk, whatever "
            "their conditions: %s."
        ) % listing(repeats)
    best = [(psf, min(psf.levels, key=lambda level: level.multiplier)) for psf in plan.psfs]
    occurring = {
        (e.psf.key, level.key)
        for e in events_of(plan)
        for level, p in zip(e.psf.levels, outcome.result.priors[e.key], strict=True)
        if p
    }
    if unseen := [
        f"{psf.name} ({level.name})"
        for psf, level in best
        if level.multiplier < 1 and (psf.key, level.key) not in occurring
    ]:
        yield _(
            "“What to fix first” assumes levels that are better than nominal and never occur now: %s."
        ) % listing(unseen)
    if idle := [psf.name for psf in plan.psfs if not stages_under(plan, psf)]:
        yield _("These act on no stage, and so change nothing: %s.") % listing(idle)
