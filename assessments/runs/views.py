from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from assessments.dashboard.method import method_of
from assessments.models import Run
from assessments.presenting.charts import MOST_BARS, svg_response
from assessments.presenting.findings import FEW_VOTERS
from assessments.runs import execution, publishing, trends
from assessments.runs.access import get_reading
from assessments.runs.forms import PublishForm, RoundForm
from assessments.runs.panels import finding_of, panel_context
from assessments.runs.weights import SOURCES
from assessments.scoring.records import entered_in
from elicitation.studies.access import get_membership, get_study
from elicitation.web.pages import SignedInRequest, form_page, paged, posted, refused_on


def _get_run(request: SignedInRequest, study_id: int, number: int) -> Run:
    return get_object_or_404(get_study(request, study_id).runs.light(), number=number)


def index(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    starters = []
    for kind, analysis in method_of(study).analyses.items():
        data = request.POST if request.POST.get("kind") == kind else None
        form = RoundForm(data, study=study, kind=kind)
        options = analysis.form(data, study, auto_id=f"{kind}_%s")
        if form.is_valid() and options.is_valid():
            with refused_on(form):
                round_ = form.cleaned_data.get("round")
                return redirect(execution.start_run(study, kind, round_, request.user, options.cleaned_data))
        if form.rounds or not form.fields:
            is_due = bool(form.fields) and not study.runs.filter(round=form.rounds.last()).exists()
            starters.append(
                {"is_due": is_due, "kind": kind, "title": analysis.title, "form": form, "options": options}
            )
    runs = study.runs.select_related("round", "created_by").light().defer("round__definition")
    context = {
        "study": study,
        "starters": [s for s in starters if s["is_due"]] + [s for s in reversed(starters) if not s["is_due"]],
        "page": paged(request, runs),
        "published": set(publishing.current_publications().filter(study=study).values_list("run", flat=True)),
    }
    return render(request, "runs/list.html", context)


def detail(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    try:
        reading = get_reading(request, study_id, number)
    except Http404:
        if not (successor := publishing.successor_of(get_membership(request, study_id).study, number)):
            raise
        messages.info(request, _("Analysis %d has been replaced by this one.") % number)
        return redirect(successor)
    run = reading.run
    context = reading.context()
    if run.state != Run.State.DONE:
        return render(request, "runs/unfinished.html", context)
    experts = reading.expert_names()
    context["hides_intervals"] = reading.hide_intervals()
    context |= {
        "finding": finding_of(run, experts),
        "on_paper": len(run.snapshot.get("on_paper", ())),
        "rounds": trends.table(run),
        "weighted_by": (source := run.options["expert_weights"]) != "equal" and SOURCES[source],
        "most_bars": MOST_BARS,
        **panel_context(len(run.snapshot["experts"])),
        **run.analysis.context(run, experts, request),
    }
    context["interval_heading"] = (
        "" if context["hides_intervals"] or context["lacks_intervals"] else _("95% interval")
    )
    if reading.in_full:
        context["is_stale"] = execution.is_stale(run)
    else:
        context["published"] = (
            publishing.current_publications().filter(study=run.study).order_by("run__round")
        )
    return render(request, run.analysis.template, context)


def status(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    run = _get_run(request, study_id, number)
    if not run.is_pending:
        return HttpResponseClientRefresh()
    is_late = run.state == Run.State.QUEUED and timezone.now() - run.created_at > settings.PATIENCE
    return render(request, "runs/status.html", {"run": run, "is_late": is_late})


def chart(request: SignedInRequest, study_id: int, number: int, name: str) -> HttpResponse:
    run = get_reading(request, study_id, number).run
    if run.state != Run.State.DONE or not (
        drawing := trends.chart(run, name) or run.analysis.chart(run, name)
    ):
        raise Http404
    return svg_response(request, drawing)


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
        *run.finding.warnings,
        _("The study's managers will see it, without experts' names, comments or tables of answers."),
    ]
    if 0 < run.snapshot.get("fewest_voters", 0) < FEW_VOTERS:
        text.append(
            _(
                "Some questions had so few experts that the combined figures will all but show their own "
                "answers."
            )
        )
    if earlier := publishing.replaced_by(run).exclude(run=run).first():
        text.append(_("It replaces analysis %d.") % earlier.run.number)
    if run.kind == run.study.method.main_kind and entered_in(run.study).exists():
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
    if run.kind == run.study.method.main_kind and entered_in(run.study).exists():
        message += " " + _("Until you publish again, they see no assessments either.")
    messages.success(request, message)
    return redirect(run)
