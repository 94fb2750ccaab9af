from django.urls import include, path

from elicitation.grading import views

weights = [
    path("", views.sources, name="list"),
    path("ask/", views.ask_the_panel, name="ask"),
    path("<slug:group>/", views.type_in, name="type"),
]
scale = [
    path("", views.scale, name="edit"),
    path("midpoints/", views.use_midpoints, name="midpoints"),
]
urlpatterns = [
    path("weights/", include((weights, "weights"))),
    path("grades/", include((scale, "scale"))),
]
