from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import is_valid_path
from django_htmx.http import HttpResponseClientRefresh

from elicitation.rules import limits

FORM_OVERHEAD = 100_000
TAKE_OWN_FILES = ("rounds:upload", "import", "api:rounds:UploadAnswers", "api:Import")
View = Callable[[HttpRequest], HttpResponse]


def private_pages(get_response: View) -> View:
    """Keep pages out of caches and search engines: they hold links, answers and people's grades."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "HX-Request" in request.headers and response.status_code == 302:
            # Following it would put the sign-in page inside the fragment that was being refreshed.
            response = HttpResponseClientRefresh()
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers["X-Robots-Tag"] = "noindex"
        return response

    return middleware


def limited_size(get_response: View) -> View:
    """Turn away an oversized upload by its stated length, before any of it is parsed."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if str(length).isdecimal() and int(length) > limits.FILE.file_bytes + FORM_OVERHEAD:
            match = is_valid_path(request.path_info)
            most = (
                limits.OWN_FILE if match and match.view_name in TAKE_OWN_FILES else limits.FILE
            ).file_bytes
            if int(length) > most + FORM_OVERHEAD:
                return render(request, "413.html", {"megabytes": most // 10**6}, status=413)
        return get_response(request)

    return middleware
