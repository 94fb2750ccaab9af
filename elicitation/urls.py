from django.urls import include, path

from elicitation.panel.views import letters
from elicitation.studies.methods import all_methods
from elicitation.studies.views import history
from elicitation.web.health import healthz
from elicitation.web.routes import place

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("", include("elicitation.accounts.urls")),
    path("e/<str:token>/", include("elicitation.answering.urls")),
    path("studies/", include("elicitation.studies.urls")),
    place("studies/<int:study_id>/letters/", "letters", path("", letters, name="edit")),
    place("studies/<int:study_id>/history/", "history", path("", history, name="list")),
    path("studies/<int:study_id>/factors/", include("elicitation.factors.urls")),
    path("studies/<int:study_id>/panel/", include("elicitation.panel.urls")),
    path("studies/<int:study_id>/rounds/", include("elicitation.rounds.urls")),
    path("studies/<int:study_id>/", include("elicitation.subjects.urls")),
    *(path("studies/<int:study_id>/", include(method.urls)) for method in all_methods().values()),
]
