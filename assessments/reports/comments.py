"""Which of the experts' comments a report prints."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from assessments.models import Run
from elicitation.models import Answer
from elicitation.questionnaires.submissions import comments_in
from elicitation.rounds.follow_ups import withhold
from elicitation.rules.mentions import Finder
from elicitation.studies.access import get_study
from elicitation.studies.names import expert_names
from elicitation.web.pages import SignedInRequest


class Censor:
    """Drops what the analyst withholds or its author has since changed, and takes out experts' names."""

    def __init__(self, run: Run) -> None:
        answers = Answer.objects.filter(response__round=run.round_id or 0).exclude(comment="")
        rows = list(answers.values_list("response__expert__number", "comment", "is_withheld"))
        self._free = {(str(expert), text) for expert, text, _is_withheld in rows}
        self._free -= {(str(expert), text) for expert, text, is_withheld in rows if is_withheld}
        self._finder = Finder(expert_names(run.study).values())
        self.shown = self.withheld = 0

    def __call__(self, expert: str, question: str, text: str) -> str:
        if (expert, text) not in self._free:
            self.withheld += 1
            return ""
        self.shown += 1
        return self.unnamed(text)

    def unnamed(self, text: str) -> str:
        return self._finder.blanked(text, mark=_("[name]"))


def choose(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    run = get_object_or_404(get_study(request, study_id).runs.light(), number=number)
    if not run.round:
        raise Http404
    if request.method == "POST":
        withhold(run.round, request.user, [int(pk) for pk in request.POST.getlist("shown") if pk.isdecimal()])
        messages.success(request, _("The report has the comments that you ticked, and counts the others."))
        return redirect("runs:downloads", study_id, number)
    return render(
        request, "reports/comments.html", {"study": run.study, "run": run, "comments": comments_in(run.round)}
    )
