"""What a method supplies. Queueing, recovery, publishing and access are common to all methods."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from django.forms import Form
from django.http import HttpRequest

from assessments.findings import Finding
from assessments.models import Run
from elicitation.models import Round, Study, User
from elicitation.studies.methods import StudyMethod

if TYPE_CHECKING:
    from assessments.charts import Chart

Json = dict[str, Any]
# Experts' names by number, or None for a reader who may see neither them nor their answers.
ExpertNames = Mapping[str, str] | None


class Method(StudyMethod, ABC):
    options_form: type[Form]
    template: str

    @abstractmethod
    def snapshot(self, round_: Round) -> Json:
        """Everything that `compute` needs from the database. Raises Refusal if it is too little."""

    @abstractmethod
    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        """The result, from these three alone. Raises InputError for data that cannot be analysed."""

    @abstractmethod
    def finding(self, run: Run, experts: ExpertNames) -> Finding: ...

    @abstractmethod
    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        """What `template` shows of a finished run."""

    @abstractmethod
    def chart(self, run: Run, name: str) -> "Chart | None":
        """Managers can fetch any chart of a published run, so none may show an expert."""

    @abstractmethod
    def install_demo(self, analyst: User, manager: User) -> None: ...


def method_of(study: Study) -> Method:
    assert isinstance(study.method, Method)
    return study.method
