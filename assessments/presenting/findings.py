"""The sentences in which every result is told, on pages and in the terminal."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from elicitation.structures import Frozen

# Experts' names by number, or None for a reader who may see neither them nor their answers.
ExpertNames = Mapping[str, str] | None
MOST_NAMES_LISTED, MOST_RIVALS_NAMED = 8, 4


class Finding(Frozen):
    """A result in a sentence. `doubt` is set where publishing it needs a stated reason.

    `label` tells it from other published results of its kind, and `firmness` how far it hangs on the panel.
    For the dashboard, `gist` is the sentence without its statistics, and `gains` has what to put right
    with the share of failures that each would avoid. `rivals` says if the first is not shown to lead.
    `caution` is the warning of a small panel, which is never folded away. The first release stored none.
    """

    sentence: str
    warnings: Sequence[str] = ()
    doubt: str = ""
    label: str = ""
    firmness: str = ""
    gist: str = ""
    gains: Sequence[tuple[str, float]] = ()
    panel: int = 0
    rivals: str = ""
    caution: str | None = None
    # As the snapshot's `behind_each_figure`. The first release stored none.
    voters: int | None = None
    # The likeliest failures, each with its key, name and probability.
    risks: Sequence[tuple[str, str, float]] = ()
    # Whether it tells of figures from so few experts that it must be worded afresh for a manager.
    has_few_voters: bool = False

    @property
    def other_warnings(self) -> list[str]:
        return [warning for warning in self.warnings if warning != self.caution]


def agreement_gist(is_shown: bool, experts: int) -> str:
    if experts == 1:
        return _("Only one expert answered, so there is no agreement to test.")
    return (
        _("The experts agree on what matters.")
        if is_shown
        else _("The answers do not show that the experts agree.")
    )


def provisional(experts: int) -> str:
    if experts == 1:
        return _("The weights are provisional, because they are one expert's view.")
    return _("The weights are provisional, because the answers do not show that the experts agree.")


def listing(names: Sequence[str]) -> str:
    """Names as they are written in a sentence: A, B and C."""
    if len(names) > MOST_NAMES_LISTED:
        shown = MOST_NAMES_LISTED - 1
        names = [*names[:shown], _("%d others") % (len(names) - shown)]
    if len(names) < 2:
        return "".join(names)
    return _("%(first)s and %(last)s") % {"first": ", ".join(names[:-1]), "last": names[-1]}


def largest(figures: Sequence[tuple[str, float]]) -> list[str]:
    """The name with the largest figure, or all that tie for it."""
    top = max((value for _name, value in figures), default=0)
    return [name for name, value in figures if math.isclose(value, top)]


def leaders(weights: Sequence[tuple[str, float]], shown: Callable[[float], str]) -> str:
    """A sentence on the heaviest of these named weights."""
    if not (names := largest(weights)):
        return ""
    sentence = ngettext(
        "%(names)s weighs most (%(weight)s).", "%(names)s weigh most (%(weight)s each).", len(names)
    )
    return sentence % {"names": listing(names), "weight": shown(max(weight for _name, weight in weights))}


def most_lost(losses: Sequence[tuple[str, float]], group: Sequence[str]) -> str:
    """`group` has those that the raters cannot tell apart, and is empty where that was not tested."""
    if len(group) > MOST_RIVALS_NAMED:
        return _("%s seems to cost the most points, but the ratings vary too much to be sure.") % group[0]
    if len(group) > 1:
        return _("%s cost the most points, and are too close to put in order.") % listing(group)
    names = largest(losses) if losses else []
    return (
        ngettext("%s costs the most points.", "%s cost the most points.", len(names)) % listing(names)
        if names
        else ""
    )


def apart(teams: Iterable[tuple[str, object]]) -> str:
    """A caution if these teams, each given with a circle of its raters, are not all linked."""
    circles: dict[object, set[str]] = {}
    for team, circle in teams:
        circles.setdefault(circle, set()).add(team)
    if len(circles) < 2:
        return ""
    sides = sorted({listing(sorted(own)) for own in circles.values()})
    if not 1 < len(sides) <= MOST_RIVALS_NAMED:
        return _("Not all of these share raters, so a gap between them may be only the raters' leniency.")
    return _("These share no rater, so their scores cannot be compared: %s.") % "; ".join(sides)


def who(numbers: Sequence[str], experts: ExpertNames) -> str:
    if experts is None:
        return ngettext("%d expert", "%d experts", len(numbers)) % len(numbers)
    return listing([experts[number] for number in numbers])


def any_of(numbers: Sequence[str], experts: ExpertNames) -> str:
    if experts is not None and len(numbers) <= 3:
        return _(" or ").join(experts[number] for number in numbers)
    return _("one particular expert") if len(numbers) == 1 else _("any one of %d experts") % len(numbers)
