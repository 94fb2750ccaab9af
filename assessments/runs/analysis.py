"""What a kind of analysis supplies. Queueing, recovery, publishing, access and rendering are shared."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar, get_args

import msgspec
from django import forms
from django.db import models
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from assessments.models import Abridgement, Assessment, Run
from assessments.presenting.description import Audience, Description
from assessments.presenting.findings import ExpertNames
from assessments.presenting.visibility import ANALYST, Viewer
from assessments.runs.structures import Options, Snapshot
from assessments.runs.weights import SOURCES, sources_at_hand
from elicitation import registry
from elicitation.models import Expert, Round, Study, Subject
from elicitation.structures import Frozen, load
from elicitation.studies.methods import method_of

S = TypeVar("S", bound=Snapshot)
O = TypeVar("O", bound=Options)  # noqa: E741
R = TypeVar("R", bound=Frozen)


@dataclass(frozen=True)
class Correction:
    """A change to what a method gives for the same answers. `what` completes "Concord has since corrected …".

    `figures` are the parts of a stored result that it can move, such as "subjects.*.interval". Where it
    moves more in rare runs, `rarely` takes a stored run's options and result, and gives those further parts.
    """

    what: StrOrPromise
    figures: Sequence[str]
    rarely: Callable[[Any, Any], Sequence[str]] = lambda options, result: ()


class Rated(NamedTuple):
    """A factor on which subjects get a figure, under the name that their assessments give it."""

    key: str
    name: str
    weight: float
    was_sensitive: bool = False


class Gauge(NamedTuple):
    """A task or PSF, with the probability that `measure` names, and that with each expert left out."""

    name: str
    measure: str
    value: float
    without: Mapping[str, float]


@dataclass(frozen=True)
class Outcome(Generic[S, O, R]):
    """A finished run, typed, for one viewer. `query` keeps an analyst in the manager's view.

    The filter cannot read a sentence, so what words one asks `viewer`. `sensitive` has factors' names.
    """

    run: Run
    snapshot: S
    options: O
    result: R
    experts: ExpertNames = None
    query: str = ""
    viewer: Viewer = ANALYST
    sensitive: frozenset[str] = frozenset()

    @property
    def panel(self) -> dict[str, str]:
        """Those who count, by number, as this viewer knows them."""
        return {e: self.experts[e] if self.experts else _("Expert %s") % e for e in self.snapshot.experts}

    @property
    def pooled(self) -> Audience:
        """Marks what pools the experts' answers to single questions."""
        return Audience(voters=self.snapshot.fewest_voters)

    @property
    def resampled(self) -> Audience:
        """Marks an interval on such a figure."""
        return Audience(voters=self.snapshot.fewest_voters, is_interval=True)

    def url(self, route: str, *arguments: object) -> str:
        return reverse(route, args=[self.run.study_id, self.run.number, *arguments]) + self.query


class OptionsForm(forms.Form):
    """Its fields are named as those of the analysis's options."""

    def __init__(self, data: Any, *, study: Study, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)

    def defaults(self) -> dict[str, object]:
        return {name: field.initial for name, field in self.fields.items()}


class Analysis(ABC, Generic[S, O, R]):
    """Its parameters are the types of its snapshot, its options and its result."""

    title: StrOrPromise
    # For reports: how it works, what it can check and what not, its limits, and keys of `REFERENCES`.
    method: StrOrPromise
    checks: StrOrPromise
    limits: StrOrPromise
    sources: Sequence[str]
    options_form: type[OptionsForm] = OptionsForm
    # Oldest first. The first one ended revision 1, and so on. None is ever taken out.
    corrections: Sequence[Correction] = ()
    # A module whose `urlpatterns` are further pages, under a run's own.
    routes = ""
    # One that scores the experts themselves takes no expert weights, and is never published.
    scores_experts = False
    # Whether its result is about subjects. Each round then keeps its own publication, and adds to a history.
    rates_subjects = False

    @abstractmethod
    def snapshot(self, study: Study, round_: Round | None, options: O) -> S:
        """Raises Refusal if there is too little to analyse."""

    @abstractmethod
    def compute(self, snapshot: S, options: O, seed: int) -> R:
        """From these three alone. Raises InputError for data that cannot be analysed."""

    @abstractmethod
    def describe(self, outcome: Outcome[S, O, R]) -> Description: ...

    def needs_round(self, study: Study) -> bool:
        """False while all that it takes is typed in. Such a run credits no round."""
        return True

    def set_up(self, study: Study, round_: Round | None) -> object:
        """What the snapshot takes beside the responses. A change in it makes a run stale."""
        return None

    def held_on(self, outcome: Outcome[S, O, R], person: Expert | Subject) -> Mapping[str, object]:
        """For their personal data: what a result holds on a subject, or on an expert who counts in it."""
        return {}

    def assessments(self, outcome: Outcome[S, O, R]) -> Iterable[Assessment]:
        """What publishing adds to the subjects' histories."""
        return ()

    def rated(self, run_id: int) -> Iterable[Rated]:
        """For one whose result scores subjects, or is applied to them. Dashboards ask, so read little."""
        return ()

    def gauges(self, outcome: Outcome[S, O, R]) -> Mapping[str, Gauge]:
        """For one that gives probabilities: by key, what an action can be about."""
        return {}

    def about_subject(self, outcome: Outcome[S, O, R], subject: int, name: str) -> Description | None:
        """For one that rates subjects: the detail on a person's page, or None if it does not hold them."""
        return None

    def ratings(self, outcome: Outcome[S, O, R], factor: str) -> Mapping[tuple[str, str], float]:
        """For one that rates subjects: by expert and subject, their own score, or their loss on a factor."""
        return {}

    def abridged(self, result: R) -> R | None:
        """For one whose results can be large: without what only downloads and other pages show."""
        return None

    def narrowed(self, outcome: Outcome[S, O, R]) -> Outcome[S, O, R]:
        """For one that rates subjects: as if it held only those who may count for its viewer."""
        return outcome

    @property
    def types(self) -> tuple[type[S], type[O], type[R]]:
        return get_args(type(self).__orig_bases__[0])  # type: ignore[attr-defined]

    @property
    def revision(self) -> int:
        return len(self.corrections) + 1

    def corrected_since(self, revision: int) -> str:
        if not (since := self.corrections[revision - 1 :]):
            return ""
        return _("These figures are as they were computed then. Concord has since corrected %s.") % _(
            "; and "
        ).join(str(correction.what) for correction in since)

    def form(self, data: Any, study: Study, **kwargs: Any) -> OptionsForm:
        form = self.options_form(data, study=study, **kwargs)
        if not self.scores_experts:
            choices = [(source, SOURCES[source]) for source in sources_at_hand(study)]
            form.fields["expert_weights"] = forms.ChoiceField(
                label=_("Expert weights"), choices=choices, initial="equal"
            )
            form.order_fields(["expert_weights"])
        return form

    def open(self, run: Run, *, for_page: bool = False) -> Outcome[S, O, R]:
        """A finished run of this kind, with no expert's name. For its page, it may be abridged."""
        for_page &= type(self).abridged is not Analysis.abridged
        snapshot, result = _contents(run.kind, run.pk, for_page, run.finished_at, run.erasures)
        return Outcome(run, snapshot, load(run.options, self.types[1]), result)


AnyAnalysis = Analysis[Snapshot, Options, Frozen]
AnyOutcome = Outcome[Any, Any, Any]


def analysis_of(kind: str) -> AnyAnalysis:
    analysis: AnyAnalysis = registry.instance(registry.ANALYSES[kind])
    return analysis


def analyses_of(study: Study) -> dict[str, AnyAnalysis]:
    return {kind: analysis_of(kind) for kind in method_of(study).kinds if kind in registry.ANALYSES}


def abridge(outcome: AnyOutcome) -> None:
    if short := analysis_of(outcome.run.kind).abridged(outcome.result):
        Abridgement.objects.update_or_create(
            run=outcome.run, defaults={"content": msgspec.msgpack.encode(short)}
        )


@lru_cache(maxsize=6)
def _contents(kind: str, run_id: int, for_page: bool, *_version: object) -> tuple[Any, Any]:
    """A large run takes longer to parse than to show, so the last few are kept."""

    def stored(column: str, as_: type[Frozen]) -> Any:
        text = Run.objects.values_list(Cast(column, models.TextField()), flat=True).get(pk=run_id)
        return msgspec.json.decode(text, type=as_)

    snapshot, _options, result = analysis_of(kind).types
    short = for_page and Abridgement.objects.filter(run=run_id).first()
    return (
        stored("snapshot", snapshot),
        msgspec.msgpack.decode(short.content, type=result) if short else stored("result", result),
    )
