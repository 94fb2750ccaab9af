from django.utils.translation import gettext_lazy as _

from elicitation.web.navigation import Place

WEIGHTS = Place(_("Weights"), "weights:list")
GRADES = Place(_("Grades"), "scale:edit")
