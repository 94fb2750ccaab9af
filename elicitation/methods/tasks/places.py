from django.utils.translation import gettext_lazy as _

from elicitation.web.navigation import Place

TASKS = Place(_("Tasks"), "tasks:list")
WAYS = Place(_("Ways of judging"), "ways:choose", is_step=False)
SEQUENCES = Place(_("Sequences"), "sequences:list", is_step=False)
