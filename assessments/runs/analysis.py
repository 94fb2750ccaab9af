"""What a kind of analysis supplies. Queueing, recovery, publishing and access are common to all kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from django import forms
from django.http import HttpRequest
from django.urls import URLPattern
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.sources import ResultTable
from assessments.runs.weights import SOURCES, sources_at_hand
from elicitation import registry
from elicitation.models import Round, Study

if TYPE_CHECKING:
    from assessments.models import Run
    from assessments.presenting.charts import Chart

Json = dict[str, Any]

# Takes the expert who wrote a comment, the key of its question and its text, and gives the text to keep.
Rewrite = Callable[[str, str, str], str]


class OptionsForm(forms.Form):
    """Its cleaned data is stored as the run's options, so it must be plain JSON."""

    def __init__(self, data: Any, *, study: Study, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)

    def defaults(self) -> Json:
        return {name: field.initial for name, field in self.fields.items()}


class Analysis(ABC):
    title: StrOrPromise
    options_form: type[OptionsForm] = OptionsForm
    template: str
    # Further pages, under a run's own.
    routes: Sequence[URLPattern] = ()
    # For reports: how it works, and keys of `contents.SOURCES`.
    method: StrOrPromise
    sources: Sequence[str]
    weighs_experts = True
    can_be_published = True
    calculation_shows_answers = True
    # What `standing` gives, for the charts that follow a panel from round to round.
    agreement_measure: StrOrPromise = ""
    figures_measure: StrOrPromise = gettext_lazy("Weight")
    # The parts of a result that are keyed by expert.
    parts_by_expert: Sequence[str] = ()

    def form(self, data: Any, study: Study, **kwargs: Any) -> OptionsForm:
        form = self.options_form(data, study=study, **kwargs)
        if self.weighs_experts:
            choices = [(source, SOURCES[source]) for source in sources_at_hand(study)]
            form.fields["expert_weights"] = forms.ChoiceField(
                label=gettext_lazy("Expert weights"), choices=choices, initial="equal"
            )
            form.order_fields(["expert_weights"])
        return form

    def needs_round(self, study: Study) -> bool:
        """False while all that it takes is typed in. Such a run credits no round."""
        return True

    def rests_on_its_panel(self, snapshot: Json) -> bool:
        """Whether the number of its experts says how much judgment is behind it."""
        return self.weighs_experts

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
    def tables(self, run: "Run", experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        """`pooled` is false where so few answered that tables of pooled answers would show their own."""

    def chart(self, run: "Run", name: str) -> "Chart | None":
        """Managers can fetch any chart of a published run, so none may show an expert."""
        return None

    def standing(
        self, snapshot: Json, options: Json
    ) -> tuple[float | None, dict[str, tuple[str, float | None]]]:
        """For kinds with follow-ups: a measure of agreement, and by key each figure's name and value."""
        raise NotImplementedError

    def without_intervals(self, result: Json) -> Json | None:
        """A copy with the intervals of pooled answers blank, or None if it has none."""
        found = result.get("firmness")
        return (
            result | {"firmness": found | {"intervals": dict.fromkeys(found["intervals"])}} if found else None
        )

    def about_expert(self, run: "Run", expert: str) -> Json:
        """What a finished run holds on an expert who counts in it."""
        snapshot = run.snapshot
        return {
            "answers": snapshot["values"][expert],
            "comments": snapshot["comments"].get(expert, {}),
            **{part: run.result[part][expert] for part in self.parts_by_expert},
        }

    def about_subject(self, run: "Run", subject: str) -> Json:
        return {}

    def rewrite_texts(self, snapshot: Json, comment: Rewrite, other: Callable[[str], str]) -> None:
        """Change the free text in a snapshot, on which no figure depends. An emptied comment goes."""
        for expert, said in snapshot.get("comments", {}).items():
            snapshot["comments"][expert] = {
                key: kept for key, text in said.items() if (kept := comment(expert, key, text))
            }

    def slot(self, run: "Run") -> str:
        """Publishing a run replaces the published run that has the same slot."""
        return run.kind

    def on_publish(self, run: "Run") -> None:
        return None

    def on_withdraw(self, run: "Run") -> None:
        return None


def analysis_of(kind: str) -> Analysis:
    analysis: Analysis = registry.load(registry.ANALYSES[kind])
    return analysis
