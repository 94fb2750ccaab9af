import secrets

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import include, path
from django.views.decorators.csrf import csrf_exempt

from elicitation.models import Milestone


@csrf_exempt
@login_not_required
def insert(request: HttpRequest) -> JsonResponse:
    Milestone.objects.create(name=secrets.token_hex(16))
    return JsonResponse({})


urlpatterns = [path("bare/1/1/", insert), path("", include("elicitation.config.urls"))]
