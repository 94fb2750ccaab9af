from django.urls import path

from elicitation.answering import views
from elicitation.answering.ticks import or_tick
from elicitation.answering.visits import by_link

app_name = "answering"
urlpatterns = [
    path("", by_link(views.home), name="home"),
    path("decline/", by_link(views.decline), name="decline"),
    path("briefing/<slug:key>/", by_link(views.briefing), name="briefing"),
    path("<int:number>/review/", by_link(views.review), name="review"),
    path("<int:number>/<slug:page>/", or_tick(by_link(views.page)), name="page"),
    path("<int:number>/<slug:page>/check/", by_link(views.feedback), name="feedback"),
]
