from django.urls import path

from elicitation.answering import views as answering
from elicitation.answering.visits import on_paper
from elicitation.rounds import views
from elicitation.rounds.preview import preview
from elicitation.shortlisting import views as shortlisting
from elicitation.uploads import views as uploads

app_name = "rounds"
urlpatterns = [
    path("", views.current, name="current"),
    path("add/", views.add, name="add"),
    path("<int:number>/", views.detail, name="detail"),
    path("<int:number>/upload/", uploads.answers, name="upload"),
    path("<int:number>/upload-counts/", uploads.counts, name="upload_counts"),
    path("<int:number>/settings/", views.settings, name="settings"),
    path("<int:number>/preview/", preview, name="preview"),
    path("<int:number>/preview/<slug:page>/", preview, name="preview_page"),
    path("<int:number>/open/", views.open_, name="open"),
    path("<int:number>/close/", views.close, name="close"),
    path("<int:number>/return-to-draft/", views.return_to_draft, name="return_to_draft"),
    path("<int:number>/discard/", views.discard, name="discard"),
    path("<int:number>/invite/", views.invite, name="invite"),
    path("<int:number>/remind/", views.remind, name="remind"),
    path("<int:number>/schedule/", views.schedule, name="schedule"),
    path("<int:number>/follow-up/", views.follow_up, name="follow_up"),
    path("<int:number>/proposals/", shortlisting.proposals, name="proposals"),
    path("<int:number>/shortlist/", shortlisting.shortlist, name="shortlist"),
    path("paper/<int:expert>/", on_paper(answering.home), name="paper"),
    path("paper/<int:expert>/<int:number>/review/", on_paper(answering.review), name="paper_review"),
    path("paper/<int:expert>/<int:number>/<slug:page>/", on_paper(answering.page), name="paper_page"),
]
