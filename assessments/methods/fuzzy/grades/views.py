from django.http import Http404, HttpResponse
from django.shortcuts import render

from assessments.methods.fuzzy.grades import page
from assessments.runs.access import get_finished
from elicitation.studies.names import removed_subject
from elicitation.web.pages import SignedInRequest


def subject(request: SignedInRequest, study_id: int, number: int, subject: int) -> HttpResponse:
    reading = get_finished(request, study_id, number, "grades")
    run = reading.run
    if not (found := page.subject_in(run, str(subject))):
        raise Http404
    listed = run.study.subjects.filter(number=subject).first()
    name = listed.name if listed else removed_subject(subject)
    context = {
        **reading.context(),
        **page.subject_context(run, found, name, reading.expert_names()),
        "team": listed and listed.team,
        "history": listed.assessments.values("date", "score", "grade", "run__number") if listed else (),
    }
    return render(request, "methods/fuzzy/subject.html", context)
