"""One subject's page of a grades run."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path

from assessments.methods.fuzzy.grades.analysis import GradesAnalysis
from assessments.methods.fuzzy.grades.subject import describe_subject
from assessments.presenting.charts import svg_response
from assessments.presenting.description import BY_NAME, chart_in
from assessments.presenting.page import laid_out
from assessments.runs.access import get_reading
from elicitation.studies.names import removed_subject
from elicitation.web.pages import SignedInRequest


def subject(
    request: SignedInRequest, study_id: int, number: int, subject: int, is_chart: bool = False
) -> HttpResponse:
    reading = get_reading(request, study_id, number)
    outcome = reading.outcome(GradesAnalysis())
    if not (reading.viewer.may_see(BY_NAME) and (found := outcome.result.of(subject))):
        raise Http404
    listed = reading.run.study.subjects.filter(number=subject).first()
    name = listed.name if listed else removed_subject(subject)
    description = describe_subject(outcome, found, name)
    sections = reading.viewer.sections(description.sections)
    if is_chart:
        return svg_response(request, chart_in(sections, f"membership-{subject}"))
    context = {
        **reading.context(),
        "name": name,
        "team": listed and listed.team,
        "date": outcome.snapshot.date,
        "raters": outcome.snapshot.raters()[found.id],
        "tally": outcome.snapshot.tallies.get(found.id),
        "is_graded": found.grade is not None,
        "finding": description.finding,
        "layout": laid_out(sections, request),
    }
    return render(request, "methods/fuzzy/subject.html", context)


urlpatterns = [
    path("subjects/<int:subject>/", subject, name="subject"),
    path("charts/membership-<int:subject>.svg", subject, {"is_chart": True}, name="membership"),
]
