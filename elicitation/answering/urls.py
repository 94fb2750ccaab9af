from django.urls import path

from elicitation.answering import views

app_name = "answering"
urlpatterns = [
    path("", views.home, name="home"),
    path("<int:number>/review/", views.review, name="review"),
    path("<int:number>/<slug:page>/", views.page, name="page"),
    path("<int:number>/<slug:page>/check/", views.feedback, name="feedback"),
]
