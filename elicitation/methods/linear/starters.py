"""Study templates for the linear model."""

from django.utils.translation import gettext_lazy as _

from elicitation.studies.methods import StudyTemplate
from elicitation.studies.tree import NewFactor

DISPATCHER = StudyTemplate(
    name=_("dispatcher template"),
    summary=_(
        "The four factors that Savić and Vučković (2004) shortlisted for mine dispatchers. The definitions "
        "are ours."
    ),
    purpose="We want to know what most affects how reliably dispatchers work, so that we improve that first.",
    factors=[
        NewFactor(
            "Information coding",
            "How displays use colours, symbols and abbreviations to show the state of the plant.\n"
            "Best: understood at a glance. Worst: easily misread.",
        ),
        NewFactor(
            "Education and training",
            "The dispatcher's schooling, instruction and practice for the job.\n"
            "Best: thorough and kept up. Worst: none for this job.",
        ),
        NewFactor(
            "Controls",
            "How well the switches, keys and other controls serve the dispatcher's tasks.\n"
            "Best: easy to find and hard to confuse. Worst: often confused.",
        ),
        NewFactor(
            "Control panel layout",
            "The shape and size of the panel, and what is within sight and reach.\n"
            "Best: all at hand. Worst: key parts out of sight or reach.",
        ),
    ],
)
