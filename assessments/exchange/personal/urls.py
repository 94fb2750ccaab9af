from django.urls import path

from assessments.exchange.personal import views

app_name = "personal"
urlpatterns = [
    path("panel/<int:expert>/data.json", views.export, name="export_expert"),
    path("panel/<int:expert>/erase/", views.erase, name="erase_expert"),
    path("subjects/<int:subject>/data.json", views.export, name="export_subject"),
    path("subjects/<int:subject>/erase/", views.erase, name="erase_subject"),
]
