"""What a complex index study sets: where its weights come from, and which workplaces the panel rates."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.models import Study
from elicitation.structures import Item, Number, load
from elicitation.studies.facts import Fact, number
from elicitation.studies.sensitive import marked_apart
from elicitation.studies.tree import Node
from hra_core import CRITERIA

KEYS = ("time", "condition", "complexity", "environment", "workplace")
DESCRIPTIONS = (
    _("How quickly the operator takes in a signal and acts on it."),
    _("The operator's state: steady, dulled by monotony, tired or overloaded."),
    _("How much thinking and strain the task demands."),
    _("Physical conditions, such as noise, heat and light."),
    _("How well the desk, displays and controls suit the person."),
)
NAMES = dict(zip(KEYS, CRITERIA, strict=True))
POSITIONS = {5: _("Optimal"), 4: _("Very good"), 3: _("Good"), 2: _("Critical"), 1: _("Insufficient")}
# What puts each criterion in position 5, 4, 3, 2 and 1.
RULES: Sequence[Sequence[StrOrPromise]] = (
    (_("optimal time or less"), _("under the limit"), _("on the limit"), _("over it at times"), _("over it")),
    ("1", _("over 1, to 2"), _("over 2, to 3"), _("over 3, to 4"), _("over 4")),
    (_("under 0.6"), _("0.6 to under 0.8"), _("0.8 to under 1"), _("1 to under 1.2"), _("1.2 or more")),
    (_("level 1"), _("level 2"), _("level 3"), _("level 4"), _("level 5")),
    ("10", _("9 to under 10"), _("7 to under 9"), _("5 to under 7"), _("under 5")),
)


def typed_weights(study: Study) -> list[float] | None:
    """None while they are left to the panel."""
    return load(study.setup.get("criterion_weights") or (), list[Number]) or None


def workplaces_of(study: Study) -> list[Item]:
    return load(study.setup.get("workplaces", ()), list[Item])


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    weights = dict(zip(KEYS, typed_weights(study) or (), strict=False))
    for key, name in NAMES.items():
        yield Fact(f"criterion {key}", gettext("the typed weight of “%s”") % name, number(weights.get(key)))
        mark = gettext("Sensitive") * (key in marked_apart(study) and study.method_key == "index")
        yield Fact(f"criterion mark {key}", gettext("the mark on “%s”") % name, mark)
    for place in workplaces_of(study):
        value = ": ".join(filter(None, [place.name, place.description]))
        yield Fact(f"workplace {place.key}", gettext("a workplace"), value)
