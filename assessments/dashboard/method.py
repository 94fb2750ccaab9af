"""A method: the questionnaires that it asks, each with its analysis, and the steps through them."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from assessments.dashboard.steps import Step
from assessments.exchange.personal import erasure
from assessments.runs.analysis import Analysis, analysis_of
from elicitation import registry
from elicitation.models import Expert, Study, Subject, User
from elicitation.studies.methods import StudyMethod

if TYPE_CHECKING:
    from assessments.scoring.base import Scorer


class Method(StudyMethod, ABC):
    # For methods whose published model scores values that an analyst enters.
    scorer: "type[Scorer] | None" = None

    @property
    def analyses(self) -> dict[str, Analysis]:
        kinds = [
            kind
            for kind in (*self.optional_questionnaires, *self.questionnaires)
            if kind in registry.ANALYSES
        ]
        return {kind: analysis_of(kind) for kind in kinds}

    def erase(self, person: Expert | Subject) -> None:
        erasure.erase(person, mentions=False)

    @abstractmethod
    def checklist(self, study: Study) -> list[Step]: ...

    @abstractmethod
    def install_demo(self, analyst: User, manager: User) -> None: ...


def method_of(study: Study) -> Method:
    assert isinstance(study.method, Method)
    return study.method
