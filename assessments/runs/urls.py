from django.urls import URLPattern, URLResolver, include, path

from assessments.runs import views
from assessments.runs.analysis import analysis_of
from elicitation.registry import ANALYSES

urlpatterns: list[URLPattern | URLResolver] = [
    *(path("<int:number>/", include(routes)) for kind in ANALYSES if (routes := analysis_of(kind).routes)),
    path("", views.index, name="list"),
    path("<int:number>/", views.detail, name="detail"),
    path("<int:number>/status/", views.status, name="status"),
    path("<int:number>/charts/<slug:name>.svg", views.chart, name="chart"),
    path("<int:number>/retry/", views.retry, name="retry"),
    path("<int:number>/publish/", views.publish, name="publish"),
    path("<int:number>/withdraw/", views.withdraw, name="withdraw"),
]
