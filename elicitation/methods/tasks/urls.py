from django.urls import path

from elicitation.methods.tasks import sequences, views
from elicitation.web.routes import place

urlpatterns = [
    place(
        "tasks/",
        "tasks",
        path("", views.index, name="list"),
        path("upload/", views.upload, name="upload"),
        path("assign/", views.assign, name="assign"),
        path("<slug:task>/", views.edit, name="edit"),
        path("<slug:task>/move/", views.move, name="move"),
        path("<slug:task>/delete/", views.delete, name="delete"),
    ),
    place(
        "ways/", "ways", path("", views.ways, name="choose"), path("<slug:table>/", views.table, name="table")
    ),
    place(
        "sequences/",
        "sequences",
        path("", sequences.index, name="list"),
        path("<slug:sequence>/", sequences.edit, name="edit"),
    ),
]
