"""Each group of routes has the namespace of the pages that it mirrors, and so exists for the same methods."""

from typing import Any

from csp.decorators import csp_update
from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from assessments.api import actions, assessments, runs
from elicitation.api import experts, factors, history, members, rounds, studies, subjects, tasks
from elicitation.api.protocol import not_found

ROUTES: dict[str, dict[str, Any]] = {
    "overview": {"": studies.OneStudy},
    "studies": {"members/": members.Members, "members/<int:user_id>/": members.OneMember},
    "history": {"history/": history.History},
    "factors": {"factors/": factors.Factors, "factors/<slug:key>/": factors.OneFactor},
    "measures": {"factors/<slug:key>/measure/": assessments.Measure},
    "tasks": {"tasks/": tasks.Tasks, "tasks/<slug:task>/": tasks.OneTask},
    "ways": {"ways/": tasks.Ways},
    "panel": {"experts/": experts.Experts, "experts/<int:expert>/": experts.OneExpert},
    "subjects": {"subjects/": subjects.Subjects, "subjects/<int:subject>/": subjects.OneSubject},
    "rounds": {
        "rounds/": rounds.Rounds,
        "rounds/<int:number>/": rounds.OneRound,
        "rounds/<int:number>/open/": rounds.Open,
        "rounds/<int:number>/close/": rounds.Close,
        "rounds/<int:number>/responses/": rounds.Responses,
        "rounds/<int:number>/responses/<int:expert>/": rounds.OneResponse,
    },
    "runs": {
        "runs/": runs.Runs,
        "runs/<int:number>/": runs.OneRun,
        "runs/<int:number>/result/": runs.Result,
        "runs/<int:number>/tables/": runs.Tables,
        "runs/<int:number>/publish/": runs.Publish,
        "runs/<int:number>/withdraw/": runs.Withdraw,
    },
    "actions": {"actions/": actions.Actions, "actions/<int:action>/": actions.OneAction},
    "dashboard": {"assessments/": assessments.Assessments},
    "scoring": {"assessments/rescore/": assessments.Rescore},
}
version_1: list[Any] = [path("studies/", studies.Studies.as_view(), name="Studies")]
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
