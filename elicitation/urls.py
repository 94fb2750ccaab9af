from django.urls import include, path

from elicitation.panel.views import letters
from elicitation.studies.views import history
from elicitation.web.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("", include("elicitation.accounts.urls")),
    path("e/<str:token>/", include("elicitation.answering.urls")),
    path("studies/", include("elicitation.studies.urls")),
    path("studies/<int:study_id>/letters/", include(([path("", letters, name="edit")], "letters"))),
    path("studies/<int:study_id>/history/", include(([path("", history, name="list")], "history"))),
    path("studies/<int:study_id>/factors/", include("elicitation.factors.urls")),
    path("studies/<int:study_id>/criteria/", include("elicitation.criteria.urls")),
    path("studies/<int:study_id>/panel/", include("elicitation.panel.urls")),
    path("studies/<int:study_id>/rounds/", include("elicitation.rounds.urls")),
    path("studies/<int:study_id>/", include("elicitation.grading.urls")),
    path("studies/<int:study_id>/", include("elicitation.missions.urls")),
    path("studies/<int:study_id>/", include("elicitation.subjects.urls")),
]
