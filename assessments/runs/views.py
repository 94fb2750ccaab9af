from dataclasses import replace

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from assessments.models import Assessment, Run
from assessments.presenting.charts import svg_response
from assessments.presenting.description import chart_in
from assessments.presenting.page import laid_out
from assessments.presenting.visibility import MANAGER
from assessments.runs import execution, publishing
from assessments.runs.access import get_reading
from assessments.runs.analysis import analyses_of, analysis_of
from assessments.runs.forms import PublishForm, RoundForm
from assessments.runs.weights import SOURCES
from elicitation.studies.access import get_membership, get_study
from elicitation.studies.methods import method_of
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on


def _get_run(request: SignedInRequest, study_id: int, number: int) -> Run:
    return get_object_or_404(get_study(request, study_id).runs.light(), number=number)


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    due, others = [], list[dict[str, object]]()
    for kind, analysis in analyses_of(study).items():
        data = request.POST if request.POST.get("kind") == kind else None
        form = RoundForm(data, study=study, kind=kind)
        options = analysis.form(data, study, auto_id=f"{kind}_%s")
        if form.is_valid() and options.is_valid():
            with refused_on(form):
                round_ = form.cleaned_data.get("round")
                chosen = options.cleaned_data
                return redirect(execution.start_run(study, kind, round_, request.user, chosen, may_wait=True))
        if form.rounds or not form.fields:
            is_due = bool(form.fields) and not study.runs.filter(round=form.rounds.last()).exists()
            starter: dict[str, object] = {
                "kind": kind,
                "title": analysis.title,
                "form": form,
                "options": options,
            }
            if is_due:
                due.append(starter)
            else:
                others.insert(0, starter)
    runs = study.runs.select_related("round", "created_by").light().defer("round__definition")
    context = {
        "study": study,
        "starters": due + others,
        "page": paged(request, runs),
        "published": set(publishing.current_publications().filter(study=study).values_list("run", flat=True)),
    }
    return render(request, "runs/list.html", context)


def detail(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    try:
        reading = replace(get_reading(request, study_id, number), for_page=True)
    except Http404:
        if not (successor := publishing.successor_of(get_membership(request, study_id).study, number)):
            raise
        messages.info(request, _("Analysis %d has been replaced by this one.") % number)
        return redirect(successor)
    run = reading.run
    context = reading.context()
    if run.state != Run.State.DONE:
        return render(request, "runs/unfinished.html", context)
    description, outcome = reading.description, analysis_of(run.kind).open(run, for_page=True)
    context |= {
        "finding": description.finding,
        "layout": laid_out(description.sections, request),
        "on_paper": len(outcome.snapshot.on_paper),
        "weighted_by": (source := outcome.options.expert_weights) != "equal" and SOURCES[source],
    }
    if reading.viewer.in_full:
        context["is_stale"] = execution.is_stale(run)
    else:
        context["published"] = (
            publishing.current_publications().filter(study=run.study).order_by("run__round")
        )
    return render(request, "runs/result.html", context)


def status(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    run = _get_run(request, study_id, number)
    if not run.is_pending:
        return HttpResponseClientRefresh()
    is_late = run.state == Run.State.QUEUED and timezone.now() - run.created_at > settings.PATIENCE
    return render(request, "runs/status.html", {"run": run, "is_late": is_late})


def chart(request: SignedInRequest, study_id: int, number: int, name: str) -> HttpResponse:
    reading = replace(get_reading(request, study_id, number), for_page=True)
    return svg_response(request, chart_in(reading.description.sections, name), reading.title)


@require_POST
def retry(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    return redirect(execution.retry_run(_get_run(request, study_id, number), request.user))


def publish(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    run = _get_run(request, study_id, number)
    form = PublishForm(posted(request), doubt=run.finding.doubt)
    if form.is_valid():
        with refused_on(form):
            publishing.publish(run, request.user, form.cleaned_data["reason"])
            messages.success(request, _("Published."))
            return redirect(run)
    text = [
        run.finding.sentence,
        *filter(None, [run.corrected, *run.finding.warnings]),
        _(
            "The study's managers will see it, without experts' names, comments or tables of answers. Every "
            "member reads your note, so name nobody in it."
        ),
    ]
    if run.state == Run.State.DONE and not MANAGER.may_see(analysis_of(run.kind).open(run).pooled):
        text.append(_("Where fewer than three experts answered, managers will see no figures by factor."))
    if earlier := publishing.replaced_by(run).exclude(run=run).first():
        text.append(_("It replaces analysis %d.") % earlier.run.number)
    if _scores_entries(run):
        text.append(
            _("Existing assessments keep their scores, and managers see those, until you rescore them.")
        )
    if execution.is_stale(run):
        text.append(_("Newer answers or a changed set-up exist, which this analysis does not include."))
    return form_page(
        request,
        study=run.study,
        title=_("Publish analysis %d") % number,
        text=text,
        form=form,
        button=_("Publish"),
        back=run.get_absolute_url(),
    )


@require_POST
def withdraw(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    run = _get_run(request, study_id, number)
    publishing.withdraw(run, request.user)
    message = _("Withdrawn. Managers no longer see this analysis.")
    if _scores_entries(run):
        message += " " + _("Until you publish again, they see no assessments either.")
    messages.success(request, message)
    return redirect(run)


def _scores_entries(run: Run) -> bool:
    return run.kind == method_of(run.study).main_kind and Assessment.objects.entered_in(run.study).exists()
