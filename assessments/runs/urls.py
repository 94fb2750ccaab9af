from django.urls import path

from assessments.methods.fuzzy import views as fuzzy
from assessments.methods.mission import views as mission
from assessments.reports.views import downloads
from assessments.runs import views

app_name = "runs"
urlpatterns = [
    path("", views.index, name="list"),
    path("<int:number>/", views.detail, name="detail"),
    path("<int:number>/downloads/", downloads, name="downloads"),
    path("<int:number>/status/", views.status, name="status"),
    path("<int:number>/charts/<slug:name>.svg", views.chart, name="chart"),
    path("<int:number>/subjects/<int:subject>/", fuzzy.subject, name="subject"),
    path("<int:number>/diagnosis/", mission.diagnosis, name="diagnosis"),
    path("<int:number>/what-if/", mission.what_if, name="what_if"),
    path("<int:number>/nodes/<slug:node>/", mission.node, name="node"),
    path("<int:number>/network-<slug:tool>.xdsl", mission.xdsl, name="xdsl"),
    path("<int:number>/retry/", views.retry, name="retry"),
    path("<int:number>/publish/", views.publish, name="publish"),
    path("<int:number>/withdraw/", views.withdraw, name="withdraw"),
]
