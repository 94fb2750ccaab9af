from django.urls import path

from elicitation.factors import views

app_name = "factors"
urlpatterns = [
    path("", views.index, name="list"),
    path("drop-sensitive/", views.drop_sensitive, name="drop_sensitive"),
    path("<slug:key>/", views.edit, name="edit"),
    path("<slug:key>/move/", views.move, name="move"),
    path("<slug:key>/delete/", views.delete, name="delete"),
]
