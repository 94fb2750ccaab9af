from django.urls import include, path

from assessments.methods.linear.measures import edit_measures
from assessments.scoring import views

scoring = [
    path("", views.index, name="list"),
    path("new/", views.enter, name="enter"),
    path("upload/", views.upload, name="upload"),
    path("rescore/", views.rescore, name="rescore"),
    path("<int:assessment>/correct/", views.enter, name="correct"),
    path("<int:assessment>/delete/", views.delete, name="delete"),
]
urlpatterns = [
    path("assessments/", include((scoring, "scoring"))),
    path("bands/", include(([path("", views.bands, name="edit")], "bands"))),
    path("measures/", include(([path("", edit_measures, name="edit")], "measures"))),
]
