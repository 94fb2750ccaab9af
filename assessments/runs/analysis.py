"""What a kind of analysis supplies. Queueing, recovery, publishing and access are common to all kinds."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from django import forms
from django.http import HttpRequest
from django_stubs_ext import StrOrPromise

from assessments.findings import Finding
from elicitation.models import Round, Study

if TYPE_CHECKING:
    from assessments.charts import Chart
    from assessments.models import Run

Json = dict[str, Any]
# Experts' names by number, or None for a reader who may see neither them nor their answers.
ExpertNames = Mapping[str, str] | None


class OptionsForm(forms.Form):
    """Its cleaned data is stored as the run's options, so it must be plain JSON."""

    def __init__(self, data: Any, *, study: Study, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.study = study

    def defaults(self) -> Json:
        return {name: field.initial for name, field in self.fields.items()}


class Analysis(ABC):
    title: StrOrPromise
    options_form: type[OptionsForm]
    template: str
    needs_round = True

    @abstractmethod
    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        """Everything that `compute` needs from the database. Raises Refusal if it is too little."""

    def set_up(self, study: Study, round_: Round | None) -> Any:
        """What the snapshot takes beside the responses, as JSON. A change in it makes a run stale."""
        return None

    @abstractmethod
    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        """The result, from these three alone. Raises InputError for data that cannot be analysed."""

    @abstractmethod
    def finding(self, run: "Run", experts: ExpertNames) -> Finding: ...

    @abstractmethod
    def context(self, run: "Run", experts: ExpertNames, request: HttpRequest) -> Json:
        """What `template` shows of a finished run."""

    @abstractmethod
    def chart(self, run: "Run", name: str) -> "Chart | None":
        """Managers can fetch any chart of a published run, so none may show an expert."""

    def slot(self, run: "Run") -> str:
        """Publishing a run replaces the published run that has the same slot."""
        return run.kind

    def on_publish(self, run: "Run") -> None:
        return None

    def on_withdraw(self, run: "Run") -> None:
        return None
