from django.urls import include, path

urlpatterns = [
    # First, because it has by far the most requests.
    path("e/<str:token>/", include("elicitation.answering.urls")),
    path("", include("assessments.urls")),
    path("", include("elicitation.urls")),
]
