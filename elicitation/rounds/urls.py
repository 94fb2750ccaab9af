from django.urls import path

from elicitation.rounds import views
from elicitation.rounds.preview import preview

app_name = "rounds"
urlpatterns = [
    path("", views.current, name="current"),
    path("add/", views.add, name="add"),
    path("<int:number>/", views.detail, name="detail"),
    path("<int:number>/settings/", views.settings, name="settings"),
    path("<int:number>/preview/", preview, name="preview"),
    path("<int:number>/preview/<slug:page>/", preview, name="preview_page"),
    path("<int:number>/open/", views.open_, name="open"),
    path("<int:number>/close/", views.close, name="close"),
    path("<int:number>/return-to-draft/", views.return_to_draft, name="return_to_draft"),
    path("<int:number>/discard/", views.discard, name="discard"),
    path("<int:number>/invite/", views.invite, name="invite"),
]
