from django.utils.translation import gettext_lazy as _

from elicitation.web.navigation import Place

MEASURES = Place(_("Units and ranges"), "measures:edit")
