from django.urls import include, path

from assessments.bundles import views as bundles
from assessments.dashboard import views as dashboard
from assessments.overview import views as overview
from elicitation.web.routes import place

urlpatterns = [
    path("", overview.home, name="home"),
    path("api/", include("assessments.api.urls")),
    path("dashboard/", dashboard.home, name="dashboard"),
    path("studies/", overview.studies, name="studies"),
    path("studies/import/", bundles.import_, name="import"),
    place("studies/<int:study_id>/bundle.zip", "bundle", path("", bundles.export, name="export")),
    path("studies/<int:study_id>/dashboard/", include("assessments.dashboard.urls")),
    path("studies/<int:study_id>/", include("assessments.scoring.urls")),
    path("studies/<int:study_id>/", include("assessments.personal.urls")),
    place("studies/<int:study_id>/", "overview", path("", overview.study, name="study")),
    path("studies/<int:study_id>/expert-weights/", include("assessments.competence.urls")),
    path("studies/<int:study_id>/results/", include("assessments.runs.urls")),
]
