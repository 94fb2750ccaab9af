"""The analysis of a marks round."""

from collections.abc import Iterable
from dataclasses import replace

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assessments.methods.linear import wording
from assessments.methods.linear.firmness import marks_firmness
from assessments.methods.linear.page import factor_names, result_context
from assessments.methods.linear.result import marks_result
from assessments.methods.linear.tables import tables
from assessments.models import Run
from assessments.presenting.charts import MOST_BARS, Bars, Chart
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json, OptionsForm
from assessments.runs.firmness import equal_weights_sentences, leader_sentences, verdict_sentences
from assessments.runs.snapshots import submitted_answers
from elicitation.models import Round, Study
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


class MarksAnalysis(Analysis):
    title = _("Reliability model")
    options_form = MarksOptionsForm
    agreement_measure = _("Kendall's W")
    parts_by_expert = ("competence", "correlations")
    method = _(
        "Each expert marked how strongly each factor influences reliability. Their agreement on the order of "
        "the factors is Kendall's W, corrected for ties and tested by permutation. A factor's group mark "
        "starts as the mean, and is recomputed with nearer marks counting more until the weights settle. The "
        "weights γ give the index P = Σ γF, where F is a person's standing on a factor from 0 to 1. P holds "
        "for normal operation and is not a probability."
    )
    sources = ("savic-2004",)
    template = "methods/linear/result.html"

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        assert round_
        return {**round_.definition, **submitted_answers(round_, options)}

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        factors, marks, chosen = _inputs(snapshot, options, seed=seed)
        result = marks_result(factors, snapshot["experts"], marks, chosen, snapshot["voices"])
        return result | {
            "firmness": marks_firmness(
                snapshot, factors, marks, chosen, result["concordance"]["satisfactory"]
            )
        }

    def standing(
        self, snapshot: Json, options: Json
    ) -> tuple[float | None, dict[str, tuple[str, float | None]]]:
        _factors, marks, chosen = _inputs(snapshot, options, draws=1)
        result = analyze_marks(marks, chosen, expert_weights=snapshot["voices"])
        weights = zip(snapshot["factors"], result.weights, strict=True)
        return result.concordance.w, {factor["key"]: (factor["name"], weight) for factor, weight in weights}

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        names, found = factor_names(run), run.result["firmness"]
        test = run.result["concordance"]
        verdicts = verdict_sentences(found, test["satisfactory"], experts, str(_("agreement")))
        sentences = [
            *leader_sentences(found, names, experts),
            *(() if test["undefined"] else verdicts),
            *equal_weights_sentences(found, names),
        ]
        return replace(wording.finding(run.result, names, experts), firmness=" ".join(sentences))

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        return result_context(run, experts, request)

    def chart(self, run: Run, name: str) -> Chart | None:
        if name != "weights":
            return None
        names, ranked = factor_names(run), wording.ranked_factors(run.result)[:MOST_BARS]
        weights = [run.result["weights"][key] for key in ranked]
        return Bars(
            [names[key] for key in ranked], weights, [figure(weight) for weight in weights], _("Weight")
        )


def _inputs(
    snapshot: Json, options: Json, **more: int
) -> tuple[list[str], list[list[float | None]], MarksOptions]:
    factors = [factor["key"] for factor in snapshot["factors"]]
    marks = [[snapshot["values"][expert].get(factor) for expert in snapshot["experts"]] for factor in factors]
    limits = {name: options[name] for name in MarksOptionsForm.base_fields}
    return (
        factors,
        marks,
        MarksOptions(lowest=snapshot["lowest"], highest=snapshot["highest"], **limits, **more),
    )
