from django.http import HttpResponse
from django.utils.module_loading import import_string

from elicitation.questionnaires.base import kind_of
from elicitation.rounds.views import get_round
from elicitation.studies.access import get_study
from elicitation.uploads.factors import FactorsImporter
from elicitation.uploads.page import upload_page
from elicitation.uploads.people import ExpertsImporter, SubjectsImporter
from elicitation.web.pages import SignedInRequest


def experts(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, ExpertsImporter(get_study(request, study_id)))


def factors(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, FactorsImporter(get_study(request, study_id)))


def subjects(request: SignedInRequest, study_id: int) -> HttpResponse:
    return upload_page(request, SubjectsImporter(get_study(request, study_id)))


def answers(request: SignedInRequest, study_id: int, number: int) -> HttpResponse:
    round_ = get_round(request, study_id, number)
    return upload_page(request, import_string(kind_of(round_).importer)(round_))
