"""A method as a whole: the steps through it, and its demo."""

from abc import ABC, abstractmethod

from assessments.dashboard.steps import Step, with_optional_rounds
from elicitation.models import Study, User
from elicitation.studies.methods import StudyMethod, method_of


class Method(StudyMethod, ABC):
    @abstractmethod
    def checklist(self, study: Study) -> list[Step]: ...

    @abstractmethod
    def install_demo(self, analyst: User, manager: User) -> None: ...


def checklist_of(study: Study) -> list[Step]:
    method = method_of(study)
    assert isinstance(method, Method)
    return with_optional_rounds(study, method.checklist(study))
