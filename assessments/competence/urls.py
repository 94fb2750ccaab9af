from django.urls import path

from assessments.competence.views import compare
from elicitation.competence import views

app_name = "competence"
urlpatterns = [
    path("", compare, name="compare"),
    path("typed/", views.type_in, name="type_in"),
    path("rubric/<slug:question>/", views.rubric, name="rubric"),
    path("questions/", views.calibration, name="questions"),
    path("questions/<slug:question>/", views.calibration, name="question"),
    path("questions/<slug:question>/delete/", views.delete_question, name="delete_question"),
]
