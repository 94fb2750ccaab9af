from django.urls import include, path

from assessments.actions import views as actions
from assessments.dashboard import home, overview
from assessments.dashboard.competence import compare
from assessments.exchange.bundles import views as bundles
from assessments.reports import details
from assessments.reports import urls as reports
from assessments.runs import urls as runs
from elicitation.methods.calibration import views as calibration
from elicitation.setup.competence import views as competence
from elicitation.web.routes import place

EXPERT_WEIGHTS = [
    path("", compare, name="compare"),
    path("typed/", competence.type_in, name="type_in"),
    path("rubric/<slug:question>/", competence.rubric, name="rubric"),
    path("questions/", calibration.questions, name="questions"),
    path("questions/<slug:question>/", calibration.questions, name="question"),
    path("questions/<slug:question>/delete/", calibration.delete_question, name="delete_question"),
]

urlpatterns = [
    path("", overview.home, name="home"),
    path("api/", include("assessments.api.urls")),
    path("dashboard/", home.dashboard, name="dashboard"),
    path("studies/", overview.studies, name="studies"),
    path("studies/import/", bundles.import_, name="import"),
    place("studies/<int:study_id>/bundle.zip", "bundle", path("", bundles.export, name="export")),
    path("studies/<int:study_id>/dashboard/", include("assessments.dashboard.urls")),
    place("studies/<int:study_id>/actions/", "actions", *actions.urlpatterns),
    path("studies/<int:study_id>/", include("assessments.scoring.urls")),
    path("studies/<int:study_id>/", include("assessments.exchange.personal.urls")),
    place("studies/<int:study_id>/", "overview", path("", overview.study, name="study")),
    place("studies/<int:study_id>/expert-weights/", "competence", *EXPERT_WEIGHTS),
    path("studies/<int:study_id>/results/", include(([*runs.urlpatterns, *reports.urlpatterns], "runs"))),
    place("studies/<int:study_id>/report/", "report", path("", details.edit, name="edit")),
]
