"""Every address of what is asked and who answers. A method adds those of its own set-up."""

from django.urls import include, path

from elicitation.answering import views as answering
from elicitation.answering.preview import preview
from elicitation.answering.visits import on_paper
from elicitation.methods.fuzzy import views as fuzzy
from elicitation.methods.linear import uploads as linear
from elicitation.rounds import views as rounds
from elicitation.rounds import workshops
from elicitation.setup.factors import views as factors
from elicitation.setup.panel import briefing, languages
from elicitation.setup.panel import views as panel
from elicitation.setup.shortlisting import views as shortlisting
from elicitation.setup.study import views as study
from elicitation.setup.study.history import history
from elicitation.setup.subjects import views as subjects
from elicitation.studies.methods import all_methods
from elicitation.uploads import views as uploads
from elicitation.web.background import job_page
from elicitation.web.health import healthz
from elicitation.web.routes import place

STUDIES = [
    path("new/", study.create, name="create"),
    path("from-marks/", linear.start, name="from_marks"),
    path("<int:study_id>/settings/", study.settings, name="settings"),
    path("<int:study_id>/members/add/", study.add_member, name="add_member"),
    path("<int:study_id>/members/<int:user_id>/", study.edit_member, name="edit_member"),
    path("<int:study_id>/members/<int:user_id>/remove/", study.remove_member, name="remove_member"),
    path("<int:study_id>/copy/", study.copy, name="copy"),
    path("<int:study_id>/archive/", study.archive, name="archive"),
    path("<int:study_id>/restore/", study.restore, name="restore"),
    path("<int:study_id>/delete/", study.delete, name="delete"),
]
FACTORS = [
    path("", factors.index, name="list"),
    path("upload/", uploads.factors, name="upload"),
    path("drop-sensitive/", factors.drop_sensitive, name="drop_sensitive"),
    path("<slug:key>/", factors.edit, name="edit"),
    path("<slug:key>/move/", factors.move, name="move"),
    path("<slug:key>/delete/", factors.delete, name="delete"),
]
PANEL = [
    path("", panel.index, name="list"),
    path("upload/", uploads.experts, name="upload"),
    path("codes/", workshops.codes, name="codes"),
    path("<int:number>/", panel.detail, name="expert"),
    path("<int:number>/revoke/", panel.revoke, name="revoke"),
    path("<int:number>/reissue/", panel.reissue, name="reissue"),
    path("<int:number>/exclude/", panel.exclude, name="exclude"),
    path("<int:number>/remove/", panel.remove, name="remove"),
]
ROUNDS = [
    path("", rounds.current, name="current"),
    path("add/", rounds.add, name="add"),
    path("<int:number>/", rounds.detail, name="detail"),
    path("<int:number>/upload/", uploads.answers, name="upload"),
    path("<int:number>/upload-counts/", fuzzy.upload_counts, name="upload_counts"),
    path("<int:number>/settings/", rounds.settings, name="settings"),
    path("<int:number>/preview/", preview, name="preview"),
    path("<int:number>/preview/<slug:page>/", preview, name="preview_page"),
    path("<int:number>/open/", rounds.open_, name="open"),
    path("<int:number>/close/", rounds.close, name="close"),
    path("<int:number>/return-to-draft/", rounds.return_to_draft, name="return_to_draft"),
    path("<int:number>/discard/", rounds.discard, name="discard"),
    path("<int:number>/invite/", rounds.invite, name="invite"),
    path("<int:number>/remind/", rounds.remind, name="remind"),
    path("<int:number>/schedule/", rounds.schedule, name="schedule"),
    path("<int:number>/follow-up/", rounds.follow_up, name="follow_up"),
    path("<int:number>/rule/", workshops.rule, name="rule"),
    path("<int:number>/consensus/", workshops.items, name="consensus"),
    path("<int:number>/projector/", workshops.projector, name="projector"),
    path("<int:number>/proposals/", shortlisting.proposals, name="proposals"),
    path("<int:number>/shortlist/", shortlisting.shortlist, name="shortlist"),
    path("paper/<int:expert>/", on_paper(answering.home), name="paper"),
    path("paper/<int:expert>/<int:number>/review/", on_paper(answering.review), name="paper_review"),
    path("paper/<int:expert>/<int:number>/<slug:page>/", on_paper(answering.page), name="paper_page"),
]
SUBJECTS = [
    path("", subjects.index, name="list"),
    path("upload/", uploads.subjects, name="upload"),
    path("<int:subject>/", subjects.detail, name="detail"),
    path("<int:subject>/remove/", subjects.remove, name="remove"),
    path("<int:subject>/counts/<int:number>/", fuzzy.counts, name="counts"),
]
ASSIGNMENTS = [
    path("", subjects.assignments, name="list"),
    path("<int:subject>/", subjects.raters, name="raters"),
]

IN_A_STUDY = [
    place("letters/", "letters", path("", panel.letters, name="edit")),
    place(
        "briefing/",
        "briefing",
        path("", briefing.index, name="list"),
        path("<slug:file>/", briefing.file, name="file"),
    ),
    place(
        "languages/",
        "languages",
        path("", languages.choose, name="choose"),
        path("<slug:language>/", languages.translate, name="translate"),
    ),
    place("history/", "history", path("", history, name="list")),
    place("factors/", "factors", *FACTORS),
    place("panel/", "panel", *PANEL),
    place("rounds/", "rounds", *ROUNDS),
    place("subjects/", "subjects", *SUBJECTS),
    place("assignments/", "assignments", *ASSIGNMENTS),
    *(path("", include(method.urls)) for method in all_methods().values()),
]

urlpatterns = [
    path("jobs/<int:job_id>/", job_page, name="job"),
    path("healthz", healthz, name="healthz"),
    path("", include("elicitation.accounts.urls")),
    place("studies/", "studies", *STUDIES),
    path("studies/<int:study_id>/", include(IN_A_STUDY)),
]
