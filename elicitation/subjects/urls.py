from django.urls import path

from elicitation.grading.views import counts
from elicitation.subjects import views
from elicitation.uploads import views as uploads
from elicitation.web.routes import place

subjects = [
    path("", views.index, name="list"),
    path("upload/", uploads.subjects, name="upload"),
    path("<int:subject>/", views.detail, name="detail"),
    path("<int:subject>/remove/", views.remove, name="remove"),
    path("<int:subject>/counts/<int:number>/", counts, name="counts"),
]
assignments = [
    path("", views.assignments, name="list"),
    path("<int:subject>/", views.raters, name="raters"),
]
urlpatterns = [
    place("subjects/", "subjects", *subjects),
    place("assignments/", "assignments", *assignments),
]
