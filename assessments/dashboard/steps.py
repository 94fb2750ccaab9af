"""The steps from an empty study to a published result."""

from dataclasses import dataclass, replace

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.models import Assessment, Run
from assessments.runs.execution import is_stale
from assessments.runs.publishing import current_publications
from assessments.scoring import records
from elicitation.models import Round, Study
from elicitation.questionnaires.base import kind_of
from elicitation.rounds.progress import count_states, progress_of
from elicitation.rules.refusals import Refusal
from elicitation.studies.methods import method_of


@dataclass(frozen=True)
class Step:
    title: str
    status: str
    action: str
    url: str
    is_done: bool


def to_publication(study: Study, kind: str) -> list[Step]:
    """Collect, analyse and publish, for the latest round of a kind."""
    round_ = study.rounds.filter(kind=kind).latest("number")
    run = latest_run(study, kind, round_)
    return [collect(round_), analyse(study, run), publish(study, kind, run)]


def without_round(study: Study, kind: str) -> list[Step]:
    """Analyse and publish, where everything is typed in."""
    run = study.runs.filter(kind=kind).light().first()
    return [analyse(study, run), publish(study, kind, run)]


def latest_run(study: Study, kind: str, round_: Round | None) -> Run | None:
    return study.runs.filter(kind=kind, round=round_).light().first()


def factors(study: Study) -> Step:
    count = study.factors.filter(children=None).count()
    status = ngettext("%d factor.", "%d factors.", count) % count
    if groups := study.factors.count() - count:
        status += " " + ngettext("%d group.", "%d groups.", groups) % groups
    return Step(
        _("Factors"),
        status if count > 1 else _("List at least two things that influence reliability."),
        _("Edit factors") if count else _("Add factors"),
        reverse("factors:list", args=[study.pk]),
        count > 1,
    )


def panel(study: Study) -> Step:
    count = study.experts.count()
    return Step(
        _("Panel"),
        ngettext("%d expert.", "%d experts.", count) % count if count else _("Name the experts to ask."),
        _("Edit the panel") if count else _("Add experts"),
        reverse("panel:list", args=[study.pk]),
        count > 0,
    )


def subjects(study: Study) -> Step:
    count = study.subjects.count()
    status = (
        ngettext("%d subject.", "%d subjects.", count) % count if count else _("List who is to be assessed.")
    )
    url = reverse("subjects:list", args=[study.pk])
    return Step(_("Subjects"), status, _("Edit subjects") if count else _("Add subjects"), url, count > 0)


def collect(round_: Round) -> Step:
    url = round_.get_absolute_url()
    if round_.is_draft:
        status = _("The round is a draft. Preview it, then open it.")
        return Step(_("Collect"), status, _("Preview and open"), url, False)
    counts = count_states(progress_of(round_))
    values = {"number": round_.shown, "submitted": counts.submitted, "total": sum(counts)}
    has_counts = round_.tallies.exists()
    if has_counts and not sum(counts):
        status = _("Round %(number)d holds vote counts.") % values
    elif round_.is_open:
        status = _("Round %(number)d is open: %(submitted)d of %(total)d have submitted.") % values
    else:
        status = _("Round %(number)d is closed: %(submitted)d of %(total)d submitted.") % values
    has_answers = bool(counts.submitted) or has_counts
    is_done = has_answers and (not round_.is_open or not counts.waiting + counts.started)
    return Step(_("Collect"), status, _("See progress and links"), url, is_done)


def analyse(study: Study, run: Run | None) -> Step:
    title, start = _("Analyse"), reverse("runs:list", args=[study.pk])
    if run is None:
        return Step(title, _("Work out the result."), _("Analyse"), start, False)
    if is_stale(run):
        status = _("Answers or the set-up have changed since analysis %d.") % run.number
        return Step(title, status, _("Analyse again"), start, False)
    status = run.finding.sentence or run.error or _("The analysis is under way.")
    return Step(title, status, _("See the result"), run.get_absolute_url(), run.state == Run.State.DONE)


def publish(study: Study, kind: str, run: Run | None) -> Step:
    title = _("Publish")
    publication = current_publications().filter(study=study, run__kind=kind).order_by("run__number").last()
    if publication is None:
        status = _("Managers see nothing until you publish.")
    else:
        status = _("Managers see analysis %d.") % publication.run.number
        if run == publication.run:
            return Step(
                title, status, _("See what managers see"), f"{run.get_absolute_url()}?view=manager", True
            )
    if run is None or run.state != Run.State.DONE:
        return Step(title, status, "", "", False)
    url = reverse("runs:publish", args=[study.pk, run.number])
    return Step(title, status, _("Publish analysis %d") % run.number, url, False)


def with_optional_rounds(study: Study, checklist: list[Step]) -> list[Step]:
    """Put first any optional rounds that the study holds, and before them the panel that they need."""
    optional = []
    for kind in method_of(study).optional_questionnaires:
        if round_ := study.rounds.filter(kind=kind).last():
            step = replace(collect(round_), title=str(kind_of(round_).name))
            is_used = kind == "competence" or bool(round_.outcome) or round_.runs.done().exists()
            if step.is_done:
                step = replace(
                    step,
                    action=str(kind_of(round_).onward),
                    url=kind_of(round_).onward_url(round_),
                    is_done=is_used,
                )
            optional.append(step)
    if not optional:
        return checklist
    first = panel(study)
    return [first, *optional, *(step for step in checklist if step != first)]


def assess(study: Study) -> Step:
    title, url = _("Assess"), reverse("scoring:list", args=[study.pk])
    if not (count := Assessment.objects.entered_in(study).count()):
        return Step(title, _("Apply the published model to people."), _("Assess people"), url, False)
    try:
        outdated = records.outdated(records.scorer_of(study)).count()
    except Refusal as refusal:
        return Step(title, str(refusal), _("See the assessments"), url, False)
    if outdated:
        status = _("Scored with an earlier model or set-up: %(outdated)d of %(count)d.") % {
            "outdated": outdated,
            "count": count,
        }
        return Step(title, status, _("Consider rescoring"), url, False)
    return Step(
        title,
        ngettext("%d assessment.", "%d assessments.", count) % count,
        _("See the assessments"),
        url,
        True,
    )
