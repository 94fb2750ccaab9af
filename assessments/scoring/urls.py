from django.urls import path

from assessments.scoring import views
from elicitation.web.routes import place

scoring = [
    path("", views.index, name="list"),
    path("new/", views.enter, name="enter"),
    path("upload/", views.upload, name="upload"),
    path("rescore/", views.rescore, name="rescore"),
    path("<int:assessment>/correct/", views.enter, name="correct"),
    path("<int:assessment>/delete/", views.delete, name="delete"),
]
urlpatterns = [
    place("assessments/", "scoring", *scoring),
    place("bands/", "bands", path("", views.bands, name="edit")),
]
