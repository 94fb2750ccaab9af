"""The analysis that weighs the complex index's criteria."""

from collections.abc import Iterable, Mapping

from django.utils.translation import gettext_lazy as _

from assessments.methods.index.comparisons.description import ComparisonsOutcome, describe
from assessments.methods.index.comparisons.result import ComparisonsResult, ComparisonsSnapshot, compared
from assessments.models import Run
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Correction, Rated
from assessments.runs.snapshots import submitted_answers
from assessments.runs.structures import Options
from elicitation.methods.index.criteria import KEYS, NAMES, typed_weights
from elicitation.models import Expert, Round, Study, Subject
from elicitation.structures import by, fields_of


class ComparisonsAnalysis(Analysis[ComparisonsSnapshot, Options, ComparisonsResult]):
    title = _("Criterion weights")
    method = _(
        "The complex index is Σ position·φ / (5 Σ φ) over five criteria, and runs from 0.2 to 1. Unless it "
        "is typed in, a criterion's weight φ is its rank by wins when the experts compare the criteria in "
        "pairs, a tie being half a win. Agreement is Kendall's u, tested against choices by coin toss. The "
        "index is not a probability."
    )
    checks = _(
        "Agreement is Kendall's u, tested against coin tosses, and each expert is checked for circular "
        "choices. Intervals come from drawing the panel again from its experts. Typed weights allow none of "
        "these checks."
    )
    limits = _(
        "The weights are ranks, so they give the order of the criteria and not how far apart they lie. The "
        "index is not a probability of error, and a critical value matters whatever the index is."
    )
    sources = ("savic-1998", "kendall-1940")
    corrections = (
        Correction(
            _(
                "the intervals, which were too narrow, and the naming of a leader that the panel had not "
                "shown "
                "to be one"
            ),
            ["firmness.intervals"],
        ),
    )

    def needs_round(self, study: Study) -> bool:
        return not typed_weights(study)

    def set_up(self, study: Study, round_: Round | None) -> object:
        return typed_weights(study)

    def snapshot(self, study: Study, round_: Round | None, options: Options) -> ComparisonsSnapshot:
        if typed := typed_weights(study):
            return ComparisonsSnapshot(typed=typed)
        assert round_
        return ComparisonsSnapshot(**fields_of(submitted_answers(round_, options)))

    def compute(self, snapshot: ComparisonsSnapshot, options: Options, seed: int) -> ComparisonsResult:
        return (
            ComparisonsResult(by(KEYS, snapshot.typed), None) if snapshot.typed else compared(snapshot, seed)
        )

    def describe(self, outcome: ComparisonsOutcome) -> Description:
        return describe(outcome)

    def rated(self, run_id: int) -> Iterable[Rated]:
        weights = Run.objects.values_list("result__weights", flat=True).get(pk=run_id)
        return [Rated(key, name, weights[key]) for key, name in NAMES.items()]

    def held_on(self, outcome: ComparisonsOutcome, person: Expert | Subject) -> Mapping[str, object]:
        return {"triads": outcome.result.triads[str(person.number)]} if isinstance(person, Expert) else {}
