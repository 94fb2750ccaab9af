from django.urls import path

from elicitation.factors import views
from elicitation.uploads import views as uploads

app_name = "factors"
urlpatterns = [
    path("", views.index, name="list"),
    path("upload/", uploads.factors, name="upload"),
    path("drop-sensitive/", views.drop_sensitive, name="drop_sensitive"),
    path("<slug:key>/", views.edit, name="edit"),
    path("<slug:key>/move/", views.move, name="move"),
    path("<slug:key>/delete/", views.delete, name="delete"),
]
