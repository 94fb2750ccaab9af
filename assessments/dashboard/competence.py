"""The page that sets the sources of expert weights side by side."""

from django.http import HttpResponse
from django.shortcuts import render

from assessments.runs.weights import SOURCES, sources_at_hand, weights_from
from elicitation.methods.calibration.estimates import calibration_questions
from elicitation.studies.access import get_study
from elicitation.studies.methods import method_of
from elicitation.studies.rubric import rubric_of
from elicitation.web.pages import SignedInRequest, paged


def compare(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    sources, columns = sources_at_hand(study), []
    for source in sources:
        weights = weights_from(study, source)
        total = sum(filter(None, weights.values())) or 1
        columns.append(
            {expert: None if weight is None else weight / total for expert, weight in weights.items()}
        )
    page = paged(request, study.experts.all())
    context = {
        "study": study,
        "page": page,
        "sources": [SOURCES[source] for source in sources],
        "rows": [(expert, [column[str(expert.number)] for column in columns]) for expert in page],
        "largest": max((share or 0 for column in columns for share in column.values()), default=1),
        "rubric": rubric_of(study),
        "questions": len(calibration_questions(study)),
        "has_marks": "marks" in method_of(study).questionnaires,
    }
    return render(request, "competence/compare.html", context)
