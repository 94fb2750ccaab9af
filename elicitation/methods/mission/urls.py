from django.urls import path

from elicitation.methods.mission import phases, psfs
from elicitation.web.routes import place

urlpatterns = [
    place(
        "phases/",
        "phases",
        path("", phases.index, name="list"),
        path("<slug:phase>/", phases.phase, name="detail"),
        path("<slug:phase>/move/", phases.move_phase, name="move"),
        path("<slug:phase>/delete/", phases.delete_phase, name="delete"),
        path("<slug:phase>/dependence/", phases.dependence, name="dependence"),
        path("<slug:phase>/priors/<slug:psf>/", phases.phase_prior, name="prior"),
    ),
    place("stages/", "stages", path("", phases.stages, name="edit")),
    place(
        "psfs/",
        "psfs",
        path("", psfs.index, name="list"),
        path("new/", psfs.psf, name="new"),
        path("standard/", psfs.add_standard_psf, name="add_standard"),
        path("<slug:psf>/", psfs.psf, name="edit"),
        path("<slug:psf>/delete/", psfs.delete_psf, name="delete"),
    ),
    place("voting-scale/", "voting_scale", path("", psfs.scale, name="edit")),
]
