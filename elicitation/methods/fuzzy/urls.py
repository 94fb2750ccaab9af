from django.urls import path

from elicitation.methods.fuzzy import views
from elicitation.web.routes import place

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
    place("weights/", "weights", *weights),
    place("grades/", "scale", *scale),
]
