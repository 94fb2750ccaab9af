"""Each group of routes has the namespace of the pages that it mirrors, and so exists for the same methods."""

from typing import Any

from csp.decorators import csp_update
from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from assessments.api import actions, assessments, exchange, missions, runs
from elicitation.api import (
    briefing,
    competence,
    criteria,
    experts,
    factors,
    fuzzy,
    history,
    members,
    mission,
    process,
    rounds,
    studies,
    subjects,
    tasks,
    uploads,
    worksheets,
)
from elicitation.api.protocol import not_found

ROUTES: dict[str, dict[str, Any]] = {
    "overview": {"": studies.OneStudy},
    "studies": {
        "members/": members.Members,
        "members/<int:user_id>/": members.OneMember,
        "copy/": studies.Copy,
        "archive/": studies.Archive,
        "restore/": studies.Restore,
    },
    "bundle": {"bundle/": exchange.BundleFile},
    "history": {"history/": history.History},
    "factors": {
        "factors/": factors.Factors,
        "factors/upload/": uploads.UploadFactors,
        "factors/<slug:key>/": factors.OneFactor,
        "factors/<slug:key>/move/": factors.MoveFactor,
    },
    "measures": {"factors/<slug:key>/measure/": assessments.Measure},
    "weights": {"weights/": fuzzy.Weights, "weights/<slug:group>/": fuzzy.OneGroup},
    "scale": {"scale/": fuzzy.Scale},
    "criteria": {"criteria/": criteria.Criteria},
    "phases": {"mission/": mission.Mission},
    "tasks": {
        "tasks/": tasks.Tasks,
        "tasks/upload/": uploads.UploadTasks,
        "tasks/<slug:task>/": tasks.OneTask,
        "tasks/<slug:task>/move/": tasks.MoveTask,
    },
    "ways": {"ways/": tasks.Ways, "method-tables/<slug:table>/": worksheets.MethodTable},
    "sequences": {"sequences/": worksheets.Sequences, "sequences/<slug:sequence>/": worksheets.OneSequence},
    "panel": {
        "experts/": experts.Experts,
        "experts/upload/": uploads.UploadExperts,
        "experts/<int:expert>/": experts.OneExpert,
        "experts/<int:expert>/exclude/": experts.Exclude,
        "experts/<int:expert>/link/": experts.PersonalLink,
    },
    "competence": {
        "rubric/": competence.Rubric,
        "rubric/<slug:question>/": competence.OneProfileQuestion,
        "calibration/": competence.Calibration,
    },
    "letters": {"letters/": briefing.Letters},
    "languages": {"translations/<slug:language>/": briefing.Translations},
    "briefing": {"files/": briefing.Files, "files/<slug:file>/": briefing.OneFile},
    "subjects": {
        "subjects/": subjects.Subjects,
        "subjects/upload/": uploads.UploadSubjects,
        "subjects/<int:subject>/": subjects.OneSubject,
        "rounds/<int:number>/counts/<int:subject>/": fuzzy.Counts,
        "rounds/<int:number>/counts/upload/": uploads.UploadCounts,
    },
    "personal": {
        "experts/<int:expert>/data/": exchange.ExpertData,
        "experts/<int:expert>/erase/": exchange.Erase,
        "subjects/<int:subject>/data/": exchange.SubjectData,
        "subjects/<int:subject>/erase/": exchange.EraseSubject,
    },
    "rounds": {
        "rounds/": rounds.Rounds,
        "rounds/<int:number>/": rounds.OneRound,
        "rounds/<int:number>/open/": rounds.Open,
        "rounds/<int:number>/close/": rounds.Close,
        "rounds/<int:number>/return-to-draft/": process.ReturnToDraft,
        "rounds/<int:number>/invite/": process.Invite,
        "rounds/<int:number>/remind/": process.Remind,
        "rounds/<int:number>/follow-up/": process.FollowUp,
        "rounds/<int:number>/consensus/": process.Consensus,
        "rounds/<int:number>/upload/": uploads.UploadAnswers,
        "rounds/<int:number>/comments/": process.Comments,
        "rounds/<int:number>/proposals/": process.Proposals,
        "rounds/<int:number>/shortlist/": process.Shortlist,
        "rounds/<int:number>/responses/": rounds.Responses,
        "rounds/<int:number>/responses/<int:expert>/": rounds.OneResponse,
    },
    "runs": {
        "runs/": runs.Runs,
        "runs/<int:number>/": runs.OneRun,
        "runs/<int:number>/result/": runs.Result,
        "runs/<int:number>/tables/": runs.Tables,
        "runs/<int:number>/retry/": runs.Retry,
        "runs/<int:number>/publish/": runs.Publish,
        "runs/<int:number>/withdraw/": runs.Withdraw,
        "runs/<int:number>/reviews/": exchange.Reviews,
        "runs/<int:number>/report/": exchange.ReportFile,
        "runs/<int:number>/workbook/": exchange.WorkbookFile,
        "runs/<int:number>/events/<slug:extension>/": exchange.EventsFile,
        "runs/<int:number>/network/<slug:tool>/": exchange.NetworkFile,
        "runs/<int:number>/what-if/": missions.WhatIf,
        "runs/<int:number>/diagnosis/": missions.Diagnosis,
    },
    "report": {"report/": exchange.ReportDetails},
    "actions": {"actions/": actions.Actions, "actions/<int:action>/": actions.OneAction},
    "dashboard": {"assessments/": assessments.Assessments},
    "scoring": {
        "assessments/rescore/": assessments.Rescore,
        "assessments/upload/": assessments.UploadValues,
        "assessments/<int:assessment>/": assessments.OneAssessment,
    },
    "bands": {"bands/": assessments.Bands},
}

version_1: list[Any] = [
    path("studies/", studies.Studies.as_view(), name="Studies"),
    path("studies/import/", exchange.Import.as_view(), name="Import"),
]
for namespace, views in ROUTES.items():
    group = [path(route, view.as_view(), name=view.__name__) for route, view in views.items()]
    version_1.append(path("studies/<int:study_id>/", include((group, namespace))))

# Swagger UI styles itself inline and draws its icons from data URLs. Its script is a file like any other.
SWAGGER_POLICY = {"style-src": ["'self'", "'unsafe-inline'"], "img-src": ["'self'", "data:"]}
urlpatterns = [
    path("v1/", include((version_1, "api"))),
    re_path("^v1/", not_found, name="api_not_found"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", csp_update(SWAGGER_POLICY)(SpectacularSwaggerSplitView.as_view()), name="api_docs"),
]
