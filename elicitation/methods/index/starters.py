"""Study templates for the complex index."""

from django.utils.translation import gettext_lazy as _

from elicitation.structures import Item
from elicitation.studies.methods import StudyTemplate

CONTROL_ROOM = StudyTemplate(
    name=_("control room template"),
    summary=_("The five criteria of Savić (1998), with a control desk for the panel to rate."),
    purpose="We want to follow how reliably our operators work, and see what to improve first.",
    setup={"workplaces": [Item("desk", "Control desk")], "sensitive": ["condition"]},
)
