"""The analysis of a marks round."""

from collections.abc import Iterable, Mapping
from functools import partial

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.methods.linear.description import MarksOutcome, describe
from assessments.methods.linear.firmness import firmness_of
from assessments.methods.linear.result import MarksResult, MarksSettings, MarksSnapshot, marks_figures
from assessments.models import Run
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Correction, OptionsForm, Rated
from assessments.runs.snapshots import submitted_answers
from assessments.runs.trends import Stand, trend
from elicitation.methods.linear.marks import Marks
from elicitation.models import Expert, Round, Study, Subject
from elicitation.structures import Item, by, fields_of, load
from hra_core import MarksOptions, analyze_marks


class MarksOptionsForm(OptionsForm):
    min_w = forms.FloatField(
        label=_("Agreement needs W above"),
        help_text=_("W runs from 0, no common order, to 1, the same order from everyone."),
        initial=MarksOptions.min_w,
        min_value=0,
        max_value=0.99,
    )
    alpha = forms.FloatField(
        label=_("Significance level α"),
        help_text=_("Agreement also needs the permutation test's p to be below this."),
        initial=MarksOptions.alpha,
        min_value=0.001,
        max_value=0.5,
    )
    tolerance = forms.FloatField(
        label=_("Stopping tolerance"),
        help_text=_(
            "Iteration stops when no weight moves by more than this divided by the number of factors."
        ),
        initial=MarksOptions.tolerance,
        min_value=0.01,
        max_value=0.1,
    )


class MarksAnalysis(Analysis[MarksSnapshot, MarksSettings, MarksResult]):
    title = _("Reliability model")
    options_form = MarksOptionsForm
    method = _(
        "Each expert marked how strongly each factor influences reliability. Their agreement on the order of "
        "the factors is Kendall's W, corrected for ties and tested by permutation. A factor's group mark "
        "starts as the mean, and is recomputed with nearer marks counting more until the weights settle. The "
        "weights γ give the index P = Σ γF, where F is a person's standing on a factor from 0 to 1. P holds "
        "for normal operation and is not a probability."
    )
    checks = _(
        "Agreement is Kendall's W, tested by shuffling the marks. Marks cannot contradict each other, so "
        "each expert is checked only against the rest of the panel. Intervals come from drawing the panel "
        "again from its experts."
    )
    limits = _(
        "The model adds its factors up, so it cannot show that two of them are worse together. The weights "
        "are the panel's opinion of influence, and a score made with them is an index for normal operation, "
        "not a probability of error."
    )
    sources = ("savic-2004", "kendall-1939")
    corrections = (
        Correction(
            _(
                "the intervals, which were too narrow, the naming of a leader that the panel had not shown "
                "to "
                "be one, and the expert weights by closeness, which rewarded dissent"
            ),
            ["firmness.intervals"],
        ),
    )

    def snapshot(self, study: Study, round_: Round | None, options: MarksSettings) -> MarksSnapshot:
        assert round_
        asked = Marks.of(round_)
        return MarksSnapshot(
            factors=asked.factors,
            lowest=asked.lowest,
            highest=asked.highest,
            **fields_of(submitted_answers(round_, options)),
        )

    def compute(self, snapshot: MarksSnapshot, options: MarksSettings, seed: int) -> MarksResult:
        chosen = _for_the_core(snapshot, options, seed=seed)
        found = marks_figures(list(snapshot.names), snapshot.experts, snapshot.marks, chosen, snapshot.voices)
        return MarksResult(
            **fields_of(found),
            firmness=firmness_of(snapshot, chosen, found.concordance.satisfactory),
            rounds=trend(snapshot.earlier, snapshot, partial(_stand, options=options)),
        )

    def describe(self, outcome: MarksOutcome) -> Description:
        return describe(outcome)

    def rated(self, run_id: int) -> Iterable[Rated]:
        factors, weights = Run.objects.values_list("snapshot__factors", "result__weights").get(pk=run_id)
        return [Rated(own.key, own.name, weights[own.key] or 0) for own in load(factors, list[Item])]

    def held_on(self, outcome: MarksOutcome, person: Expert | Subject) -> Mapping[str, object]:
        if isinstance(person, Subject):
            return {}
        result, number = outcome.result, str(person.number)
        return {
            "competence": result.competence[number],
            "correlations": result.correlations[number],
            "closeness": result.closeness.get(number),
        }


def _stand(snapshot: MarksSnapshot, options: MarksSettings) -> Stand:
    result = analyze_marks(
        snapshot.marks, _for_the_core(snapshot, options, draws=1), expert_weights=snapshot.voices
    )
    return result.concordance.w, by(snapshot.names, zip(snapshot.names.values(), result.weights, strict=True))


def _for_the_core(snapshot: MarksSnapshot, options: MarksSettings, **more: int) -> MarksOptions:
    return MarksOptions(
        lowest=snapshot.lowest,
        highest=snapshot.highest,
        min_w=options.min_w,
        alpha=options.alpha,
        tolerance=options.tolerance,
        **more,
    )
