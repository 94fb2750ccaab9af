"""How far a failure makes the next one likelier: for a mission's phases, and for a sequence of tasks."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.structures import Frozen, fields_of
from hra_core.mission import proposed_dependence

DEPENDENCE_NAMES = {
    "zero": gettext_lazy("Zero"),
    "low": gettext_lazy("Low"),
    "moderate": gettext_lazy("Moderate"),
    "high": gettext_lazy("High"),
    "complete": gettext_lazy("Complete"),
}


class Circumstances(Frozen):
    same_crew: bool
    close_in_time: bool
    same_place: bool
    added_cues: bool

    @property
    def proposal(self) -> str:
        return proposed_dependence(**fields_of(self))


class Link(Frozen):
    """The answers to the four questions on two neighbours, and any override of what they propose."""

    answers: Circumstances
    override: str
    reason: str


def dependence_of(link: Link | None, least: str = "zero") -> str:
    """`least` raises what the answers propose, but not an override."""
    if not link:
        return "zero"
    return link.override or max(link.answers.proposal, least, key=list(DEPENDENCE_NAMES).index)


def in_words(link: Link, least: str = "zero") -> str:
    own = link.answers
    said = [
        _("same crew") * own.same_crew,
        _("close in time") * own.close_in_time,
        _("same place") * own.same_place,
        _("added cues") * own.added_cues,
        link.reason,
    ]
    return ", ".join(filter(None, [str(DEPENDENCE_NAMES[dependence_of(link, least)]), *said]))
