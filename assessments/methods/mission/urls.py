"""The pages under a mission's run."""

from django.urls import path

from assessments.methods.mission import network
from assessments.methods.mission.diagnosis import diagnosis
from assessments.methods.mission.what_if import what_if

urlpatterns = [
    path("diagnosis/", diagnosis, name="diagnosis"),
    path("what-if/", what_if, name="what_if"),
    path("nodes/<slug:node>/", network.node, name="node"),
    path("network-<slug:tool>.xdsl", network.xdsl, name="xdsl"),
]
