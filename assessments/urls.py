from django.urls import include, path

from assessments.dashboard import views as dashboard
from assessments.overview import views as overview

urlpatterns = [
    path("", overview.home, name="home"),
    path("dashboard/", dashboard.home, name="dashboard"),
    path("studies/", overview.studies, name="studies"),
    path("studies/<int:study_id>/dashboard/", include("assessments.dashboard.urls")),
    path("studies/<int:study_id>/", include("assessments.scoring.urls")),
    path("studies/<int:study_id>/", include("assessments.personal.urls")),
    path("studies/<int:study_id>/", include(([path("", overview.study, name="study")], "overview"))),
    path("studies/<int:study_id>/expert-weights/", include("assessments.competence.urls")),
    path("studies/<int:study_id>/results/", include("assessments.runs.urls")),
]
