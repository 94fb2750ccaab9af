"""What a method tells the side of Concord that asks questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.config import registry

if TYPE_CHECKING:
    from elicitation.factors.editing import NewFactor


@dataclass(frozen=True)
class StudyTemplate:
    name: StrOrPromise
    summary: StrOrPromise
    purpose: str
    factors: Sequence["NewFactor"]


class StudyMethod:
    name: StrOrPromise
    summary: StrOrPromise
    questionnaires: Sequence[str]
    templates: Mapping[str, StudyTemplate]
    # The label and route of each page on which a study of this method is built.
    set_up_pages: Sequence[tuple[StrOrPromise, str]] = [(_("Factors"), "factors:list")]

    def tabs(self) -> list[tuple[StrOrPromise, str, str]]:
        """Each tab's label, its route, and the namespace of the pages that belong under it."""
        pages = [
            (_("Overview"), "overview:study"),
            *self.set_up_pages,
            (_("Panel"), "panel:list"),
            (_("Collect"), "rounds:current"),
            (_("Results"), "runs:list"),
            (_("Settings"), "studies:settings"),
        ]
        return [(label, route, route.split(":")[0]) for label, route in pages]


def all_methods() -> dict[str, StudyMethod]:
    return {key: registry.load(entry) for key, entry in registry.METHODS.items()}
