"""Long work for one person, done by a worker while they watch its progress."""

import logging
from datetime import timedelta
from pkgutil import resolve_name

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from elicitation.models import Job, Study, User
from elicitation.rules.progress import Progress, watched
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, dump, load
from elicitation.web.jobs import enqueue, heartbeat
from elicitation.web.pages import SignedInRequest

logger = logging.getLogger(__name__)
TASK = "elicitation.tasks.do_job"
KEPT_FOR = timedelta(hours=1)


class Outcome(Frozen, kw_only=True):
    """The page to go on to, with a message, or the `headers` of a file. `details` is for that page."""

    onward: str = ""
    message: str = ""
    headers: dict[str, str] = {}
    details: object = None


def start_job(study: Study | None, by: User, title: str, work: str, inputs: Frozen, back: str) -> Job:
    """`work` names a function that takes the job, may set its `content`, and gives an Outcome."""
    job = Job.objects.create(study=study, by=by, title=title[:300], work=work, inputs=dump(inputs), back=back)
    enqueue(TASK, job.pk)
    job.refresh_from_db(fields=["state", "outcome"])
    return job


def do_job(job_id: int) -> None:
    row, progress = Job.objects.filter(pk=job_id), Progress()
    if not row.filter(state=Job.State.QUEUED).update(state=Job.State.RUNNING, heard_at=timezone.now()):
        return
    job, token = row.select_related("study", "by").get(), watched.set(progress)
    try:
        with heartbeat(
            lambda: row.update(heard_at=timezone.now(), step=progress.step, share=progress.share), 1
        ):
            outcome = resolve_name(job.work)(job)
        row.update(state=Job.State.DONE, outcome=dump(outcome), content=job.content)
    except Refusal as refusal:
        row.update(state=Job.State.FAILED, error=str(refusal))
    except Exception:
        logger.exception("Job %d failed", job_id)
        error = _("Concord met a fault of its own. Your administrator will find it in the server's log.")
        row.update(state=Job.State.FAILED, error=error)
    finally:
        watched.reset(token)


def recover_jobs(*, restarted: bool) -> None:
    """Queue again what the queue lost. What was cut off is not retried: it may have used up the memory."""
    now = timezone.now()
    silent = now if restarted else now - settings.PATIENCE
    Job.objects.filter(created_at__lt=now - KEPT_FOR).delete()
    Job.objects.filter(state=Job.State.RUNNING, heard_at__lt=silent).update(
        state=Job.State.FAILED, error=_("The work was cut off, perhaps by a restart. Try again.")
    )
    for job_id in Job.objects.filter(state=Job.State.QUEUED, created_at__lt=silent).values_list(
        "pk", flat=True
    ):
        enqueue(TASK, job_id)


def job_page(request: SignedInRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.defer("content"), pk=job_id, by=request.user)
    if "HX-Request" in request.headers:
        return (
            render(request, "jobs/progress.html", {"job": job})
            if job.is_pending
            else HttpResponseClientRefresh()
        )
    outcome = load(job.outcome or {}, Outcome)
    if outcome.onward:
        if outcome.message:
            messages.success(request, outcome.message)
        return redirect(outcome.onward)
    if outcome.headers and "file" in request.GET:
        return HttpResponse(bytes(job.content or b""), headers=outcome.headers)
    return render(request, "jobs/job.html", {"job": job})
