from django.urls import include, path

from assessments.overview import views as overview

urlpatterns = [
    path("", overview.home, name="home"),
    path("studies/<int:study_id>/", include(([path("", overview.study, name="study")], "overview"))),
    path("studies/<int:study_id>/expert-weights/", include("assessments.competence.urls")),
    path("studies/<int:study_id>/results/", include("assessments.runs.urls")),
]
