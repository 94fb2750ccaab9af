from django.urls import path

from assessments.dashboard import views

app_name = "dashboard"
urlpatterns = [
    path("", views.study, name="study"),
    path("trend.svg", views.trend, name="trend"),
    path("<int:subject>/", views.subject, name="subject"),
    path("<int:subject>/trend.svg", views.trend, name="history"),
    path("<int:subject>/<int:assessment>/", views.assessment, name="assessment"),
]
