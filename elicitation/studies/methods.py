"""What a method tells the side of Concord that asks questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from django_stubs_ext import StrOrPromise

from elicitation import registry
from elicitation.models import Study
from elicitation.studies.tree import NewFactor
from elicitation.web.navigation import COLLECT, FACTORS, OVERVIEW, PANEL, RESULTS, SETTINGS, Tab


@dataclass(frozen=True)
class StudyTemplate:
    name: StrOrPromise
    summary: StrOrPromise
    purpose: str
    factors: Sequence[NewFactor] = ()
    setup: Mapping[str, object] = field(default_factory=dict)
    # Set only in a study made on a page, since it changes the questions that a program expects.
    on_page: Mapping[str, object] = field(default_factory=dict)


class StudyMethod:
    name: StrOrPromise
    summary: StrOrPromise
    questionnaires: Sequence[str]
    # The one whose analysis is the study's result.
    main_kind: str
    # Kinds of round that a study holds only if its analyst adds them.
    optional_questionnaires: Sequence[str] = ("proposals", "shortlist", "competence", "calibration")
    templates: Mapping[str, StudyTemplate]
    has_tree = False
    # The module with the routes of its own set-up pages.
    urls: str
    # The tabs on which a study of this method is built.
    set_up_tabs: Sequence[Tab] = [[FACTORS], PANEL]
    # The tabs on which its published model is applied.
    applying_tabs: Sequence[Tab] = ()

    @property
    def kinds(self) -> list[str]:
        return [*self.optional_questionnaires, *self.questionnaires]

    @cached_property
    def tabs(self) -> list[Tab]:
        return [[OVERVIEW], *self.set_up_tabs, [COLLECT], RESULTS, *self.applying_tabs, SETTINGS]

    @cached_property
    def namespaces(self) -> set[str]:
        """The groups of routes that exist for a study of this method."""
        return {place.namespace for tab in self.tabs for place in tab} | {"personal", "bundle"}


def all_methods() -> dict[str, StudyMethod]:
    return {key: registry.instance(entry) for key, entry in registry.METHODS.items()}


def method_of(study: Study) -> StudyMethod:
    method: StudyMethod = registry.instance(registry.METHODS[study.method_key])
    return method
