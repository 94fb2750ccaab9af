"""A grades run's addresses for one subject."""

from django.http import Http404, HttpResponse
from django.urls import path

from assessments.dashboard.person import person_page
from assessments.methods.fuzzy.grades.analysis import GradesAnalysis
from assessments.presenting.charts import svg_response
from assessments.presenting.description import BY_NAME, chart_in
from assessments.runs.access import get_reading
from elicitation.studies.access import get_membership
from elicitation.web.pages import SignedInRequest


def subject(request: SignedInRequest, study_id: int, number: int, subject: int) -> HttpResponse:
    """The person's own page, as of this run."""
    reading = get_reading(request, study_id, number)
    reading.outcome(GradesAnalysis())
    return person_page(request, get_membership(request, study_id), subject, reading)


def membership(request: SignedInRequest, study_id: int, number: int, subject: int) -> HttpResponse:
    reading, analysis = get_reading(request, study_id, number), GradesAnalysis()
    found = analysis.about_subject(reading.outcome(analysis), subject, "")
    if not (found and reading.viewer.may_see(BY_NAME)):
        raise Http404
    chart = chart_in(reading.viewer.sections(found.sections), f"membership-{subject}")
    return svg_response(request, chart, reading.title)


urlpatterns = [
    path("subjects/<int:subject>/", subject, name="subject"),
    path("charts/membership-<int:subject>.svg", membership, name="membership"),
]
