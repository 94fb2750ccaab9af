from django.urls import path

from elicitation.methods.index import views
from elicitation.web.routes import place

urlpatterns = [
    place(
        "criteria/",
        "criteria",
        path("", views.index, name="list"),
        path("weights/", views.type_weights, name="type"),
        path("ask/", views.ask_the_panel, name="ask"),
        path("workplaces/", views.workplaces, name="workplaces"),
        path("sensitive/", views.sensitive, name="sensitive"),
    )
]
