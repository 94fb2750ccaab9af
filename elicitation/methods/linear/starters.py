"""Study templates for the linear model."""

from django.utils.translation import gettext_lazy as _

from elicitation.studies.methods import StudyTemplate
from elicitation.studies.tree import NewFactor

DISPATCHER = StudyTemplate(
    name=_("dispatcher template"),
    summary=_("The four factors that Savić and Vučković (2004) shortlisted for mine dispatchers."),
    purpose="We want to know what most affects how reliably dispatchers work, so that we improve that first.",
    factors=[
        NewFactor(
            "Information coding",
            "How displays use colours, symbols and abbreviations to show the state of the plant.",
        ),
        NewFactor(
            "Education and training", "The dispatcher's schooling, instruction and practice for the job."
        ),
        NewFactor("Controls", "How well the switches, keys and other controls serve the dispatcher's tasks."),
        NewFactor(
            "Control panel layout", "The shape and size of the panel, and what is within sight and reach."
        ),
    ],
)
