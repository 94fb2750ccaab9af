"""Downloads that take long. A page's button has the worker build them; the address alone gives the file."""

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import resolve
from django.utils.translation import gettext as _

from elicitation.models import Answer, Job, Study
from elicitation.rules import progress
from elicitation.rules.refusals import Refusal
from elicitation.structures import Frozen, load
from elicitation.web.background import Outcome, start_job
from elicitation.web.pages import SignedInRequest

# A study with this many answers or subjects takes seconds to write out.
MANY_ANSWERS, MANY_SUBJECTS = 20_000, 500


class Wanted(Frozen):
    path: str
    query: str


def prepared_elsewhere(request: SignedInRequest, study: Study, back: str) -> HttpResponse | None:
    """Call once the viewer's right to the file is checked. None if it is to be built now."""
    if "prepare" not in request.GET or not _is_large(study):
        return None
    query = request.GET.copy()
    del query["prepare"]
    wanted, title = Wanted(request.path_info, query.urlencode()), _("Your download from “%s”") % study.title
    return redirect(start_job(study, request.user, title, f"{__name__}.prepare", wanted, back))


def prepare(job: Job) -> Outcome:
    """Asks the download's own view, in that person's name, so that the same rules decide what is in it."""
    progress.begin(_("Gathering the figures"))
    wanted, request = load(job.inputs, Wanted), HttpRequest()
    request.method, request.user, request.GET = "GET", job.by, QueryDict(wanted.query)
    request.path = request.path_info = wanted.path
    request.resolver_match = match = resolve(wanted.path)
    try:
        response = match.func(request, *match.args, **match.kwargs)
    except (Http404, PermissionDenied):
        response = HttpResponse()
    if "Content-Disposition" not in response:
        raise Refusal(_("That file is no longer there to be downloaded."))
    job.content = response.content
    return Outcome(headers=dict(response.headers))


def _is_large(study: Study) -> bool:
    answers = Answer.objects.filter(response__round__study=study)
    return study.subjects_added > MANY_SUBJECTS or answers[MANY_ANSWERS:].exists()
