from django.urls import include, path

from elicitation.missions import views

phases = [
    path("", views.phases, name="list"),
    path("<slug:phase>/", views.phase, name="detail"),
    path("<slug:phase>/move/", views.move_phase, name="move"),
    path("<slug:phase>/delete/", views.delete_phase, name="delete"),
    path("<slug:phase>/dependence/", views.dependence, name="dependence"),
    path("<slug:phase>/priors/<slug:psf>/", views.phase_prior, name="prior"),
]
psfs = [
    path("", views.psfs, name="list"),
    path("new/", views.psf, name="new"),
    path("standard/", views.add_standard_psf, name="add_standard"),
    path("<slug:psf>/", views.psf, name="edit"),
    path("<slug:psf>/delete/", views.delete_psf, name="delete"),
]
urlpatterns = [
    path("phases/", include((phases, "phases"))),
    path("stages/", include(([path("", views.stages, name="edit")], "stages"))),
    path("psfs/", include((psfs, "psfs"))),
    path("voting-scale/", include(([path("", views.scale, name="edit")], "voting_scale"))),
]
