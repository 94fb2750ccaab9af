from django.urls import path

from elicitation.panel import views
from elicitation.uploads import views as uploads

app_name = "panel"
urlpatterns = [
    path("", views.index, name="list"),
    path("upload/", uploads.experts, name="upload"),
    path("<int:number>/", views.detail, name="expert"),
    path("<int:number>/revoke/", views.revoke, name="revoke"),
    path("<int:number>/reissue/", views.reissue, name="reissue"),
    path("<int:number>/exclude/", views.exclude, name="exclude"),
    path("<int:number>/remove/", views.remove, name="remove"),
]
