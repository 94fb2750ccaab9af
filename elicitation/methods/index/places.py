from django.utils.translation import gettext_lazy as _

from elicitation.web.navigation import Place

CRITERIA = Place(_("Criteria"), "criteria:list")
