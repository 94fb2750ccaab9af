"""A method: the questionnaires that it asks, each with its analysis, and the steps through them."""

from abc import ABC, abstractmethod

from assessments.overview.steps import Step
from assessments.runs.analysis import Analysis
from elicitation.config import registry
from elicitation.models import Study, User
from elicitation.studies.methods import StudyMethod


class Method(StudyMethod, ABC):
    @property
    def analyses(self) -> dict[str, Analysis]:
        kinds = [
            kind
            for kind in (*self.optional_questionnaires, *self.questionnaires)
            if kind in registry.ANALYSES
        ]
        return {kind: registry.load(registry.ANALYSES[kind]) for kind in kinds}

    @abstractmethod
    def checklist(self, study: Study) -> list[Step]: ...

    @abstractmethod
    def install_demo(self, analyst: User, manager: User) -> None: ...


def method_of(study: Study) -> Method:
    assert isinstance(study.method, Method)
    return study.method
