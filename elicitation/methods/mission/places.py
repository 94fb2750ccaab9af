from django.utils.translation import gettext_lazy as _

from elicitation.web.navigation import Place

MISSION = Place(_("Mission"), "phases:list")
STAGES = Place(_("Stages"), "stages:edit")
PSFS = Place(_("PSFs"), "psfs:list")
VOTING_SCALE = Place(_("Voting scale"), "voting_scale:edit", is_step=False)
