from django.http import HttpResponse

from elicitation.rounds.views import get_round
from elicitation.studies.access import get_study
from elicitation.uploads.answers import importer_of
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
    return upload_page(request, importer_of(get_round(request, study_id, number)))
